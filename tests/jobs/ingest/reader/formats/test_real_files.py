"""Publishers' files, against the same sums taken by pandas."""

import numpy as np
import pandas as pd
import pytest

from jobs.ingest.reader.read import read_file
from jobs.ingest.reader.reading import MOBILITY_METRICS
from jobs.options.sources import ReadOptions
from tests.jobs.ingest.reader.tables import kinds, values

CASES = {"cases": "Confirmed", "deaths": "Deceased", "recovered": "Recovered"}
DOSES = {"first_doses": "First Dose Administered", "second_doses": "Second Dose Administered"}
MOBILITY = {metric: f"{metric}_percent_change_from_baseline" for metric in MOBILITY_METRICS}
LONG_FILES = [
    ("india/states.csv", CASES, "cumulative", "2021-10-29"),
    ("india/districts.csv.gz", CASES, "cumulative", "2021-10-31"),
    (
        "india/district_doses.csv.gz",
        {metric: metric for metric in DOSES},
        "cumulative",
        "2021-10-30",
    ),
    (
        "india/cowin_vaccine_data_statewise.csv",
        DOSES | {"sites": "Sites"},
        "cumulative",
        "2021-10-31",
    ),
    ("india/IN_Region_Mobility_Report.csv.gz", MOBILITY, "new", "2021-08-10"),
    ("europe/case_releases.csv.gz", {"cases": "new_cases"}, "new", "2022-03-05"),
    ("samples/2020_NZ_Region_Mobility_Report.csv", MOBILITY, "new", "2020-12-31"),
    (
        "samples/covid_19_india.csv",
        CASES | {"deaths": "Deaths", "recovered": "Cured"},
        "cumulative",
        "2021-08-11",
    ),
    (
        "samples/covid_vaccine_statewise.csv",
        DOSES | {"sites": " Sites "},
        "cumulative",
        "2021-08-16",
    ),
    ("samples/vaccine_doses_statewise_v2.csv", DOSES, "cumulative", "2021-10-31"),
    (
        "samples/owid-monkeypox-data.csv",
        {"cases": "total_cases", "deaths": "total_deaths"}
        | {"new_cases": "new_cases", "new_deaths": "new_deaths"},
        "cumulative",
        "2022-08-30",
    ),
    ("samples/target-hospital-admissions.csv", {"admissions": "value"}, "new", None),
]


def load(shared, name):
    (reading,) = read_file(shared / "data" / name, ReadOptions())
    return reading, pd.read_csv(shared / "data" / name)


@pytest.mark.parametrize(("name", "columns", "kind", "last_day"), LONG_FILES)
def test_a_long_file_gives_every_value_it_has(shared, name, columns, kind, last_day):
    reading, frame = load(shared, name)
    measures = {measure.metric: measure.values for measure in reading.observations.measures}
    assert measures.keys() == columns.keys()
    for metric, column in columns.items():
        np.testing.assert_array_equal(measures[metric], frame[column])
    assert kinds(reading)[next(iter(columns))] == kind
    assert str(reading.observations.day.max()) == (last_day or frame["date"].max())
    assert reading.observations.line.tolist() == list(range(2, len(frame) + 2))


def totals_by_place(reading, metric):
    (measure,) = (m for m in reading.observations.measures if m.metric == metric)
    sums = np.bincount(reading.observations.place, np.nan_to_num(measure.values))
    return {place.path: total for place, total in zip(reading.places, sums, strict=True)}


def test_a_column_for_each_state_gives_each_states_total(shared):
    reading, frame = load(shared, "samples/state_wise_daily.csv")
    for metric, status in CASES.items():
        sums = frame[frame["Status"] == status].iloc[:, 3:].sum()
        assert totals_by_place(reading, metric) == {(code,): total for code, total in sums.items()}
    assert set(kinds(reading).values()) == {"new"} and min(values(reading)) < 0


def test_a_column_for_each_date_gives_each_countrys_total(shared):
    reading, frame = load(shared, "samples/time_series_covid19_confirmed_global.csv")
    paths = [tuple(row.dropna()) for _, row in frame.iloc[:, [1, 0]].iterrows()]
    sums = frame.iloc[:, 4:].sum(axis=1)
    assert totals_by_place(reading, "cases") == dict(zip(paths, sums, strict=True))
    assert str(reading.observations.day.min()) == "2020-01-22"


@pytest.mark.parametrize(
    ("name", "code"),
    [("owid-monkeypox-data.csv", "OWID_WRL"), ("target-hospital-admissions.csv", "US")],
)
def test_aggregates_are_marked(shared, name, code):
    reading, _ = load(shared, f"samples/{name}")
    assert [place.code for place in reading.places if place.is_total] == [code]


def test_regions_links_and_pins_are_all_read(shared):
    regions, frame = load(shared, "india/regions.csv")
    assert len(regions.facts) == frame.iloc[:, 2:].count().sum()
    links, frame = load(shared, "india/links.csv")
    assert len(links.links) == len(frame)
    waves, frame = load(shared, "india/published_waves.csv")
    assert [str(pin.start) for pin in waves.pins] == frame["start"].tolist()
