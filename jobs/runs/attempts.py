"""Decide from the record of runs whether a time in the schedule still needs one."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Engine

from jobs.ingest import arrivals
from jobs.options import Options
from jobs.options.sources import Source
from jobs.runs.fingerprints import program_version
from jobs.runs.run import Attempt
from store.database import locks, schema, sessions
from store.ingest import releases
from store.runs import runs

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Plan:
    attempt: Attempt
    wait_seconds: float
    """How long until it may begin; 0 or less is now."""


@dataclass(frozen=True)
class Ending:
    """How an attempt ended that may not have recorded its own end."""

    status: str
    reason: str


STOPPED = Ending("interrupted", "The service was stopped.")


class Busy(Exception):
    """A run is under way, so the record is not final."""


@dataclass(frozen=True)
class Setup:
    """What a service has been started with."""

    options: Options
    sources: Sequence[Source]


def plan(
    engine: Engine, slot: datetime, retries: int, retry_seconds: float, setup: Setup | None = None
) -> Plan | None:
    """None once the slot is done or given up. Interruptions do not use up its retries.

    A `setup` that the slot's last run did not have gets another at once.
    """
    with engine.begin() as connection:
        schema.revision(connection)
        _take_turn(connection)
        runs.mark_dead(connection)
        made = runs.attempts(connection, slot)
        if made and setup and _is_new(connection, setup, made[-1].settings):
            return Plan(Attempt(slot, len(made) + 1), 0)
    statuses = [each.status for each in made]
    failures = statuses.count("failed")
    if statuses[-1:] == ["succeeded"] or failures > retries:
        return None
    wait = 0.0
    if statuses[-1:] == ["failed"]:
        wait = retry_seconds * 2 ** (failures - 1) - made[-1].age.total_seconds()
    return Plan(Attempt(slot, len(made) + 1), wait)


def _take_turn(connection: Connection) -> None:
    if not runs.try_lock(connection):
        holder = locks.holder(connection, locks.Lock.RUN)
        raise Busy(f"The run lock is held by {holder or 'another process'}.")


def end_overdue(engine: Engine, limit_seconds: float) -> None:
    """End whatever has kept runs out for longer than a run may take, such as a hung manual run."""
    with engine.connect() as connection:
        for lock in locks.Lock:
            holder = locks.holder(connection, lock)
            if holder and holder.seconds > limit_seconds and sessions.end(connection, holder):
                log.warning("Ended %s: it held the %s lock too long", holder, lock.name.lower())


def _is_new(connection: Connection, setup: Setup, recorded: dict[str, Any]) -> bool:
    def was_tried(source: Source) -> bool:
        keys = (arrivals.blank_origin(file).origin_key for file in arrivals.single_files(source))
        return any(releases.origin(connection, key) for key in keys)

    return setup.options.recorded() != recorded or not all(map(was_tried, setup.sources))


def record_end(engine: Engine, attempt: Attempt, ending: Ending) -> None:
    """Close the record of an attempt that could not do so itself, or never opened one."""
    with engine.begin() as connection:
        _take_turn(connection)
        made = runs.attempts(connection, attempt.slot)[attempt.number - 1 :]
        if not made and ending != STOPPED:
            opening = runs.Opening(runs.DAILY, program_version(), {}, None, attempt.slot)
            run_id = runs.begin(connection, opening)
        elif made and made[0].age is None:
            run_id = made[0].run_id
        else:
            return
        runs.finish(connection, run_id, runs.Closing(ending.status, error=ending.reason))
    log.warning("Run %d did not finish. %s", run_id, ending.reason)
