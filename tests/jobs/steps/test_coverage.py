import json
from datetime import date

import pandas as pd
import pytest

from jobs.steps import coverage
from tests.support.vaccinated_town import START, load_state, run_step


@pytest.fixture
def targets(cli, home, engine, query):
    load_state(cli, home)

    def run(**settings):
        run_step(engine, coverage, coverage=settings)
        return {row.region: row for row in query("SELECT * FROM analytics.coverage_targets")}

    return run


def test_each_region_gets_what_its_record_allows_and_a_status_for_the_rest(targets):
    found = targets()
    borrowed = "mobility is that of Northland (state)"
    assert {name: row.status.split("; ") for name, row in found.items()} == {
        "Northland": ["ok"],
        "Crowded": [
            borrowed,
            "coverage is 125.0% of the population, modelled as 100%",
            "target already met",
        ],
        "Uncounted": ["no population", borrowed],
        "Undosed": ["no doses", borrowed],
        "Unhealed": ["no recoveries", borrowed],
    }
    assert found["Undosed"].ovc > 0
    assert (found["Unhealed"].ovc, found["Unhealed"].coverage) == (None, 0.5)
    assert found["Crowded"].mobility_region_id == found["Northland"].region_id


def test_the_settings_choose_onsets_and_period_and_the_gap_decides_the_rank(targets, query):
    period = {"start": date(2018, 5, 1), "end": date(2018, 5, 20)}
    found = targets(
        onset=START, onsets={"Undosed": date(2017, 5, 1), "Atlantis": START}, period=period
    )
    state = found["Northland"]
    assert (state.onset_date, found["Undosed"].onset_date) == (START, date(2017, 5, 1))
    assert (state.comparison_days, state.baseline_start) == (20, date(2017, 5, 1))
    assert state.gap == pytest.approx(state.ovc - 0.5)
    assert state.doses_needed == round(state.gap * 1_000_000) > 0
    ranks = {name: row.rank for name, row in found.items() if row.rank}
    assert ranks == {"Northland": 1, "Crowded": 1, "Undosed": 2}

    sweep = query("SELECT * FROM analytics.coverage_by_weight WHERE region = 'Northland'")
    assert {row.mobility_weight: row.ovc for row in sweep}[0.3] == state.ovc
    assert len(sweep) == 11


def test_the_command_needs_no_earlier_run_and_agrees_with_the_view(cli, targets):
    (printed,) = json.loads(cli("coverage", "Crowded", "--format", "json").stdout)
    stored = targets()["Crowded"]
    assert [printed[name] for name in ("r0", "d_av", "r_eff", "ovc")] == list(stored[4:8])
    (unweighted,) = json.loads(cli("coverage", "Crowded", "--weight", 0, "--format", "json").stdout)
    assert unweighted["r_eff"] == printed["r0"]


def test_wrong_calls_say_what_is_wrong(cli, home):
    assert cli("coverage", "Northland").exit_code == 1
    load_state(cli, home)
    for arguments, message in [
        (["Atlantis"], "Atlantis"),
        (["Northland", "--onset", "2010-01-01"], "from 2017-03-01 to 2018-09-30"),
        (["Northland", "--weight", "nan"], "between 0 and 1"),
    ]:
        refused = cli("coverage", *arguments)
        assert (refused.exit_code, message in refused.stderr) == (2, True)


def test_the_three_cities_give_the_published_figures(cli, home, shared):
    india = shared / "data" / "india"
    cities = {"Mumbai", "Delhi", "Kolkata"}
    for name in ("districts", "district_doses", "IN_Region_Mobility_Report"):
        table = pd.read_csv(india / f"{name}.csv.gz", dtype=str)
        table[table.isin(cities).any(axis=1)].to_csv(home / f"{name}.csv", index=False)
    assert cli("ingest", india / "regions.csv", *home.glob("*.csv")).exit_code == 0

    mumbai, delhi, kolkata = (
        json.loads(cli("coverage", name, "--onset", "2020-04-26", "--format", "json").stdout)[0]
        for name in ("Mumbai", "Delhi/Delhi", "Kolkata")
    )
    assert (mumbai["r0"], delhi["r0"]) == pytest.approx((5.491, 3.144), abs=0.0005)
    assert (mumbai["d_av"], delhi["d_av"]) == pytest.approx((3.79, 2.64), abs=0.005)
    assert mumbai["ovc"] == pytest.approx(0.80, abs=0.015)
    assert (mumbai["comparison_start"], mumbai["comparison_days"]) == ("2021-07-01", 41)
    assert "undefined until 2020-05-03" in kolkata["status"]
