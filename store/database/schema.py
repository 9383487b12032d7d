"""Bring a database up to this program's tables and views."""

import logging
from importlib.resources import files
from pathlib import Path

from sqlalchemy import Connection, Engine, text

from store.database import exclusion, locks, reader, views
from store.errors import DatabaseProblem
from store.ingest import current

log = logging.getLogger(__name__)

MIGRATIONS = Path(str(files("migrations")))
OLDEST_SERVER = 14


def revisions() -> list[str]:
    """Oldest first. A migration's file name starts with its revision."""
    return sorted(path.name.split("_")[0] for path in MIGRATIONS.glob("versions/[0-9]*.py"))


def revision(connection: Connection) -> str | None:
    """The database's revision. One that this program does not know is refused."""
    if connection.scalar(text("SELECT to_regclass('store.alembic_version')")) is None:
        return None
    found: str | None = connection.scalar(text("SELECT version_num FROM store.alembic_version"))
    if found is not None and found not in revisions():
        raise DatabaseProblem(
            f"The database is at revision {found}, which is newer than this program "
            f"({revisions()[-1]}). Upgrade wavecast; nothing was changed."
        )
    return found


def ensure_current(engine: Engine) -> bool:
    """Whether it had to be upgraded."""

    def is_current() -> bool:
        with engine.connect() as connection:
            return _is_current(connection)

    if is_current():
        return False
    with engine.begin() as connection:
        # Another process may upgrade it first, and go straight on to a long run.
        if not locks.take(connection, locks.Lock.RUN, unless=is_current):
            return False
        upgrade(connection)
    return True


def _is_current(connection: Connection) -> bool:
    return revision(connection) == revisions()[-1] and views.are_current(connection)


def upgrade(connection: Connection, target: str = "head") -> None:
    # Alembic is slow to import, and most commands find the database up to date.
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, target)


def before_migrations(connection: Connection) -> None:
    if (connection.dialect.server_version_info or ()) < (OLDEST_SERVER,):
        raise DatabaseProblem(f"wavecast needs PostgreSQL {OLDEST_SERVER} or later.")
    locks.take_all(connection)
    if not _is_current(connection):
        exclusion.shut_out_readers(connection)
    connection.execute(text("CREATE SCHEMA IF NOT EXISTS store"))


def after_migrations(connection: Connection) -> None:
    if revision(connection) == revisions()[-1]:
        if not views.are_current(connection):
            views.install(connection)
        current.refresh(connection)
        reader.install(connection)
