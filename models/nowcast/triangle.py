"""A source's releases, laid out by how recent each period was when they came out."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from models.nowcast.revisions import LONGEST_MONTHS, LONGEST_WEEKS, RELEASES, Ints, Revisions
from models.periods import Period
from models.repair.silences import is_weekly
from models.series import Counts, Floats

# With fewer than this many a week apart, every release is studied.
FEW_RELEASES = 4


class Cadence(Enum):
    """A report's length in days, the reports in a week or month, and the lags that are followed."""

    DAILY = 1, 7, 7 * LONGEST_WEEKS
    WEEKLY = 7, 1, LONGEST_WEEKS
    MONTHLY = 30, 1, LONGEST_MONTHS

    def __init__(self, days: int, block: int, lags: int) -> None:
        self.days, self.block, self.lags = days, block, lags

    @classmethod
    def of(cls, counts: Counts) -> "Cadence":
        if counts.period is Period.MONTH:
            return cls.MONTHLY
        reports = np.flatnonzero(np.isfinite(counts.reported.values[-60:]))
        return cls.WEEKLY if is_weekly(np.diff(reports[-6:])) else cls.DAILY

    def lag(self, last: Ints | int, day: Ints) -> Ints:
        """Reports from each day to the last. A week may end a day or two off its rhythm."""
        length = 365.25 / 12 if self is Cadence.MONTHLY else self.days
        return np.rint((last - day) / length).astype(np.int64)


@dataclass(frozen=True)
class Triangle:
    cadence: Cadence
    counts: Floats
    """New counts as regions by releases by lags, the newest first in both. NaN without a report."""
    ages: Ints
    """For each release, the reports by which it came before the newest."""
    present: int
    """The day at lag 0 of the newest release."""

    def later(self, release: Ints) -> Floats:
        """What each release's periods had become in another, in the layout of `counts`."""
        lags = np.arange(self.cadence.lags) + (self.ages - self.ages[release])[:, None]
        found = self.counts[:, release[:, None], np.minimum(lags, self.cadence.lags - 1)]
        return np.where(lags < self.cadence.lags, found, np.nan)


def lay_out(regions: Sequence[Revisions], cadence: Cadence, is_cumulative: bool) -> Triangle:
    released, clocks = _choose(*_clocks(regions, cadence), cadence)
    counts = np.full((len(regions), len(released), cadence.lags), np.nan)
    for row, region in zip(counts, regions, strict=True):
        days, values = _as_released(region, released)
        if is_cumulative:
            values = _differences(values)
        lags = cadence.lag(clocks[:, None], days)
        release, day = np.nonzero((lags >= 0) & (lags < cadence.lags) & np.isfinite(values))
        row[release, lags[release, day]] = values[release, day]
    return Triangle(cadence, counts, cadence.lag(int(clocks[0]), clocks), int(clocks[0]))


def by_block(values: Floats, cadence: Cadence) -> Floats:
    """Sums over the weeks or months of the last axis, which runs over lags."""
    return values.reshape(*values.shape[:-1], -1, cadence.block).sum(axis=-1)


def _clocks(regions: Sequence[Revisions], cadence: Cadence) -> tuple[Ints, Ints]:
    """Each release's date, and the day from which its lags count.

    That is its last day of data, since a release's date is often just the day it was loaded on.
    While releases only revise, and add no day, the clock runs on with their dates.
    """
    released = np.concatenate([each.released for each in regions])
    dates = np.unique(released)
    last = np.full(len(dates), min(each.day.min() for each in regions))
    np.maximum.at(last, dates.searchsorted(released), np.concatenate([e.day for e in regions]))
    last = np.maximum.accumulate(last)
    waited = dates - dates[last.searchsorted(last)]
    return dates, np.maximum.accumulate(last + waited // cadence.days * cadence.days)


def _choose(dates: Ints, clocks: Ints, cadence: Cadence) -> tuple[Ints, Ints]:
    """Newest first, one release for each week: on the newest one's weekday, where there is one."""
    ages = cadence.lag(int(clocks[-1]), clocks)
    weeks = np.rint(ages / cadence.block)
    if len(np.unique(weeks)) < FEW_RELEASES:
        weeks = ages.astype(float)
    waits = dates - clocks
    order = np.lexsort(
        (-dates, np.abs(waits - waits[-1]), np.abs(ages - weeks * cadence.block), weeks)
    )
    chosen = order[np.unique(weeks[order], return_index=True)[1]][:RELEASES]
    return dates[chosen], clocks[chosen]


def _as_released(region: Revisions, released: Ints) -> tuple[Ints, Floats]:
    """The region's days, and their values as releases by days. Of equal rows the last counts."""
    order = np.lexsort((region.released, region.day))
    day, span = region.day[order].astype(np.int64), 2**20
    days = np.unique(day)
    keys = day * span + region.released[order]
    found = keys.searchsorted(days * span + released[:, None], "right") - 1
    return days, np.where((found >= 0) & (day[found] == days), region.value[order][found], np.nan)


def _differences(totals: Floats) -> Floats:
    """What each total added to the last one before it."""
    known = np.where(np.isfinite(totals), np.arange(totals.shape[1]), 0)
    held = np.take_along_axis(totals, np.maximum.accumulate(known, axis=1), axis=1)
    return totals - np.pad(held[:, :-1], ((0, 0), (1, 0)), constant_values=np.nan)
