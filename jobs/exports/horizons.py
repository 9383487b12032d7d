"""Stored forecasts, each from its own origin, on the horizons of one reference date."""

import calendar
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np

from jobs.steps.forecast.tasks import present_day
from models.forecast.calendar import LONGEST_LAG_DAYS, weeks_later
from models.monthly.months import months_between
from models.periods import Period
from models.quantiles import LEVELS
from models.series import Floats


def last_day_of_data(origins: list[date], period: Period) -> date:
    """A few regions may be days ahead of the rest. One that is weeks ahead has a stray date."""
    limit = present_day(origins) + timedelta(days=7 if period is Period.WEEK else 0)
    return max(origin for origin in origins if origin <= limit)


def common_origin(last_day: date, period: Period, reference: date | None) -> date:
    """Weeks end on the reference date's weekday, or else on Saturday."""
    if period is Period.MONTH:
        return last_day
    weekday = reference.weekday() if reference else calendar.SATURDAY
    return last_day + timedelta(days=(weekday - last_day.weekday()) % 7)


def periods_between(first: date, last: date, period: Period) -> int:
    if period is Period.WEEK:
        return (last - first).days // 7
    return months_between(period.end(first, 0), period.end(last, 0))


def from_origin(stored: Any, origin: date, period: Period, most: int | None) -> Floats | None:
    """A stored forecast's periods after a common origin, as horizons by levels.

    None if it starts too far away. A month that it does not cover is NaN.
    """
    quantiles = np.reshape(stored.quantiles, (-1, len(LEVELS))).astype(float)[:most]
    if period is Period.WEEK:
        lag = (origin - stored.origin_date).days
        is_near = 0 <= lag <= LONGEST_LAG_DAYS
        return weeks_later(quantiles, lag, stored.population) if is_near else None
    steps = np.arange(len(quantiles)) + months_between(stored.origin_date, origin)
    covered = (steps >= 0) & (steps < len(quantiles))
    moved = np.full(quantiles.shape, np.nan)
    moved[covered] = quantiles[steps[covered]]
    return moved if covered.any() else None


def stacked(forecasts: Sequence[Floats]) -> Floats:
    """A region whose last good forecast is older than a setting has fewer horizons."""
    whole = np.full((len(forecasts), max(map(len, forecasts)), len(LEVELS)), np.nan)
    for row, each in zip(whole, forecasts, strict=True):
        row[: len(each)] = each
    return whole
