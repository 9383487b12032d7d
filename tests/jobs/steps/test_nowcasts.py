from dataclasses import replace

import numpy as np
import pytest

from jobs.backtest.replay import Wanted, replay
from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import load_snapshot
from jobs.outbreak.targets import Target
from jobs.runs.run import open_run
from jobs.steps import faults, nowcasts, reproduction, scores
from jobs.steps.forecast.tasks import Planner
from models.nowcast.revisions import Revisions
from models.quantiles import MEDIAN
from tests.support.late_reports import MONDAY, as_date, loaded_on, report, write_releases

ORIGIN = MONDAY + 83
WEEKS = np.arange(MONDAY + 27, MONDAY + 130, 7)
FINAL, TOWN = report(np.full(130, 200))
TOWN, PORT = loaded_on(TOWN, WEEKS), loaded_on(report(np.full(130, 40), seed=1)[1], WEEKS)
PAST = Wanted({"weekly_cases": Target("cases")}, range(-4, 1))


@pytest.fixture
def load(cli, home):
    def ingest(last_release, **by_region):
        path = write_releases(home / "cases.csv", by_region, last_release)
        assert cli("ingest", path, "--accept").exit_code == 0

    return ingest


def run_steps(engine, **settings):
    with open_run(engine, "run", Options(compute={"cores": 1}, **settings)) as run:
        for step in (nowcasts, faults, reproduction, scores):
            step.update(run)
    assert not run.tally.failed.total()
    return run.outbreak


def known(engine, day=None):
    with engine.connect() as connection:
        return load_snapshot(connection, day and as_date(day)).detached()


def test_late_reports_are_completed_served_and_scored_once_they_settle(load, engine, query):
    load(ORIGIN, Town=TOWN)
    outbreak = run_steps(engine)
    weeks = query("SELECT * FROM analytics.nowcasts ORDER BY horizon")
    last, final = weeks[-1], FINAL[77:84].sum()
    assert [week.horizon for week in weeks] == [-4, -3, -2, -1, 0]
    assert (last.end_date, last.status) == (as_date(ORIGIN), "late_reports")
    assert last.reported < 0.6 * final
    assert last.lower_95 < final < last.upper_95 < 1.3 * final
    days = query("SELECT * FROM analytics.completed_counts ORDER BY end_date")
    assert sum(day.completed for day in days[-7:]) == pytest.approx(last.median, abs=1)
    assert days[-1].share_complete == pytest.approx(0.2, abs=0.04)
    assert outbreak.repaired("town").new.values[-7:].sum() == pytest.approx(last.median, abs=1)
    assert query("SELECT kind FROM analytics.data_issues") == []
    assert query("SELECT * FROM analytics.forecast_quantiles") == []

    rt = query("SELECT rt, rt_lower_95, rt_upper_95 FROM analytics.reproduction ORDER BY date")
    assert rt[-1].rt_lower_95 < 1 < rt[-1].rt_upper_95
    assert np.ptp(rt[-1]) > 1.3 * np.ptp(rt[-30])

    scored = """SELECT horizon, observed FROM analytics.target_scores
        WHERE is_published AND origin_date = :day ORDER BY horizon"""
    assert [row.horizon for row in query(scored, day=as_date(ORIGIN))] == [-4, -3]
    load(ORIGIN + 28, Town=TOWN)
    run_steps(engine)
    assert query(scored, day=as_date(ORIGIN))[-1] == (0, pytest.approx(final, abs=5))


def test_releases_after_an_origin_change_nothing_at_that_origin(load, engine):
    def made():
        return replay(Options(), PAST, known(engine, ORIGIN)).made

    load(ORIGIN, Town=TOWN, Port=PORT)
    before = made()
    tripled = replace(TOWN, value=np.where(TOWN.released > ORIGIN, 3, 1) * TOWN.value)
    load(WEEKS[-1], Town=tripled, Port=PORT)
    assert [each.model for each in before] == ["baseline", "ensemble"]
    for was, now in zip(before, made(), strict=True):
        np.testing.assert_equal(now.by_region, was.by_region)


def test_a_merged_region_is_nowcast_as_the_sum_of_its_parts(load, engine, home):
    (home / "wavecast.toml").write_text('[regions.merges]\nBoth = ["Town", "Port"]\n')
    load(ORIGIN, Town=TOWN, Port=PORT)
    completed = Outbreak(known(engine), Options()).cases("both").new().values
    assert completed[-7:].sum() == pytest.approx(7 * 240, rel=0.08)


def test_a_source_that_is_complete_on_arrival_is_left_as_it_is(load, engine, query):
    days, values = MONDAY + 7 * np.arange(12), np.array([500.0] * 11 + [140])
    load(days[-1], Town=Revisions(days, days, values))
    outbreak = run_steps(engine)
    assert outbreak.cases("town") is outbreak.reported("town")
    assert query("SELECT * FROM analytics.nowcasts") == []
    stood, nowcast = replay(Options(), PAST, known(engine, days[-1])).made
    np.testing.assert_equal(nowcast.by_region, stood.by_region)
    assert stood.by_region["town"][:, MEDIAN].tolist() == values[-5:].tolist()


def test_a_low_last_week_without_history_is_flagged_or_can_be_declared(load, engine, query):
    days = MONDAY + 7 * np.arange(12)
    load(days[-1], Town=Revisions(days, np.full(12, days[-1]), np.array([500.0] * 11 + [140])))
    outbreak = run_steps(engine)
    flags = (
        "SELECT end_date, raw_value FROM analytics.data_issues WHERE kind = 'possibly_incomplete'"
    )
    last = "SELECT status, lower_95 FROM analytics.nowcasts WHERE horizon = 0"
    assert query(flags) == [(as_date(days[-1]), 140)]
    assert query(last) == [("possibly_incomplete", 140)]
    task = Planner(outbreak, Target("cases"), 14).task(outbreak.snapshot.regions["town"])
    assert task.caveat == "possibly_incomplete"
    assert task.history.doubt.min() == pytest.approx(np.log(140 / 500), abs=0.05)

    run_steps(engine, nowcast={"incomplete_days": 7})
    ((status, lower),) = query(last)
    assert (status, lower > 140, query(flags)) == ("declared_incomplete", True, [])
    run_steps(engine, nowcast={"doubt_last_report": False})
    assert query(last) == []
