"""Other connections to this database: who holds a lock, and ending one that is in the way."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, func, select, text
from sqlalchemy.exc import ProgrammingError

_HOLDING = """
    SELECT a.pid, a.usename, a.application_name, host(a.client_addr),
        coalesce(
            extract(epoch FROM clock_timestamp() - coalesce(a.xact_start, a.state_change)), 0
        )::float8 AS seconds
    FROM pg_stat_activity a
    WHERE a.pid <> pg_backend_pid() AND a.usename IS NOT NULL AND a.pid IN (
        SELECT l.pid FROM pg_locks l JOIN pg_database d ON d.oid = l.database
        WHERE d.datname = current_database() AND l.granted AND ({condition})
    )
    ORDER BY seconds DESC
"""


@dataclass(frozen=True)
class Session:
    pid: int
    role: str
    application: str
    address: str | None
    seconds: float
    """The age of its transaction; 0 where the server does not show it to this role."""

    def __str__(self) -> str:
        age = f"{self.seconds:.0f} s" if self.seconds < 120 else f"{self.seconds / 60:.0f} min"
        facts = [f"role {self.role}", f"PostgreSQL process {self.pid}"]
        facts += [f"from {self.address}"] if self.address else []
        facts += [f"for {age}"] if self.seconds else []
        return f"{self.application or 'an unnamed program'} ({', '.join(facts)})"


def holding(connection: Connection, condition: str, **parameters: Any) -> list[Session]:
    """The oldest first. `condition` is SQL on their locks `l` and their activity `a`."""
    # Otherwise a transaction goes on seeing the sessions that it saw first.
    connection.execute(select(func.pg_stat_clear_snapshot()))
    rows = connection.execute(text(_HOLDING.format(condition=condition)), parameters)
    return [Session(*row) for row in rows]


def end(connection: Connection, session: Session) -> bool:
    """Its transaction is rolled back. False if this role may not end it."""
    try:
        with connection.begin_nested():
            return bool(connection.scalar(select(func.pg_terminate_backend(session.pid, 1000))))
    except ProgrammingError:
        return False
