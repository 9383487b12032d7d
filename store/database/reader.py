"""The read-only role that analysts, dashboards and `wavecast sql` log in as."""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import psycopg
from psycopg import sql
from sqlalchemy import URL, Connection, Engine, text
from sqlalchemy.exc import DBAPIError

from store.database import installation, locks
from store.database.engine import READ_TIMEOUT, driver
from store.database.outages import is_outage
from store.errors import DatabaseProblem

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

# The settings by which a role is known to be one that wavecast made, for an earlier database.
_OWN_MARKS = frozenset({"search_path=analytics", "jit=off"})
_DUE_CONNECTION_LIMIT = text("""
    SELECT current_setting('max_connections')::int * 3 / 4 FROM pg_roles
    WHERE rolname = :name AND rolconnlimit < 0
""")
_IS_STRANGER = text("SELECT NOT pg_has_role(oid, 'USAGE') FROM pg_roles WHERE rolname = :name")


class NoRole(DatabaseProblem):
    def __init__(self, cause: str) -> None:
        super().__init__(
            f"{cause} Give the owner CREATEROLE, or create that role and set "
            "WAVECAST_READER_URL; then run `wavecast db upgrade`."
        )


class ForeignRole(NoRole):
    def __init__(self, cause: str) -> None:
        remedy = "Set WAVECAST_READER_URL, or WAVECAST_READER_PASSWORD to replace its password."
        DatabaseProblem.__init__(self, f"{cause} {remedy}")


@dataclass(frozen=True)
class Answer:
    columns: list[str]
    rows: list[tuple[Any, ...]]


def role_name(connection: Connection) -> str:
    """Roles belong to the whole server, so each database has a reader named after it."""
    return str(connection.scalar(text("SELECT left(current_database(), 56) || '_reader'")))


def install(connection: Connection) -> None:
    """Grant the views to the role, where it exists."""
    name = role_name(connection)
    if _settings_of(connection, name) is not None:
        database = sql.Identifier(connection.scalar(text("SELECT current_database()")))
        driver(connection).execute(_GRANTS.format(role=sql.Identifier(name), database=database))
        if installation.recall(connection, "reader_password") is not None:
            confine(connection)


def provide(engine: Engine, password: str | None = None) -> None:
    """Create the role, or give it this password. Without one, it keeps or is given a random one.

    It has a transaction of its own, since Neon refuses a hashed password only at the commit.
    """
    with engine.connect() as connection:
        known = installation.recall(connection, "reader_password")
    if known is not None and password in (None, known):
        return
    try:
        try:
            _provide(engine, password, is_hashed=True)
        except DBAPIError as error:
            if not isinstance(error.orig, psycopg.errors.InternalError_):
                raise
            _provide(engine, password, is_hashed=False)
    except DBAPIError as error:
        if is_outage(error):
            raise
        reason = error.orig.diag.message_primary if isinstance(error.orig, psycopg.Error) else ""
        raise NoRole(f"The server refused the read-only role: {reason}.") from None


def _provide(engine: Engine, password: str | None, is_hashed: bool) -> None:
    with engine.begin() as connection:
        locks.take(connection, locks.Lock.SCHEMA)
        if password is None:
            if installation.recall(connection, "reader_password") is not None:
                return
            settings = _settings_of(connection, name := role_name(connection))
            if settings is not None and not _OWN_MARKS.issubset(settings):
                raise ForeignRole(f"wavecast did not create the read-only role {name}.")
        set_password(connection, password or secrets.token_urlsafe(24), is_hashed)
        install(connection)


def set_password(connection: Connection, password: str, is_hashed: bool = True) -> None:
    name, raw = role_name(connection), driver(connection)
    role, given = sql.Identifier(name), password
    if is_hashed:  # Then the password is in no statement that the server might log.
        given = raw.pgconn.encrypt_password(
            password.encode(), name.encode(), b"scram-sha-256"
        ).decode()
    verb = sql.SQL("CREATE" if _settings_of(connection, name) is None else "ALTER")
    raw.execute("SET LOCAL lock_timeout = '10s'")
    try:
        raw.execute(sql.SQL("{} ROLE {} LOGIN PASSWORD {}").format(verb, role, given))
        raw.execute(_SETTINGS.format(role=role, timeout=READ_TIMEOUT))
    except psycopg.errors.InsufficientPrivilege:
        raise NoRole(f"The database's owner may not manage the read-only role {name}.") from None
    except psycopg.Error as error:
        # As from a commit, and without the statement, which holds the password.
        raise DBAPIError(None, None, error) from None
    installation.remember(connection, "reader_password", password)


def confine(connection: Connection) -> None:
    """Where the owner may: keep connections free for runs, and get the right to end the role's."""
    name = role_name(connection)
    limit = connection.scalar(_DUE_CONNECTION_LIMIT, {"name": name})
    statements = [sql.SQL("ALTER ROLE {role} CONNECTION LIMIT {limit}")] if limit else []
    if connection.scalar(_IS_STRANGER, {"name": name}):
        statements.append(sql.SQL("GRANT {role} TO CURRENT_USER"))
    for statement in statements:
        with suppress(psycopg.Error), connection.begin_nested():
            driver(connection).execute(statement.format(role=sql.Identifier(name), limit=limit))


def url(engine: Engine) -> URL:
    provide(engine)
    with engine.connect() as connection:
        name, password = role_name(connection), installation.recall(connection, "reader_password")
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


def _settings_of(connection: Connection, name: str) -> list[str] | None:
    """None if there is no such role."""
    found = text("SELECT coalesce(rolconfig, '{}') FROM pg_roles WHERE rolname = :name")
    return connection.scalar(found, {"name": name})
