"""Locks that end with their transaction, so that they survive neither a crash nor a pooler.

Any role can take an advisory lock. So each of these is a lock on an empty view, in a schema that
only the owner may enter, and which migrations and restores leave alone. The first release used
advisory locks alone. They are taken as well, and waited for if their holder can write.
"""

import logging
import os
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from enum import IntEnum

import psycopg
from sqlalchemy import Connection, Engine, func, select, text
from sqlalchemy.exc import DataError

from store.database import sessions
from store.database.engine import driver, lift_time_limits
from store.errors import DatabaseProblem

log = logging.getLogger(__name__)

# "wave" in ASCII, to keep clear of other programs' advisory locks.
NAMESPACE = 0x77617665
SCHEMA = "wavecast_locks"
PATIENCE_SECONDS = 600
POLL_SECONDS = 0.2

_HOLDS = """
    l.relation = to_regclass(:view) AND l.mode = 'ExclusiveLock'
    OR l.locktype = 'advisory' AND l.classid = :namespace AND l.objid = :number AND l.objsubid = 2
        AND (a.usename = current_user
            OR has_schema_privilege(a.usesysid, to_regnamespace('store')::oid, 'CREATE'))
"""


class Lock(IntEnum):
    SCHEMA = 1
    RUN = 2
    LOAD = 3

    @property
    def view(self) -> str:
        return f"{SCHEMA}.{self.name.lower()}"


class LockHeld(DatabaseProblem):
    """The wait for another session has reached its limit."""


def set_patience(engine: Engine, seconds: float) -> None:
    engine.update_execution_options(patience_seconds=seconds)


def patience(connection: Connection) -> float:
    return float(connection.get_execution_options().get("patience_seconds", PATIENCE_SECONDS))


def take(connection: Connection, lock: Lock, unless: Callable[[], bool] = bool) -> bool:
    """Wait for the lock, and hold it until the transaction ends. False if `unless` came true."""
    lift_time_limits(connection)
    deadline, has_said = time.monotonic() + patience(connection), False
    while not try_to_take(connection, lock):
        if unless():
            return False
        held = f"The {lock.name.lower()} lock is held by {holder(connection, lock) or 'another'}."
        if time.monotonic() > deadline:
            raise LockHeld(
                f"{held} Waiting ended after {patience(connection):g} s (setting: wait_seconds). "
                "Try again later, or end that process."
            )
        if not has_said:
            log.info("Waiting for another wavecast process. %s", held)
            has_said = True
        time.sleep(POLL_SECONDS)
    _announce(connection)
    return True


def take_all(connection: Connection) -> None:
    """In the order of a run, which loads while it holds its own lock."""
    for lock in (Lock.RUN, Lock.LOAD, Lock.SCHEMA):
        take(connection, lock)


def try_to_take(connection: Connection, lock: Lock) -> bool:
    # First, and not by to_regclass: a transaction goes on missing a name that it has missed once.
    if not connection.scalar(text(f"SELECT true FROM pg_namespace WHERE nspname = '{SCHEMA}'")):
        _create_views(connection.engine)
    if holder(connection, lock):
        return False
    with suppress(psycopg.errors.LockNotAvailable), connection.begin_nested() as attempt:
        driver(connection).execute(f"LOCK {lock.view} IN EXCLUSIVE MODE NOWAIT".encode())
        advisory = func.pg_try_advisory_xact_lock(NAMESPACE, lock.value)
        if connection.scalar(select(advisory)) or not holder(connection, lock):
            return True
        attempt.rollback()
    return False


def holder(connection: Connection, lock: Lock) -> sessions.Session | None:
    """Another session that holds the lock."""
    key = {"view": lock.view, "namespace": NAMESPACE, "number": lock.value}
    return next(iter(sessions.holding(connection, _HOLDS, **key)), None)


def _create_views(engine: Engine) -> None:
    views = "".join(f"CREATE OR REPLACE VIEW {lock.view} AS SELECT;" for lock in Lock)
    # Another process may be first.
    taken = (psycopg.errors.UniqueViolation, psycopg.errors.DuplicateSchema)
    with suppress(*taken), engine.begin() as connection:
        driver(connection).execute(f"CREATE SCHEMA {SCHEMA}; {views}".encode())


def _announce(connection: Connection) -> None:
    """Say who holds the lock, and have the server let go of it soon after this process is gone."""
    name = f"wavecast, process {os.getpid()} on {socket.gethostname()}"
    connection.execute(select(func.set_config("application_name", name[:63], True)))
    # A machine that loses power closes no connection; the default would notice after two hours.
    connection.execute(text("SET LOCAL tcp_keepalives_idle = 60"))
    # Notices a killed client in the middle of a query. Servers on some systems refuse it.
    with suppress(DataError), connection.begin_nested():
        connection.execute(text("SET LOCAL client_connection_check_interval = '1s'"))
