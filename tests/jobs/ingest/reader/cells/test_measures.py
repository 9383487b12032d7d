"""Which column is taken for a metric, and whether its counts are cumulative."""

from datetime import date, timedelta
from itertools import accumulate

import pytest

from jobs.errors import Refused
from tests.jobs.ingest.reader.tables import kinds, read, values

NEW = [50 + 3 * day + 20 * (day % 2) for day in range(30)]
TOTALS = list(accumulate(NEW))
ASKS = r"--counts cumulative or --counts new \(setting: counts\)"


def table(**columns):
    rows = [
        f"{date(2021, 3, 1) + timedelta(day)},Goa,{','.join(map(str, cells))}\n"
        for day, cells in enumerate(zip(*columns.values(), strict=True))
    ]
    # Newest first, as many publishers have it.
    return f"date,region,{','.join(columns)}\n" + "".join(reversed(rows))


@pytest.mark.parametrize(
    ("header", "metric", "kind"),
    [
        ("Total Confirmed Cases", "cases", "cumulative"),
        ("cumCasesByPublishDate", "cases", "cumulative"),
        ("daily_cumulative_cases", "cases", "cumulative"),
        ("total new cases", "cases", "new"),
        ("cases_weekly", "cases", "new"),
        ("No. of new cholera cases", "cases", "new"),
        ("new_confirmed_deaths", "deaths", "new"),
        ("Total recovered cases", "recovered", "cumulative"),
        ("cumulative 1st doses", "first_doses", "cumulative"),
    ],
)
def test_a_header_says_what_is_counted_and_how(tmp_path, header, metric, kind):
    assert kinds(read(tmp_path, table(**{header: [1, 2]}))) == {metric: kind}


@pytest.mark.parametrize(
    "header",
    [
        "new_cases_smoothed",
        "cases_per_million",
        "case_rate",
        "cases_7day_avg",
        "active_cases",
        "cases %",
    ],
)
def test_rates_and_averages_are_never_counts(tmp_path, header):
    assert values(read(tmp_path, table(**{header: [9, 9], "new_cases": [1, 1]}))) == [1, 1]
    with pytest.raises(Refused, match="--map cases=COLUMN"):
        read(tmp_path, table(**{header: TOTALS}))


def test_a_plain_value_of_fractions_is_not_assumed_to_be_a_count(tmp_path):
    text = table(value=[count / 7 for count in NEW])
    with pytest.raises(Refused, match="like a rate"):
        read(tmp_path, text)
    assert kinds(read(tmp_path, text, map={"cases": "value"})) == {"cases": "new"}


@pytest.mark.parametrize("name", ["total_cases", "cases"])
def test_running_totals_are_preferred_to_new_counts(tmp_path, name):
    text = table(new_cases=NEW[:3], **{name: TOTALS[:3]})
    assert values(read(tmp_path, text)) == TOTALS[2::-1]
    assert values(read(tmp_path, text, counts="new")) == NEW[2::-1]


@pytest.mark.parametrize(("counts", "kind"), [(NEW, "new"), (TOTALS, "cumulative")])
def test_overwhelming_evidence_decides_and_sparse_deaths_follow(tmp_path, counts, kind):
    reading = read(tmp_path, table(cases=counts, deaths=[0] * 30))
    assert kinds(reading) == {"cases": kind, "deaths": kind}


@pytest.mark.parametrize(
    "counts", [[1, 2, 4, 9, 15, 33, 70, 150], [5, 3, 8], [0] * 40, TOTALS[:15] * 2]
)
def test_without_it_the_user_is_asked(tmp_path, counts):
    with pytest.raises(Refused, match=ASKS):
        read(tmp_path, table(cases=counts))
    for kind in ("new", "cumulative"):
        assert kinds(read(tmp_path, table(cases=counts), counts=kind)) == {"cases": kind}


def test_a_steady_column_beside_new_counts_is_not_assumed_to_be_new(tmp_path):
    with pytest.raises(Refused, match=f'"deaths" .*{ASKS}'):
        read(tmp_path, table(new_cases=NEW, deaths=[3] * 30))


def test_a_total_that_behaves_like_new_counts_is_asked_about(tmp_path):
    with pytest.raises(Refused, match=ASKS):
        read(tmp_path, table(total_cases=NEW))
    assert kinds(read(tmp_path, table(total_cases=NEW), counts="new")) == {"cases": "new"}


def test_late_reports_do_not_make_a_total_seem_to_fall(tmp_path):
    rows = (
        f"2021-03-{day + delay:02},2021-03-{day:02},{10 * day + 15 * delay}\n"
        for day in range(1, 12)
        for delay in (0, 1)
    )
    text = "released,date,total_cases\n" + "".join(rows)
    assert kinds(read(tmp_path, text)) == {"cases": "cumulative"}


def test_the_setting_leaves_alone_a_column_that_says_otherwise(tmp_path):
    reading = read(tmp_path, table(cases=[1, 2], new_deaths=[1, 0]), counts="cumulative")
    assert kinds(reading) == {"cases": "cumulative", "deaths": "new"}


def test_two_columns_for_one_metric_are_asked_about(tmp_path):
    text = table(cases=TOTALS, confirmed=NEW)
    with pytest.raises(Refused, match='both "cases" and "confirmed"'):
        read(tmp_path, text)
    assert kinds(read(tmp_path, text, map={"cases": "confirmed"})) == {"cases": "new"}


def test_a_role_mapped_to_nothing_is_not_read(tmp_path):
    reading = read(tmp_path, table(new_cases=[1], deaths=["some"]), map={"deaths": ""})
    assert kinds(reading) == {"cases": "new"}


def labelled(header, *labels):
    rows = (f"2021-03-01,Goa,{label},{n}\n" for n, label in enumerate(labels, 1))
    return f"date,region,{header}\n" + "".join(rows)


@pytest.mark.parametrize("header", ["Status,value", "what,count", "case_type,cases"])
def test_rows_labelled_with_their_metric_are_sorted_out(tmp_path, header):
    text = labelled(header, "Confirmed", "Tested", "Deceased") + "2021-03-02,Goa,CONFIRMED,9\n"
    reading = read(tmp_path, text, counts="new")
    assert (values(reading), values(reading, "deaths")) == ([1, 9], [3])


def test_an_unknown_label_is_read_only_when_mapped(tmp_path):
    text = labelled("indicator,value", "ICU occupancy", "Ward admissions")
    with pytest.raises(Refused, match="--map cases=LABEL"):
        read(tmp_path, text, counts="new")
    assert values(read(tmp_path, text, counts="new", map={"cases": "ward admissions"})) == [2]


def test_a_status_that_is_only_a_remark_drops_no_rows(tmp_path):
    text = labelled("status,new_cases", "confirmed") + "2021-03-02,Goa,provisional,9\n"
    assert values(read(tmp_path, text)) == [1, 9]


def test_a_file_cut_inside_its_last_total_is_suspect(tmp_path):
    text = "date,total_cases\n2021-03-01,1500\n2021-03-02,1620"
    assert values(read(tmp_path, text)) == [1500, 1620]
    assert values(read(tmp_path, text[:-1] + "\n")) == [1500, 162]
    assert read(tmp_path, text).suspicion is read(tmp_path, text[:-1] + "\n").suspicion is None
    assert "at 162 on line 3, after a total of 1500" in read(tmp_path, text[:-1]).suspicion
