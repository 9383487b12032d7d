"""Locks that end with their transaction, so that they survive neither a crash nor a pooler."""

import logging
from enum import IntEnum

from sqlalchemy import Connection, func, select, text

log = logging.getLogger(__name__)

# "wave" in ASCII, to keep clear of other programs' advisory locks.
NAMESPACE = 0x77617665


class Lock(IntEnum):
    SCHEMA = 1
    RUN = 2
    LOAD = 3


def take(connection: Connection, lock: Lock) -> None:
    """Wait for the lock, and hold it until the transaction ends."""
    # The holder computes for minutes between statements, whatever limits the server sets.
    for limit in ("statement_timeout", "lock_timeout", "idle_in_transaction_session_timeout"):
        connection.execute(text(f"SET LOCAL {limit} = 0"))
    if not connection.scalar(select(func.pg_try_advisory_xact_lock(NAMESPACE, lock.value))):
        log.info("Waiting for another wavecast process to finish its %s", lock.name.lower())
        connection.execute(select(func.pg_advisory_xact_lock(NAMESPACE, lock.value)))
