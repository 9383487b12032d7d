"""The record of runs. Only the holder of the run lock writes to it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, Row, func, insert, select, update

from store.database import locks
from store.tables.runs import runs

DAILY = "run"
"""The name of the main job."""
DIED = "It ended without finishing, and published nothing."


@dataclass(frozen=True)
class Opening:
    job: str
    program_version: str
    settings: dict[str, Any]
    as_of: date | None
    scheduled_for: datetime | None


@dataclass(frozen=True)
class Closing:
    status: str
    data_version: str | None = None
    observations_added: int = 0
    results_computed: int = 0
    results_reused: int = 0
    results_failed: int = 0
    summary: str | None = None
    error: str | None = None


def take_lock(connection: Connection) -> None:
    locks.take(connection, locks.Lock.RUN)


def try_lock(connection: Connection) -> bool:
    return locks.try_to_take(connection, locks.Lock.RUN)


def mark_dead(connection: Connection) -> None:
    """A run that is still marked running has lost the lock, and so is dead."""
    connection.execute(
        update(runs).where(runs.c.status == "running").values(status="interrupted", error=DIED)
    )


def begin(connection: Connection, opening: Opening) -> int:
    mark_dead(connection)
    row = insert(runs).values(status="running", started_at=func.now(), **asdict(opening))
    return connection.execute(row.returning(runs.c.run_id)).scalar_one()


def finish(connection: Connection, run_id: int, closing: Closing) -> None:
    connection.execute(
        update(runs)
        .where(runs.c.run_id == run_id)
        .values(finished_at=func.clock_timestamp(), **asdict(closing))
    )


def is_repeat(connection: Connection, opening: Opening, data_version: str) -> bool:
    """Whether the results already stand for this program, these settings and these data."""
    last = connection.execute(
        select(runs)
        .where(runs.c.data_version.is_not(None), runs.c.job != "ingest")
        .where(runs.c.as_of.is_not_distinct_from(opening.as_of))
        .order_by(runs.c.run_id.desc())
        .limit(1)
    ).first()
    return last is not None and (
        (last.job, last.program_version, last.settings, last.data_version, last.results_failed)
        == (opening.job, opening.program_version, opening.settings, data_version, 0)
    )


def attempts(connection: Connection, slot: datetime) -> Sequence[Any]:
    """The runs for one time in the schedule, oldest first, with the `age` of their ends."""
    age = (func.clock_timestamp() - runs.c.finished_at).label("age")
    query = select(runs.c.run_id, runs.c.status, runs.c.settings, age).filter_by(scheduled_for=slot)
    return connection.execute(query.order_by(runs.c.run_id)).all()


def latest_daily(connection: Connection) -> Sequence[Row[Any]]:
    """The last two runs of the main job on the latest data, newest first."""
    query = select(runs).where(runs.c.job == DAILY, runs.c.as_of.is_(None))
    return connection.execute(query.order_by(runs.c.run_id.desc()).limit(2)).all()


def is_dead(connection: Connection, run_id: int) -> bool:
    """Whether a run that is marked running has been killed."""
    if locks.holder(connection, locks.Lock.RUN):
        return False
    # It may have finished since the caller's snapshot, which only another connection can see.
    with connection.engine.connect() as present:
        return present.scalar(select(runs.c.status).filter_by(run_id=run_id)) == "running"
