"""Where a region stands: which way its count is heading, and how far that can be said."""

from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from functools import cached_property
from typing import Any

from sqlalchemy import Row

from models.periods import Period
from service.report.subject import Subject
from store.outbreak.regions import Region
from store.serving.dashboard import Rows

# Below a count of this, chance alone moves it by a third.
FEW = 10
# A change smaller than this is within what holidays and late reports do to a week.
LEVEL_SHARE = 0.05
# At even chances, a 50% interval this close to the latest count still says "much the same".
STEADY_SHARE = 0.25
# The chances at which a direction is stated, and at which it is only suggested.
LIKELY, LEANING = 0.75, 0.6
# A region this many periods behind the others says nothing about the one that they forecast.
LEFT_BEHIND = 2


class Trend(StrEnum):
    RISING = "rising"
    MAY_RISE = "may-rise"
    UNCLEAR = "unclear"
    LEVEL = "level"
    MAY_FALL = "may-fall"
    FALLING = "falling"
    FEW = "few"
    UNKNOWN = "unknown"

    @property
    def rank(self) -> int:
        return list(Trend).index(self)


UPWARD = (Trend.RISING, Trend.MAY_RISE)


def judge(forecast: Row[Any]) -> Trend:
    """The one rule for every label, list and map, from a row of analytics.forecasts."""
    # Rounded as the pages show it, so that a label and the chance beside it agree.
    last, chance = forecast.last_count, round(forecast.chance_of_rise, 2)
    if max(last, forecast.median) < FEW:
        return Trend.FEW
    if abs(forecast.median - last) > LEVEL_SHARE * last:
        if chance >= LEANING:
            return Trend.RISING if chance >= LIKELY else Trend.MAY_RISE
        if chance <= 1 - LEANING:
            return Trend.FALLING if chance <= 1 - LIKELY else Trend.MAY_FALL
    furthest = max(forecast.upper_50 - last, last - forecast.lower_50)
    return Trend.LEVEL if furthest <= STEADY_SHARE * last else Trend.UNCLEAR


@dataclass(frozen=True)
class RegionStanding:
    region: Region
    subject: Subject
    path: str
    freshness: Row[Any]
    forecast: Rows
    """Its rows of analytics.forecasts, by horizon."""
    newest_date: date
    """The count's last day in any region."""
    growth: Row[Any] | None = None
    """Its latest row of reproduction, which is slow to read, unless it has no trend or falls."""
    nowcasts: Rows = ()
    """By horizon, up to 0. There are none if its reports are complete on arrival."""

    @property
    def today(self) -> date:
        return self.freshness.last_date + timedelta(days=self.freshness.age_days)

    @cached_property
    def ahead(self) -> Rows:
        return [row for row in self.forecast if row.median is not None]

    @property
    def has_failed(self) -> bool:
        return any(row.status == "failed" for row in self.forecast)

    @property
    def last_report(self) -> date:
        """Rows that merely repeat a total are no reports, and the forecast starts before them."""
        if self.forecast and self.forecast[0].origin_date and not self.has_failed:
            return min(self.forecast[0].origin_date, self.freshness.last_date)
        return self.freshness.last_date

    @property
    def chart_end(self) -> date:
        """Where the charts' last reported period ends, so that it meets the forecast's first."""
        return self.ahead[0].origin_date if self.upcoming else self.freshness.last_date

    @property
    def age_days(self) -> int:
        return (self.today - self.last_report).days

    @property
    def has_stopped(self) -> bool:
        is_silent = any(row.status == "stopped_reporting" for row in self.forecast)
        overdue = self.subject.period.end(self.freshness.last_date, LEFT_BEHIND)
        return is_silent or self.newest_date > overdue

    @cached_property
    def upcoming(self) -> Row[Any] | None:
        """None unless there is a forecast that can be stated without a warning."""
        return None if self.has_failed or self.has_stopped or not self.ahead else self.ahead[0]

    @property
    def shown(self) -> Rows:
        return self.ahead if self.upcoming else []

    @property
    def status(self) -> str:
        if self.has_stopped:
            return "stopped_reporting"
        return self.forecast[0].status if self.forecast else "not_run"

    @property
    def is_past(self) -> bool:
        """Whether the period after the last report is already over."""
        return self.subject.period.end(self.last_report, 1) < self.today

    @property
    def is_old(self) -> bool:
        """A month takes as long again to compile, so fresh months are often past."""
        periods = 2 if self.subject.period is Period.MONTH else 1
        return self.subject.period.end(self.last_report, periods) < self.today

    @cached_property
    def trend(self) -> Trend:
        return judge(self.upcoming) if self.upcoming else Trend.UNKNOWN

    @property
    def grew_by(self) -> float | None:
        """The latest week's rise, if it was more than chance and more than noise in reporting."""
        if self.growth is None or (self.growth.rt_lower_95 or 0) <= 1:
            return None
        change = self.growth.weekly_change or 0
        return change if change > 2 * LEVEL_SHARE else None

    @property
    def per_100k(self) -> float | None:
        return self.upcoming.per_100k if self.upcoming else None

    @property
    def urgency(self) -> tuple[int, float, str]:
        """Sorts rising regions first, then those that may rise, each by the count expected."""
        rank = UPWARD.index(self.trend) if self.trend in UPWARD else len(UPWARD)
        return rank, -(self.upcoming.median if self.upcoming else -1), self.region.label
