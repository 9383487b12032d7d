"""Who can keep a run or an upgrade waiting, for how long, and who is told."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import psycopg
import pytest

from benchmarks.processes import wait_for
from jobs.options import Options
from jobs.runs.attempts import end_overdue
from jobs.runs.run import open_run
from store.database import exclusion, locks, reader, schema
from store.database.engine import open_engine
from store.database.locks import NAMESPACE, Lock, LockHeld
from store.database.urls import url_text
from store.errors import DatabaseProblem
from tests.support.operations import pgbouncer

OUTDATE = "UPDATE store.installation SET value = 'old' WHERE name = 'views'"


@pytest.fixture
def analyst(engine):
    with psycopg.connect(url_text(reader.url(engine)), application_name="a BI tool") as connection:
        yield connection
        connection.close()


@pytest.fixture
def first_release(engine):
    """A run as the first release makes it, with the advisory lock alone."""
    with psycopg.connect(url_text(engine.url), application_name="old wavecast") as connection:
        connection.execute("SELECT pg_advisory_xact_lock(%s, 2)", [NAMESPACE])
        yield connection
        connection.close()


@pytest.mark.parametrize("route", [nullcontext, pgbouncer], ids=["direct", "pgbouncer"])
def test_the_reader_cannot_block_a_run_and_runs_still_take_turns(engine, analyst, route):
    for lock in Lock:
        analyst.execute("SELECT pg_advisory_lock(%s, %s)", [NAMESPACE, lock.value])
        with pytest.raises(psycopg.errors.InsufficientPrivilege), analyst.transaction():
            analyst.execute(f"LOCK {lock.view} IN ACCESS SHARE MODE")
    analyst.execute("SELECT FROM analytics.runs, analytics.latest_forecast, analytics.daily")
    with route(engine.url) as url:
        owner = open_engine(url)
        locks.set_patience(owner, 0.01)
        with open_run(owner, "run", Options()) as run:
            locks.take_all(run.connection)
            with (
                pytest.raises(LockHeld, match=r"held by wavecast, process \d+ on .*wait_seconds"),
                open_run(owner, "run", Options()),
            ):
                pass
        owner.dispose()


def test_the_reader_cannot_take_every_connection(analyst, query):
    limit = "SELECT rolconnlimit FROM pg_roles WHERE rolname = :name"
    assert query(limit, name=analyst.info.user) == [(75,)]


def test_status_names_a_hung_run_and_the_service_ends_it(first_release, cli, engine, monkeypatch):
    monkeypatch.setenv("WAVECAST_SCHEDULE__WAIT_SECONDS", "0.01")
    named = f"old wavecast (role wavecast, PostgreSQL process {first_release.info.backend_pid}"
    refused, status = cli("run"), cli("status", "--format", "csv")
    assert (refused.exit_code, named in refused.stderr) == (1, True)
    assert (status.exit_code, named in status.stdout) == (0, True)
    monkeypatch.setenv("WAVECAST_SCHEDULE__TIME_LIMIT_SECONDS", "0.001")
    assert cli("status").exit_code == 1
    end_overdue(engine, 3600)
    first_release.execute("SELECT")
    end_overdue(engine, 0)
    wait_for(lambda: cli("run").exit_code == 0, 60)


def test_an_upgrade_and_the_first_releases_runs_wait_for_each_other(first_release, engine, query):
    query(OUTDATE)
    locks.set_patience(engine, 0.01)
    with pytest.raises(LockHeld, match="old wavecast"):
        schema.ensure_current(engine)
    first_release.rollback()
    with engine.begin() as connection:
        locks.take_all(connection)
        tried = first_release.execute("SELECT pg_try_advisory_xact_lock(%s, 2)", [NAMESPACE])
        assert tried.fetchone() == (False,)


def test_a_run_that_waited_through_a_newer_programs_upgrade_is_refused(engine, query):
    query("UPDATE store.alembic_version SET version_num = '9999'")
    with pytest.raises(DatabaseProblem, match="newer"), open_run(engine, "run", Options()):
        pass


def test_an_upgrade_lets_others_read_while_it_waits_and_then_ends_the_readers_transaction(
    engine, analyst, query, monkeypatch
):
    query(OUTDATE)
    analyst.execute("SELECT FROM analytics.runs")
    has_read, end_readers = threading.Event(), exclusion._end_readers
    monkeypatch.setattr(exclusion, "GRACE_SECONDS", 0)
    monkeypatch.setattr(exclusion, "PAUSE_SECONDS", 0.05)
    monkeypatch.setattr(exclusion, "_end_readers", lambda *a: has_read.is_set() and end_readers(*a))
    with ThreadPoolExecutor(1) as thread:
        upgrade = thread.submit(schema.ensure_current, engine)
        wait_for(lambda: query("SELECT FROM pg_locks WHERE NOT granted"), 60)
        assert query("SELECT FROM analytics.runs") == []
        has_read.set()
        assert upgrade.result()
    with pytest.raises(psycopg.OperationalError):
        analyst.execute("SELECT")


def test_an_upgrade_gives_up_on_another_roles_transaction_and_names_it(engine, query):
    query(OUTDATE)
    locks.set_patience(engine, 0.01)
    with psycopg.connect(url_text(engine.url), application_name="psql") as administrator:
        administrator.execute("SELECT FROM analytics.regions")
        with pytest.raises(LockHeld, match=r"read by psql \(role wavecast"):
            schema.ensure_current(engine)
