"""From a feed's values by day to its totals and its counts by day, week and month."""

import numpy as np
from numpy.typing import NDArray

from store.outbreak.values import Days

Floats = NDArray[np.float64]

# 1970-01-01, from which days count, was a Thursday.
FIRST_WEEKDAY = 3
# No day's tally depends on values further after it: two weekly reports.
LOOKAHEAD_DAYS = 14
# Reports on this many days running, a working week, are each of one day.
DAILY_RUN = 5


def usual_period(values: Floats) -> str | None:
    """A week, if most reports are that far apart, give or take a holiday, and none are daily."""
    reports = np.flatnonzero(~np.isnan(values))
    if (reports[DAILY_RUN - 1 :] - reports[: 1 - DAILY_RUN] < DAILY_RUN).any():
        return None
    gaps = np.diff(reports)
    return "week" if 2 * np.count_nonzero(np.abs(gaps - 7) <= 1) > len(gaps) else None


def tally(
    days: Days, is_cumulative: bool, period: str | None, last_weekday: int
) -> dict[str, Floats]:
    """The columns of `current_values`."""
    values = days.values
    reports = np.flatnonzero(~np.isnan(values))
    totals, added = values.copy(), values.copy()
    if is_cumulative:
        added[reports] = np.diff(values[reports], prepend=np.nan)
    else:
        totals[reports] = np.cumsum(values[reports])
    if period:
        return {"totals": totals, f"{period}s": added}

    weeks = np.full(len(values), np.nan)
    if is_cumulative:
        weeks[7:] = totals[7:] - totals[:-7]
    elif len(values) >= 7:
        weeks[6:] = np.convolve(added, np.ones(7), "valid")
    weeks[(days.first + FIRST_WEEKDAY + np.arange(len(values))) % 7 != last_weekday] = np.nan
    weekly = reports[_in_weekly_run(reports)]
    weeks[weekly], added[weekly] = added[weekly], np.nan
    return {"totals": totals, "days": added, "weeks": weeks}


def _in_weekly_run(reports: NDArray[np.intp]) -> NDArray[np.bool_]:
    """A daily series may turn weekly: a report covers a week after one of two such gaps running."""
    is_week = np.concatenate([[False, False], np.diff(reports) == 7, [False]])
    in_run = is_week[1:-1] & (is_week[:-2] | is_week[2:])
    in_run[:1] = in_run[1:2].any()  # The first report has no gap before it.
    return in_run
