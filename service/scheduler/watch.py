"""Look for news, whether or not anything runs, and pass it to the log and the destinations."""

import logging
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from service import health
from service.home import Home
from service.notify.destinations import Destination, destinations
from service.notify.message import NotTaken
from service.scheduler.troubles import report_trouble
from store.database.engine import read_only
from store.database.outages import OUTAGES, describe
from store.serving import notices
from store.serving.health import active_alerts
from store.serving.notices import RAISED, RECOVERED, Event, Notice

log = logging.getLogger(__name__)

# A restart of the database between two looks is no outage.
LOOKS_BEFORE_OUTAGE = 2
MOST_EVENTS = 1000
UNDELIVERED = "notify:undelivered"


@dataclass
class Watch:
    home: Home
    _logged: set[str] = field(default_factory=set)
    _failed_looks: int = 0
    _outages: dict[Destination, Event] = field(default_factory=dict)
    """Raised and not yet ended. They alone are kept in memory, as the database cannot keep them."""

    def look(self) -> None:
        targets = destinations(self.home.settings)
        try:
            self._log_problems()
            if targets:
                self._end_outage()
                self._notice_changes()
            self._send_events(targets)
        except OUTAGES as error:
            log.warning("The database cannot be checked: %s", describe(error))
            self._raise_outage(targets, describe(error))
        except Exception:
            log.exception("The look for news failed, and will be made again")
        else:
            self._failed_looks = 0

    def _log_problems(self) -> None:
        with read_only(self.home.engine) as connection:
            problems = health.problems(connection, self.home)
        for problem in problems:
            if problem.key not in self._logged:
                log.warning("%s", problem.message)
        self._logged = {problem.key for problem in problems}

    def _notice_changes(self) -> None:
        with self.home.engine.begin() as connection:
            known = notices.lock_open(connection)
            found = health.findings(connection, self.home)
            now = [Notice(**vars(each)) for each in found if each.key != UNDELIVERED]
            now += [
                Notice(f"alert:{each.alert_id}", "alert", each.message)
                for each in active_alerts(connection)
            ]
            keys = {notice.key for notice in now}
            # A late region has not recovered when its whole source turns late.
            wholes = tuple(f"{each.key}/" for each in now if each.kind == "late_source")
            notices.close(
                connection,
                [key for key in known if key not in keys and not key.startswith(wholes)],
            )
            notices.open_new(connection, [notice for notice in now if notice.key not in known])

    def _send_events(self, targets: list[Destination]) -> None:
        """One that is down holds up no other, and is a problem until it has caught up."""
        causes = []
        for destination in targets:
            try:
                while self._send_batch(destination):
                    pass
            except NotTaken as cause:
                causes.append(f"{destination.name} does not take its messages ({cause}).")
        message = " ".join([*causes, "They are kept; `wavecast notify` sends a test."])
        if causes and self.home.troubles.get(UNDELIVERED) != message:
            log.warning("%s", message)
            self._logged.add(UNDELIVERED)
        report_trouble(self.home, UNDELIVERED, message if causes else None)
        if targets:
            with self.home.engine.begin() as connection:
                notices.forget_sent(connection, [each.key for each in targets])

    def _send_batch(self, destination: Destination) -> bool:
        with self.home.engine.begin() as connection:
            events = notices.lock_unsent(connection, destination.key, MOST_EVENTS)
            if events:
                destination.send(events)
                notices.mark_sent(connection, destination.key, events)
        return bool(events)

    def _raise_outage(self, targets: list[Destination], reason: str) -> None:
        self._failed_looks += 1
        event = Event(None, datetime.now(UTC), RAISED, "database", "database", reason)
        for destination in targets if self._failed_looks >= LOOKS_BEFORE_OUTAGE else ():
            if destination not in self._outages and _tell(destination, event):
                self._outages[destination] = event

    def _end_outage(self) -> None:
        for destination, event in list(self._outages.items()):
            if _tell(destination, replace(event, noticed_at=datetime.now(UTC), state=RECOVERED)):
                del self._outages[destination]


def _tell(destination: Destination, event: Event) -> bool:
    try:
        destination.send([event])
    except NotTaken as cause:
        log.warning("%s was not told of the database (%s)", destination.name, cause)
        return False
    return True
