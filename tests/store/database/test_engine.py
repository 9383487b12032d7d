"""On PostgreSQL 18, which comes in the embedded server's package."""

import pytest
from sqlalchemy import text

from jobs.options import Options
from jobs.runs.run import open_run
from jobs.upkeep.backup import back_up
from store.database import schema
from store.database.engine import open_engine, read_only
from store.embedded import programs
from store.embedded.server import EmbeddedServer
from store.upkeep import backup
from tests.conftest import discard_server

LIMIT = text("SHOW transaction_timeout")


@pytest.fixture
def newest(reachable_folder, monkeypatch):
    monkeypatch.setattr(programs, "INSTALL", programs.INSTALL.with_name("pginstall18"))
    monkeypatch.setattr(programs, "SHARED_FOLDER", reachable_folder / "shared")
    server = EmbeddedServer(reachable_folder)
    engine = open_engine(server.start().set(query={"options": "-c transaction_timeout=1h"}))
    yield engine
    engine.dispose()
    discard_server(server)


def test_runs_backups_and_reports_lift_the_servers_transaction_timeout(
    newest, tmp_path, monkeypatch
):
    schema.ensure_current(newest)
    with newest.connect() as connection:
        limits = [connection.scalar(LIMIT)]
    with open_run(newest, "run", Options()) as run, read_only(newest) as connection:
        limits += [run.connection.scalar(LIMIT), connection.scalar(LIMIT)]
    monkeypatch.setattr(backup, "_sequences", lambda during: limits.append(during.scalar(LIMIT)))
    back_up(newest, tmp_path / "backup.zip")
    assert limits == ["1h", "0", "0", "0"]
