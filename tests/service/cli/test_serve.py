"""`wavecast serve` as real processes, with a real PostgreSQL and a local publisher."""

import json
import re
import subprocess
import sys
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime

import httpx
import psutil
import pytest
from sqlalchemy import text

from benchmarks.kills import fault_run
from benchmarks.local_site import local_site
from benchmarks.processes import is_gone, running_service, wait_for
from store.database.engine import open_engine
from tests.support.case_files import day, one_wave, write_totals
from tests.support.operations import pgbouncer

# Half a day from now, so that no test meets the next slot.
DAILY = f'cron = "0 {(datetime.now(UTC).hour + 12) % 24} * * *"'
# Enough for a forecast, and too few for the trained models, which these tests are not about.
DAYS = 12
STATUSES = "SELECT status FROM analytics.runs WHERE job = 'run' ORDER BY run_id"


@pytest.fixture
def site(home):
    with local_site() as site:
        publish(site, home, DAYS)
        configure(site, home, DAILY)
        yield site


def publish(site, home, days):
    site.files["/cases.csv"] = write_totals(
        home / "draft", {"Town": one_wave()[:days]}
    ).read_bytes()


def configure(site, home, schedule, paths=("/cases.csv",)):
    sources = ", ".join(f'{{ location = "{site.url}{path}", archive = true }}' for path in paths)
    draft = home / "draft"
    draft.write_text(
        f"log_json = true\nsources = [{sources}]\nschedule = {{ {schedule} }}\n"
        f'notify = {{ webhook = "{site.url}/s3cret", check_seconds = 0.5 }}\n'
    )
    draft.replace(home / "wavecast.toml")


def logged(home):
    return (home / "serve.log").read_text()


@pytest.fixture
def statuses(query):
    return lambda: [status for (status,) in query(STATUSES)]


@pytest.fixture
def stuck_runs(engine, query):
    """Within it, a run hangs in the database after writing its first results."""

    @contextmanager
    def hold():
        with engine.begin() as connection:
            connection.execute(text("LOCK TABLE store.current_results IN EXCLUSIVE MODE"))
            waiting = "SELECT FROM pg_locks WHERE NOT granted AND locktype = 'relation'"
            yield lambda: wait_for(lambda: query(waiting))

    return hold


def test_a_new_day_of_data_becomes_a_new_forecast_in_sql(site, home, query):
    def origin():
        return query("SELECT max(origin_date) FROM analytics.latest_forecast WHERE median > 0")[0][
            0
        ]

    configure(site, home, "interval_seconds = 1")
    with running_service(home, "--port", "0") as service:
        assert wait_for(origin) == day(DAYS)
        wait_for(lambda: ("/cases.csv", 304) in site.answers)
        publish(site, home, DAYS + 1)
        wait_for(lambda: origin() == day(DAYS + 1))
        dashboard = re.search(r"dashboard is at (http://127.0.0.1:\d+)", logged(home))[1]
        assert httpx.get(f"{dashboard}/health", timeout=60).status_code == 200
    assert service.returncode == 0
    assert site.answers.count(("/cases.csv", 200)) == 2
    assert {json.loads(line)["level"] for line in logged(home).splitlines()} <= {"info", "warning"}
    assert "s3cret" not in logged(home)


def test_a_dead_source_blocks_no_other_and_new_settings_need_no_restart(site, home, query):
    schedule = f"{DAILY}, retry_seconds = 0, retries = 10"
    configure(site, home, schedule, ["/dead.csv", "/cases.csv"])
    with running_service(home):
        wait_for(lambda: ("raised", "source") in site.events())
        wait_for(lambda: query("SELECT FROM analytics.latest_forecast"))
        configure(site, home, schedule)
        wait_for(lambda: ("recovered", "source") in site.events())
    assert site.events().count(("raised", "source")) == 1


