"""Have the tables and views to oneself, for an upgrade or a restore.

While a session waits for such a lock, every new reader queues behind it. So all the locks are asked
for before any work is done, in short tries with pauses between them.
"""

import logging
import time

import psycopg
from sqlalchemy import Connection, text

from store.database import locks, reader, sessions
from store.database.engine import driver

log = logging.getLogger(__name__)

# Under the server's deadlock_timeout of 1 s, so that in a deadlock this side gives way.
TRY_MILLISECONDS = 500
PAUSE_SECONDS = 1.5
# The read-only role gets this long to finish, and any other the longer time.
GRACE_SECONDS, LIMIT_SECONDS = 15, 60

_OURS = """
    FROM pg_class WHERE relkind IN ('r', 'v') AND pg_has_role(relowner, 'USAGE')
        AND relnamespace IN (to_regnamespace('analytics'), to_regnamespace('store'))
"""
# This takes the lock and changes nothing. LOCK on a view would also lock the catalogs behind it.
_STATEMENTS = text(f"""
    SELECT format('ALTER TABLE %s OWNER TO %s', oid::regclass, relowner::regrole) {_OURS}
    ORDER BY relkind DESC, oid DESC
""")


def shut_out_readers(connection: Connection) -> None:
    """Until the transaction ends."""
    began, has_said = time.monotonic(), False
    limit = min(LIMIT_SECONDS, locks.patience(connection))
    while not _try(connection):
        waited = time.monotonic() - began
        in_the_way = sessions.holding(connection, f"l.relation IN (SELECT oid {_OURS})")
        named = "; ".join(map(str, in_the_way[:3])) or "other sessions"
        has_ended_any = waited > min(GRACE_SECONDS, limit / 2) and _end_readers(
            connection, in_the_way
        )
        if waited > limit + has_ended_any * GRACE_SECONDS:
            raise locks.LockHeld(
                f"The tables cannot be changed while they are read by {named}. Nothing was "
                "changed. End that transaction, and try again."
            )
        if not has_said:
            log.info("Waiting to change the tables, which are read by %s", named)
            has_said = True
        if not has_ended_any:
            time.sleep(min(PAUSE_SECONDS, limit / 4))
    # For what those locks do not cover, such as a view of another owner's.
    connection.execute(text(f"SET LOCAL lock_timeout = '{GRACE_SECONDS}s'"))


def _try(connection: Connection) -> bool:
    statements = [
        f"SET LOCAL lock_timeout = {TRY_MILLISECONDS}",
        *connection.scalars(_STATEMENTS),
    ]
    try:
        with connection.begin_nested():
            driver(connection).execute(";".join(statements).encode())
    except (psycopg.errors.LockNotAvailable, psycopg.errors.DeadlockDetected):
        return False
    return True


def _end_readers(connection: Connection, in_the_way: list[sessions.Session]) -> bool:
    name = reader.role_name(connection)
    reader.confine(connection)
    ended = [each for each in in_the_way if each.role == name and sessions.end(connection, each)]
    for session in ended:
        log.warning("Ended the open transaction of %s, which held up the change", session)
    return bool(ended)
