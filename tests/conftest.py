"""One real PostgreSQL for the session, and a fresh copy of a migrated database for each test."""

import os
import secrets
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from sqlalchemy import text
from threadpoolctl import threadpool_limits
from typer.testing import CliRunner

from jobs.runs import compute
from service.cli.app import app
from store.database import reader, schema
from store.database.engine import open_engine
from store.embedded.server import EmbeddedServer

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"A skip fails in CI: {report.longrepr[-1]}"
    return report


@pytest.fixture(scope="session", autouse=True)
def _own_environment():
    """No test may reach the developer's own home or database."""
    with pytest.MonkeyPatch.context() as patch, threadpool_limits(1):
        for name in [name for name in os.environ if name.startswith("WAVECAST_")]:
            patch.delenv(name)
        for library in ("OMP", "OPENBLAS"):
            patch.setenv(f"{library}_NUM_THREADS", "1")
        # The tests themselves use every core, so runs start workers only where a test asks.
        patch.setattr(compute, "_available_cores", lambda: 1)
        yield


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip(f"the real data are not in {SHARED}")
    return SHARED


@pytest.fixture
def reachable_folder():
    """Unlike `tmp_path`, a folder that an embedded server's own user can enter."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


def discard_server(server):
    """Stop an embedded server and remove its data, which as root lie outside the home."""
    server.stop()
    if server.data_folder:
        shutil.rmtree(server.data_folder.parent, ignore_errors=True)


@pytest.fixture(scope="session")
def new_database(tmp_path_factory):
    """`with new_database() as url` gives a migrated database; `migrated=False` an empty one."""
    server = EmbeddedServer(tmp_path_factory.mktemp("server"))
    url = server.start()
    admin = open_engine(url.set(database="postgres")).execution_options(
        isolation_level="AUTOCOMMIT"
    )
    template = open_engine(url)
    schema.ensure_current(template)
    template.dispose()

    @contextmanager
    def create(migrated=True):
        name = f"test_{secrets.token_hex(6)}"
        with admin.connect() as connection:
            source = url.database if migrated else "template0"
            connection.execute(text(f"CREATE DATABASE {name} TEMPLATE {source}"))
        if migrated:
            engine = open_engine(url.set(database=name))
            with engine.begin() as connection:
                reader.set_password(connection, secrets.token_hex(12))
                reader.install(connection)
            engine.dispose()
        try:
            yield url.set(database=name)
        finally:
            with admin.connect() as connection:
                connection.execute(text(f"DROP DATABASE {name} WITH (FORCE)"))

    with admin.connect() as connection:
        connection.execute(text("ALTER SYSTEM SET fsync = off"))
        connection.execute(text("SELECT pg_reload_conf()"))
    yield create
    admin.engine.dispose()
    discard_server(server)


@pytest.fixture
def engine(new_database):
    with new_database() as url:
        engine = open_engine(url)
        yield engine
        engine.dispose()


@pytest.fixture
def home(engine, tmp_path, monkeypatch):
    """A home whose database is `engine`'s, for this process and those that it starts."""
    folder = tmp_path / "home"
    folder.mkdir()
    monkeypatch.setenv("WAVECAST_HOME", str(folder))
    monkeypatch.setenv("WAVECAST_DATABASE_URL", engine.url.render_as_string(hide_password=False))
    monkeypatch.setenv("WAVECAST_COMPUTE__CORES", "1")
    return folder


def invoke(*arguments):
    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


@pytest.fixture
def cli(home):
    return invoke


@pytest.fixture
def query(engine):
    def run(statement, **parameters):
        with engine.begin() as connection:
            result = connection.execute(text(statement), parameters)
            return result.all() if result.returns_rows else []

    return run