def test_a_run_survives_sigterm_and_kill_and_is_made_once(site, home, query, statuses, stuck_runs):
    with stuck_runs() as until_stuck:
        with running_service(home) as service:
            until_stuck()
        assert service.returncode == 0
        assert query("SELECT status, error FROM analytics.runs") == [
            ("interrupted", "The service was stopped.")
        ]
        with running_service(home) as service:
            until_stuck()
            children = psutil.Process(service.pid).children(recursive=True)
            service.kill()
            wait_for(lambda: children and all(map(is_gone, children)))
    assert query("SELECT count(*) FROM store.observations") == [(DAYS,)]
    assert query("SELECT count(*) FROM store.results") == [(0,)]
    with running_service(home):
        wait_for(lambda: ("recovered", "run") in site.events())
    assert statuses() == ["interrupted", "interrupted", "succeeded"]
    assert site.events().count(("raised", "run")) == 1


def test_a_hung_run_is_ended_and_reported(site, home, query, stuck_runs):
    configure(site, home, f"{DAILY}, time_limit_seconds = 4")
    with stuck_runs(), running_service(home) as service:
        wait_for(lambda: "time limit of 4 s" in str(query("SELECT error FROM analytics.runs")))
        wait_for(lambda: ("raised", "run") in site.events())
        assert psutil.Process(service.pid).children() == []
    assert query(STATUSES) == [("failed",)]


@pytest.mark.parametrize("route", [nullcontext, pgbouncer], ids=["direct", "pgbouncer"])
def test_two_services_and_a_manual_run_catch_up_once(site, home, engine, query, monkeypatch, route):
    query(
        "INSERT INTO store.runs (job, status, started_at, scheduled_for, program_version, settings)"
        " SELECT 'run', 'succeeded', past, past, '', '{}'"
        " FROM (SELECT now() - interval '9 days' AS past) once"
    )
    finished = "SELECT FROM analytics.runs WHERE status = 'succeeded'"
    with route(engine.url) as url:
        monkeypatch.setenv("WAVECAST_DATABASE_URL", url.render_as_string(hide_password=False))
        with running_service(home), running_service(home):
            subprocess.run([sys.executable, "-m", "service", "run"], check=True)
            wait_for(lambda: logged(home).count("Serving;") == 2 and len(query(finished)) >= 3)
    counts = "count(*), count(scheduled_for), count(*) FILTER (WHERE results_computed > 0)"
    assert query(f"SELECT {counts} FROM analytics.runs") == [(3, 2, 1)]
    assert query("SELECT count(*) FROM analytics.releases") == [(1,)]


def test_the_service_waits_for_its_database_and_outlives_broken_settings(
    site, home, engine, query, statuses
):
    configure(site, home, f"{DAILY}, retry_seconds = 1, retries = 10")
    good = (home / "wavecast.toml").read_text()
    admin = open_engine(engine.url.set(database="postgres"))

    def allow_connections(allowed):
        with admin.begin() as connection:
            change = f"ALTER DATABASE {engine.url.database} ALLOW_CONNECTIONS {allowed}"
            connection.execute(text(change))
        admin.dispose()

    allow_connections(False)
    with running_service(home):
        wait_for(lambda: "The run has to wait" in logged(home))
        (home / "wavecast.toml").write_text("sourcez = 1")
        allow_connections(True)
        wait_for(lambda: "sourcez" in str(query("SELECT error FROM analytics.runs")))
        (home / "wavecast.toml").write_text(good)
        wait_for(lambda: "succeeded" in statuses())
    assert engine.url.password not in logged(home)


def test_a_newer_database_is_refused(home, query):
    query("UPDATE store.alembic_version SET version_num = '9999'")
    with running_service(home) as service:
        assert service.wait(120) == 1
    assert "newer than this program" in logged(home)


def test_kills_at_random_moments_change_no_forecast_and_show_no_partial_result():
    done = fault_run(kills=3, regions=2, days=DAYS)
    assert done.kills == {"service": 1, "postgres": 1, "postmaster": 1}
    assert done.polls > 0
    assert done.forecasts > 0
    assert (done.partial_states, done.ends_the_same) == (0, True)
