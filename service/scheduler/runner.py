"""See to it that the latest time in the schedule gets its run."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial

from jobs.errors import WrongCall
from jobs.runs import attempts
from jobs.runs.attempts import Ending
from jobs.runs.run import Attempt
from service.home import Home
from service.scheduler.child import supervise
from service.scheduler.slots import Slots
from service.scheduler.troubles import report_trouble
from service.settings import load_settings
from store.database.outages import OUTAGES, describe

log = logging.getLogger(__name__)

WAITING = "service:waiting"
LOOK_AGAIN_SECONDS = 1
# The longest pause while the database is away, and between runs that keep dying.
OUTAGE_SECONDS = 30
CRASH_SECONDS = 600
# The server takes about a second to notice that a killed run's lock is free.
RECORD_TRIES, RECORD_SECONDS = 15, 0.2
# After a run, its alerts and first readers have the machine for this long before the track record.
REST_SECONDS = 20


@dataclass
class Runner:
    home: Home
    slots: Slots
    stop: threading.Event
    after_attempt: Callable[[], None]
    untried: attempts.Setup | None
    """Until the first plan. Later runs read the settings afresh, and may differ from these."""

    def take_turn(self) -> None:
        """The run, and then the track record until the next run, after which it goes on."""
        next_slot = self.slots.after(datetime.now(UTC))
        self.catch_up()
        spare = (next_slot - datetime.now(UTC)).total_seconds() - REST_SECONDS
        settings = self.home.settings
        if settings.track_record.origins and spare > 0 and not self.stop.wait(REST_SECONDS):
            limit = min(spare, settings.schedule.time_limit_seconds)
            try:
                supervise(self.home.folder, None, limit, self.stop, lambda: None)
            except OSError as error:
                log.warning("The track record has to wait: %s", describe(error))

    def catch_up(self) -> None:
        """Return once the latest slot is done or given up. It stands for all missed before it."""
        options, setbacks = self.home.settings.schedule, 0
        busy_since: float | None = None
        while not self.stop.is_set():
            slot = self.slots.latest(datetime.now(UTC))
            try:
                attempts.end_overdue(self.home.engine, options.time_limit_seconds)
                plan = attempts.plan(
                    self.home.engine, slot, options.retries, options.retry_seconds, self.untried
                )
                self.untried, busy_since = None, None
                if plan is None or plan.wait_seconds > 0:
                    self._report(None)
                if plan is None:
                    return
                if plan.wait_seconds > 0:
                    self._pause(min(plan.wait_seconds, OUTAGE_SECONDS))
                elif self._make(plan.attempt):
                    setbacks = 0
                else:
                    self._pause(min(2**setbacks, CRASH_SECONDS))
                    setbacks += 1
            except attempts.Busy as busy:
                if busy_since is None:
                    log.info("Waiting for another process's run to end. %s", busy)
                    busy_since = time.monotonic()
                if time.monotonic() - busy_since > options.wait_seconds:
                    self._report(str(busy))
                self._pause(LOOK_AGAIN_SECONDS)
            except Exception as error:
                is_bug = not isinstance(error, OUTAGES)
                log.warning("The run has to wait: %s", describe(error), exc_info=is_bug)
                self._report(describe(error))
                self._pause(min(2**setbacks, OUTAGE_SECONDS))
                setbacks += 1

    def _report(self, cause: str | None) -> None:
        report_trouble(self.home, WAITING, cause and f"The service cannot make its run. {cause}")

    def _pause(self, seconds: float) -> None:
        """Never past the next slot."""
        now = datetime.now(UTC)
        self.stop.wait(min(seconds, (self.slots.after(now) - now).total_seconds()))

    def _make(self, attempt: Attempt) -> bool:
        """False if it was interrupted."""
        log.info("Starting the run for %s, attempt %d", attempt.slot.isoformat(), attempt.number)
        try:
            load_settings(self.home.folder)
        except WrongCall as error:
            ending: Ending | None = Ending("failed", str(error))
        else:
            limit = self.home.settings.schedule.time_limit_seconds
            began = partial(self._report, None)
            ending = supervise(self.home.folder, attempt, limit, self.stop, began)
        if ending is not None:
            self._record(attempt, ending)
        self._report(None)
        self.after_attempt()
        return ending is None or ending.status == "failed"

    def _record(self, attempt: Attempt, ending: Ending) -> None:
        """If the lock stays taken, its new holder has marked the run as interrupted."""
        for _ in range(RECORD_TRIES):
            try:
                return attempts.record_end(self.home.engine, attempt, ending)
            except attempts.Busy:
                time.sleep(RECORD_SECONDS)
        return None
