"""The read-only role that analysts, dashboards and `wavecast sql` log in as."""

import logging
import secrets
from dataclasses import dataclass
from typing import Any

import psycopg
from psycopg import sql
from sqlalchemy import URL, Connection, Engine, text

from store.database import installation
from store.database.engine import READ_TIMEOUT, driver
from store.errors import DatabaseProblem

log = logging.getLogger(__name__)

_GRANTS = sql.SQL("""
    GRANT CONNECT ON DATABASE {database} TO {role};
    GRANT USAGE ON SCHEMA analytics TO {role};
    GRANT SELECT ON ALL TABLES IN SCHEMA analytics TO {role};
    GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA analytics TO {role};
""")
_SETTINGS = sql.SQL("""
    ALTER ROLE {role} SET default_transaction_read_only = on;
    ALTER ROLE {role} SET statement_timeout = {timeout};
    ALTER ROLE {role} SET idle_in_transaction_session_timeout = '10min';
    ALTER ROLE {role} SET search_path = analytics;
    ALTER ROLE {role} SET jit = off;
""")
# A role that someone else created has none of those settings.
_ONE_QUERY = sql.SQL("""
    SET TRANSACTION READ ONLY;
    SET LOCAL statement_timeout = {timeout};
    SET LOCAL search_path = analytics;
""")


class NoRole(DatabaseProblem):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"The database's owner may not manage the read-only role {name}. Give the owner "
            "CREATEROLE, or create that role and set WAVECAST_READER_URL; then run "
            "`wavecast db upgrade`."
        )


@dataclass(frozen=True)
class Answer:
    columns: list[str]
    rows: list[tuple[Any, ...]]


def role_name(connection: Connection) -> str:
    """Roles belong to the whole server, so each database has a reader named after it."""
    return str(connection.scalar(text("SELECT left(current_database(), 56) || '_reader'")))


def install(connection: Connection) -> None:
    """Create the role where the owner may, and grant it the views where it exists."""
    name = role_name(connection)
    if installation.recall(connection, "reader_password") is None:
        try:
            set_password(connection, secrets.token_urlsafe(24))
        except NoRole as problem:
            if not _exists(connection, name):
                log.warning("%s", problem)
    if _exists(connection, name):
        database = sql.Identifier(connection.scalar(text("SELECT current_database()")))
        driver(connection).execute(_GRANTS.format(role=sql.Identifier(name), database=database))


def set_password(connection: Connection, password: str) -> None:
    if installation.recall(connection, "reader_password") == password:
        return
    name, raw = role_name(connection), driver(connection)
    role = sql.Identifier(name)
    # Hashed here, so that the password is in no statement that the server might log.
    hashed = raw.pgconn.encrypt_password(password.encode(), name.encode(), b"scram-sha-256")
    verb = sql.SQL("ALTER" if _exists(connection, name) else "CREATE")
    try:
        with connection.begin_nested():
            raw.execute(sql.SQL("{} ROLE {} LOGIN PASSWORD {}").format(verb, role, hashed.decode()))
            raw.execute(_SETTINGS.format(role=role, timeout=READ_TIMEOUT))
    except psycopg.errors.InsufficientPrivilege:
        raise NoRole(name) from None
    installation.remember(connection, "reader_password", password)


def url(engine: Engine) -> URL:
    with engine.connect() as connection:
        name, password = role_name(connection), installation.recall(connection, "reader_password")
    if password is None:
        raise NoRole(name)
    return engine.url.set(
        drivername="postgresql", username=name, password=password
    ).difference_update_query(["user", "password"])


def ask(reader: Engine, query: str) -> Answer:
    """Run one statement exactly as the user wrote it."""
    with reader.connect() as connection:
        raw = driver(connection)
        try:
            raw.execute(_ONE_QUERY.format(timeout=READ_TIMEOUT))
            with raw.pipeline():  # In a pipeline the server takes one statement, not several.
                cursor = raw.execute(query.encode())
        except psycopg.Error as error:
            raise DatabaseProblem(str(error).strip()) from None
        if cursor.description is None:
            return Answer([], [])
        return Answer([column.name for column in cursor.description], cursor.fetchall())


def _exists(connection: Connection, name: str) -> bool:
    found = text("SELECT true FROM pg_roles WHERE rolname = :name")
    return bool(connection.scalar(found, {"name": name}))
