"""A service that cannot make its run says so, whatever the cause."""

import subprocess
import threading

import pytest

from jobs.options import Options
from jobs.runs.run import open_run
from service.home import open_home
from service.scheduler import runner
from service.scheduler.slots import Slots
from tests.support.case_files import day, write_totals


@pytest.fixture
def try_twice(home, monkeypatch):
    monkeypatch.setenv("WAVECAST_SCHEDULE__WAIT_SECONDS", "0.000001")

    def attempt(opened):
        stop, pauses = threading.Event(), iter([lambda: None])
        monkeypatch.setattr(runner.Runner, "_pause", lambda *_: next(pauses, stop.set)())
        runner.Runner(opened, Slots(opened.settings.schedule), stop, bool, None).catch_up()

    with open_home(home) as opened:
        yield lambda: attempt(opened) or opened


@pytest.mark.parametrize(
    "error", [OSError(12, "Cannot allocate memory"), RuntimeError("no thread")]
)
def test_a_process_that_cannot_start_is_a_problem_until_one_does(
    try_twice, cli, client_of, monkeypatch, error
):
    def refuse(*_arguments, **_options):
        raise error

    monkeypatch.setattr(subprocess, "Popen", refuse)
    with client_of(try_twice()) as client:
        assert client.get("/health").json()["status"] == "attention"
    assert str(error) in cli("status", "--format", "csv").stdout

    def make(_folder, attempt, *_rest):
        with open_run(opened.engine, "run", Options(), attempt=attempt):
            pass

    monkeypatch.setattr(runner, "supervise", make)
    with open_home(None) as opened:
        try_twice()
    assert cli("status").exit_code == 0


def test_a_database_that_takes_no_writes_shows_in_health(try_twice, client_of, query):
    query("ALTER TABLE store.installation ADD CHECK (name NOT LIKE 'trouble%')")
    query("ALTER TABLE store.runs RENAME scheduled_for TO renamed")
    opened = try_twice()
    query("ALTER TABLE store.runs RENAME renamed TO scheduled_for")
    with client_of(opened) as client:
        assert [each["kind"] for each in client.get("/health").json()["problems"]] == ["service"]


def test_a_long_wait_for_another_run_is_a_problem_that_names_it(try_twice, engine, cli):
    with open_run(engine, "ingest", Options()):
        try_twice()
        status = cli("status", "--format", "csv")
    assert status.exit_code == 1
    assert "cannot make its run. The run lock is held by wavecast, process" in status.stdout


def test_the_service_fills_in_the_track_record_after_its_run(home, query, monkeypatch):
    write_totals(home / "cases.csv", {"Town": range(100, 1400, 100)})
    (home / "wavecast.toml").write_text("""
        sources = [{location = "cases.csv"}]
        schedule.cron = "0 0 1 1 *"
        counts.week_ends = "sunday"
        track_record.origins = 1
    """)
    monkeypatch.setattr(runner, "REST_SECONDS", 0)
    with open_home(home) as opened:
        slots, stop = Slots(opened.settings.schedule), threading.Event()
        runner.Runner(opened, slots, stop, bool, None).take_turn()
    history = "SELECT DISTINCT origin_date, made_as FROM analytics.forecast_history ORDER BY 1"
    assert query(history) == [(day(10), "cut_backtest"), (day(13), "live")]
    assert query("SELECT status FROM analytics.runs") == [("succeeded",)]
