"""Where a region stands: which way its cases are heading, and how far that can be said."""

from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from functools import cached_property
from typing import Any

from sqlalchemy import Row

from service.report.paths import region_path
from store.outbreak.regions import Region
from store.serving.dashboard import Rows

# Below this many cases a week, chance alone moves a count by a third.
FEW_CASES = 10
# A change smaller than this is within what holidays and late reports do to a week.
LEVEL_SHARE = 0.05
# A region that is this far behind the others says nothing about the week that they forecast.
LEFT_BEHIND = timedelta(days=14)


class Trend(StrEnum):
    RISING = "rising"
    GREW = "grew"
    """The forecast is unclear, which must not hide a rise that is already in the reports."""
    UNCLEAR = "unclear"
    LEVEL = "level"
    FALLING = "falling"
    FEW = "few"
    UNKNOWN = "unknown"


def judge(last_week: float, lower_50: float, median: float, upper_50: float) -> Trend:
    """Rising or falling is said only where the forecast gives it three chances in four."""
    if max(last_week, median) < FEW_CASES:
        return Trend.FEW
    low, high = last_week * (1 - LEVEL_SHARE), last_week * (1 + LEVEL_SHARE)
    if lower_50 > last_week and median > high:
        return Trend.RISING
    if upper_50 < last_week and median < low:
        return Trend.FALLING
    return Trend.LEVEL if low <= lower_50 and upper_50 <= high else Trend.UNCLEAR


def has_grown(growth: Row[Any]) -> bool:
    """Whether the latest week rose by more than chance and more than noise in reporting."""
    return (growth.rt_lower_95 or 0) > 1 and (growth.weekly_change or 0) > 2 * LEVEL_SHARE


@dataclass(frozen=True)
class RegionStanding:
    region: Region
    freshness: Row[Any]
    forecast: Rows
    """Its rows of latest_forecast, by horizon."""
    newest_date: date
    """The last day with cases in any region."""
    growth: Row[Any] | None = None
    """Its latest row of reproduction, which is slow to read and matters only if it is unclear."""

    @property
    def path(self) -> str:
        return region_path(self.region.id)

    @property
    def today(self) -> date:
        return self.freshness.last_date + timedelta(days=self.freshness.age_days)

    @cached_property
    def weeks(self) -> Rows:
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
    def weeks_end(self) -> date:
        """Where the charts' last reported week ends, so that it meets the forecast's first."""
        return self.weeks[0].origin_date if self.next_week else self.freshness.last_date

    @property
    def age_days(self) -> int:
        return (self.today - self.last_report).days

    @property
    def has_stopped(self) -> bool:
        is_silent = any(row.status == "stopped_reporting" for row in self.forecast)
        return is_silent or self.newest_date - self.freshness.last_date > LEFT_BEHIND

    @cached_property
    def next_week(self) -> Row[Any] | None:
        """None unless there is a forecast that can be stated without a warning."""
        return None if self.has_failed or self.has_stopped or not self.weeks else self.weeks[0]

    @property
    def is_past(self) -> bool:
        """Whether the week after the last report is already over."""
        return self.age_days > 7

    @cached_property
    def trend(self) -> Trend:
        week = self.next_week
        if week is None:
            return Trend.UNKNOWN
        trend = judge(week.last_week_cases, week.lower_50, week.median, week.upper_50)
        if trend == Trend.UNCLEAR and self.growth and has_grown(self.growth):
            return Trend.GREW
        return trend

    @property
    def per_100k(self) -> float | None:
        if self.next_week is None or not self.region.population:
            return None
        return self.next_week.median / self.region.population * 100_000

    @property
    def urgency(self) -> tuple[bool, float, str]:
        """Sorts rising and growing regions first, then by the cases expected."""
        expected = self.next_week.median if self.next_week else -1
        return self.trend not in (Trend.RISING, Trend.GREW), -expected, self.region.label
