"""Faults, waves and the outlook, from a file to their views."""

from datetime import timedelta

import pytest

from jobs.backtest.replay import Wanted, replay
from jobs.options import Options
from jobs.outbreak.snapshot import load_snapshot
from jobs.runs.run import open_run
from jobs.steps import faults, forecast, outlook, waves
from models.quantiles import MEDIAN
from tests.support.case_series import MONDAY, bells, noisy, steady

TWO_WAVES = noisy(bells(230, (70, 500), (200, 900), floor=30))


@pytest.fixture
def load(cli, engine, tmp_path):
    def load_and_update(steps=(faults, waves, outlook), **new_cases):
        lines = [
            f"{MONDAY + timedelta(days=day)},{name},{count:.0f}"
            for name, counts in new_cases.items()
            for day, count in enumerate(counts)
        ]
        file = tmp_path / "cases.csv"
        file.write_text("\n".join(["date,region,new_cases", *lines, ""]))
        assert cli("ingest", file).exit_code == 0
        with open_run(engine, "run", Options()) as run:
            for step in steps:
                step.update(run)
        assert not +run.tally.failed
        return run.tally.computed

    return load_and_update


def test_the_views_show_each_wave_and_an_outlook_for_the_open_one(load, query):
    load(Town=TWO_WAVES, Quiet=[0] * 230)
    first, second = query("SELECT * FROM analytics.waves ORDER BY wave")
    (ahead,) = query("SELECT * FROM analytics.wave_outlook")
    assert (first.end_date + timedelta(days=1), second.end_date) == (second.start_date, None)
    assert first.cases + second.cases == TWO_WAVES.sum()
    assert (ahead.region, ahead.wave, ahead.status) == ("Town", 2, "ok")
    assert second.cases == ahead.cases_so_far < ahead.total_lower_90 < ahead.total_lower_50
    assert ahead.total_lower_50 < ahead.total_median < ahead.total_upper_50 < ahead.total_upper_90
    assert ahead.peak_date == second.peak_date
    assert ahead.peak_height == pytest.approx(900, rel=0.1)


def test_the_outlook_holds_the_published_forecast_in_a_run_and_in_a_replay(load, query, engine):
    load((forecast, outlook), Town=noisy(bells(170, (70, 500), floor=60)))
    (ahead,) = query("SELECT * FROM analytics.wave_outlook")
    ((four_weeks, last),) = query(
        "SELECT sum(median), max(target_date) FROM analytics.latest_forecast"
    )
    assert four_weeks <= ahead.remaining_median == ahead.total_median - ahead.cases_so_far
    assert ahead.end_date_lower_90 <= last <= ahead.end_date < ahead.end_date_upper_90
    with engine.connect() as connection:
        known = load_snapshot(connection, ahead.origin_date).detached()
    (replayed,) = replay(Options(), Wanted({}, has_wave_total=True), known).outlooks
    assert replayed.outlook.total[MEDIAN] == ahead.total_median


def test_a_wave_pinned_as_ended_keeps_an_outlook_while_its_cases_go_on(load, cli, query, tmp_path):
    end = MONDAY + timedelta(days=110)
    (tmp_path / "pins.csv").write_text(f"region,wave,start,end\nTown,1,{MONDAY},{end}\n")
    assert cli("ingest", tmp_path / "pins.csv").exit_code == 0
    load(Town=TWO_WAVES[:140])
    assert query("SELECT end_date, cases FROM analytics.waves") == [(end, TWO_WAVES[:111].sum())]
    assert query("SELECT wave, pinned_end_date, cases_so_far FROM analytics.wave_outlook") == [
        (1, end, TWO_WAVES[:140].sum())
    ]


def test_one_more_day_stores_the_open_wave_alone(load):
    with_a_fall = [*TWO_WAVES[:50], -200, *TWO_WAVES[51:]]
    assert load(Town=with_a_fall[:-1]) == {"faults": 1, "waves": 2, "outlook": 1}
    assert +load(Town=with_a_fall) == {"waves": 1, "outlook": 1}


def test_an_outlook_that_cannot_be_trusted_says_why(load, query):
    load(
        Young=[5, 9, 20, 30],
        Silent=[*steady(90), *[0] * 20],
        Rising=TWO_WAVES[:55],
        Turning=TWO_WAVES[:158],
    )
    rows = query("SELECT region, status, total_median IS NULL FROM analytics.wave_outlook")
    assert sorted(rows) == [
        ("Rising", "undetermined", False),
        ("Silent", "stopped", False),
        ("Turning", "rebounding", False),
        ("Young", "too_short", True),
    ]


def test_faults_are_listed_and_the_raw_values_stay(load, query):
    load(Town=[*steady(300), 3000], Gone=steady(300, 30))
    issues = query("SELECT region, kind FROM analytics.data_issues ORDER BY region")
    assert issues == [("Gone", "stopped"), ("Town", "backlog")]
    assert query("SELECT max(new_cases) FROM analytics.daily") == [(3000,)]
