"""The counts that forecasts are scored against: as reported, for periods that are fully known."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

from models.periods import Period
from models.series import Counts, Series

# Days between two reports, up to which a week's count is still taken as known.
LONGEST_GAP_DAYS = 7
LONGEST_MONTH_DAYS = 31


def period_truth(counts: Counts, unsettled_from: date | None = None) -> Series:
    """The count of the week or month that ends on each day; NaN if unknown, negative or growing."""
    truth = monthly_truth(counts) if counts.period is Period.MONTH else weekly_truth(counts)
    if unsettled_from:
        # A week that ends between two reports takes a part of the later one.
        settled = np.flatnonzero(np.isfinite(counts.reported.values[: truth.index(unsettled_from)]))
        truth.values[settled.max(initial=-1) + 1 :] = np.nan
    return truth


def weekly_truth(counts: Counts) -> Series:
    """A week is unknown if it starts or ends inside a long gap, or lacks a day of new counts."""
    total = counts.total()
    reports = np.flatnonzero(np.isfinite(total.values))
    days = np.arange(len(total))
    gaps = (
        reports[np.searchsorted(reports, days)] - reports[reports.searchsorted(days, "right") - 1]
    )
    bridged = np.where(gaps <= LONGEST_GAP_DAYS, total.interpolated().values, np.nan)
    is_lost = np.zeros(len(total), bool)
    if not counts.is_cumulative:
        absent = np.isnan(total.values)
        is_lost = absent & ((gaps > LONGEST_GAP_DAYS) | ~_is_habit(absent))
        # The report after a lost day holds nothing of that day.
        bridged = np.where(
            is_lost & np.isfinite(bridged), np.nancumsum(counts.new().values), bridged
        )
    lost, weeks = np.cumsum(is_lost), np.full(len(total), np.nan)
    weeks[7:] = np.where(lost[7:] > lost[:-7], np.nan, bridged[7:] - bridged[:-7])
    return Series(total.start, np.where(weeks >= 0, weeks, np.nan))


def monthly_truth(counts: Counts) -> Series:
    """After a missing total, the next month's change is not that month's alone."""
    new = counts.new().values.copy()
    if counts.is_cumulative:
        reports = np.flatnonzero(np.isfinite(counts.reported.values))
        new[reports[1:][np.diff(reports) > LONGEST_MONTH_DAYS]] = np.nan
    return Series(counts.reported.start, np.where(new >= 0, new, np.nan))


def _is_habit(absent: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Whether a weekday has no row in most weeks nearby, so that the next report covers it."""
    padded = np.pad(absent.astype(float), 14, constant_values=np.nan)
    nearby = np.array([padded[shift : shift + len(absent)] for shift in (0, 7, 21, 28)])
    return 2 * np.nansum(nearby, axis=0) > np.isfinite(nearby).sum(axis=0)
