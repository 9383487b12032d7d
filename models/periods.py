"""The periods that forecasts are made for, and where each horizon lies on the calendar."""

from calendar import monthrange
from datetime import date, timedelta
from enum import StrEnum

DAY = timedelta(days=1)


class Period(StrEnum):
    WEEK = "week"
    MONTH = "month"

    def end(self, origin: date, horizon: int) -> date:
        """Weeks count from the origin, and months from the last one that had ended by then."""
        if self is Period.WEEK:
            return origin + timedelta(weeks=horizon)
        following = origin + DAY
        year, month = divmod(12 * following.year + following.month - 2 + horizon, 12)
        return date(year, month + 1, monthrange(year, month + 1)[1])

    def start(self, end: date) -> date:
        return self.end(end, -1) + DAY
