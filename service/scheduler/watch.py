"""Look for news, whether or not anything runs, and pass it to the log and the webhook."""

import logging
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from service import health, webhook
from service.home import Home
from service.scheduler.outages import OUTAGES, describe
from store.database.engine import read_only
from store.serving import notices
from store.serving.health import active_alerts
from store.serving.notices import RAISED, RECOVERED, Event, Notice

log = logging.getLogger(__name__)

# A restart of the database between two looks is no outage.
LOOKS_BEFORE_OUTAGE = 2


@dataclass
class Watch:
    home: Home
    _logged: set[str] = field(default_factory=set)
    _failed_looks: int = 0
    _outage: Event | None = None
    """Raised and not yet ended. It alone is kept in memory, as the database cannot keep it."""

    def look(self) -> None:
        try:
            self._log_problems()
            if self.home.settings.notify.webhook:
                self._end_outage()
                self._notice_changes()
                self._send_events()
        except OUTAGES as error:
            log.warning("The database cannot be checked: %s", describe(error))
            self._raise_outage(describe(error))
        else:
            self._failed_looks = 0

    def _log_problems(self) -> None:
        with read_only(self.home.engine) as connection:
            problems = health.problems(connection)
        for problem in problems:
            if problem.key not in self._logged:
                log.warning("%s", problem.message)
        self._logged = {problem.key for problem in problems}

    def _notice_changes(self) -> None:
        with self.home.engine.begin() as connection:
            known = notices.lock_open(connection)
            now = [Notice(**vars(each)) for each in health.findings(connection)]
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

    def _send_events(self) -> None:
        while True:
            with self.home.engine.begin() as connection:
                events = notices.lock_unsent(connection, webhook.MOST_EVENTS)
                if not events or not webhook.post(self.home.settings, events):
                    return
                notices.forget_sent(connection, events)

    def _raise_outage(self, reason: str) -> None:
        self._failed_looks += 1
        if self._outage is None and self._failed_looks >= LOOKS_BEFORE_OUTAGE:
            event = Event(None, datetime.now(UTC), RAISED, "database", "database", reason)
            if webhook.post(self.home.settings, [event]):
                self._outage = event

    def _end_outage(self) -> None:
        if self._outage is not None:
            event = replace(self._outage, noticed_at=datetime.now(UTC), state=RECOVERED)
            if webhook.post(self.home.settings, [event]):
                self._outage = None
