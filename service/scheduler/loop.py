"""The service's life, from its start to the signal that stops it."""

import logging
import signal
import threading
from contextlib import suppress
from datetime import UTC, datetime
from queue import Empty, SimpleQueue

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler

from jobs.runs.attempts import Setup
from service.home import Home
from service.scheduler.runner import Runner
from service.scheduler.slots import Slots
from service.scheduler.watch import Watch
from store.database.locks import LockHeld
from store.database.outages import OUTAGES, describe

log = logging.getLogger(__name__)


def check_database(home: Home) -> None:
    """Refuse a database that can never serve, such as a newer one. One that is down may return."""
    engine = home.unmigrated_engine
    try:
        engine.connect().close()
    except OUTAGES as error:
        log.warning("%s. Waiting for it.", describe(error))
    else:
        try:
            home.engine.connect().close()
        except LockHeld as error:
            log.warning("%s Waiting for it.", error)


def run_until_stopped(home: Home) -> None:
    stop = threading.Event()
    # Unlike an event, this queue may be woken by a signal handler in the thread that waits on it.
    wake: SimpleQueue[None] = SimpleQueue()

    def on_signal(*_details: object) -> None:
        stop.set()
        wake.put(None)

    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, on_signal)

    slots, watch = Slots(home.settings.schedule), Watch(home)
    # One run at a time, and one more in the queue. That one serves any slots that are then dropped.
    scheduler = BackgroundScheduler(timezone=UTC, executors={"default": ThreadPoolExecutor(1)})
    logging.getLogger("apscheduler").setLevel(logging.ERROR)
    setup = Setup(home.settings, home.sources())
    job = scheduler.add_job(
        Runner(home, slots, stop, lambda: wake.put(None), setup).take_turn,
        slots,
        next_run_time=datetime.now(UTC),
        max_instances=2,
        misfire_grace_time=None,
    )
    scheduler.start()
    log.info("Serving; the next time in the schedule is %s", slots.after(datetime.now(UTC)))
    try:
        while not stop.is_set():
            watch.look()
            # The scheduler sleeps through a change of the system's clock, or a suspend.
            now = datetime.now(UTC)
            if job.next_run_time > slots.after(now):
                job.modify(next_run_time=now)
            scheduler.wakeup()
            with suppress(Empty):
                wake.get(timeout=home.settings.notify.check_seconds)
    finally:
        stop.set()
        scheduler.shutdown()
    log.info("Stopped")
