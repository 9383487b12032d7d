"""One region's recent counts as they will end up, and draws of them."""

from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from models.nowcast.errors import GRID
from models.nowcast.revisions import Ints
from models.series import Counts, Floats, Series

DRAWS = 1000
# Of the errors of neighbouring weeks, as found in Germany's and the United States' admissions.
CORRELATION = 0.6
# A report has settled once it is expected to change by less than this.
SETTLED = 0.02
LARGELY_KNOWN = 0.8


class Basis(StrEnum):
    """Why the last reports are taken as incomplete."""

    LEARNED = "late_reports"
    DECLARED = "declared_incomplete"
    SUSPECTED = "possibly_incomplete"


@dataclass(frozen=True)
class Nowcast:
    """The arrays run over the reports that may still change, oldest first."""

    reported: Counts
    basis: Basis
    positions: Ints
    """In the reported series."""
    share: Floats
    """Of the final count, that is usually known by now. NaN where no delays are known."""
    expected: Floats
    """What is still to be added to each."""
    variance: Floats
    week: Ints
    """The row of `additions` that each belongs to."""
    additions: Floats
    """What is still to be added to each week or month, by `GRID`, the newest first."""

    @property
    def unsettled_from(self) -> date | None:
        open_reports = self.positions[~(np.abs(1 - self.share) <= SETTLED)]
        return self.reported.reported.day(open_reports[0]) if open_reports.size else None

    def estimated_days(self) -> tuple[date, ...]:
        """Single days that are largely an estimate, in which no repair should look for faults."""
        series = self.reported.reported
        days = self.positions[~(self.share > LARGELY_KNOWN)]
        return tuple(series.day(each) for each in days if each and series.values[each - 1] >= 0)

    def medians(self) -> Floats:
        """What is added to each report, in whole numbers, when each week is at its median."""
        weeks = self.additions[:, len(GRID) // 2][None]
        return self._share_out(weeks, np.zeros((1, len(self.week))))[0]

    def completed(self) -> Counts:
        series = self.reported.reported
        added = np.zeros(len(series))
        added[self.positions] = self.medians()
        added = np.cumsum(added) if self.reported.is_cumulative else added
        return replace(self.reported, reported=Series(series.start, series.values + added))

    def draws(self) -> Floats:
        """What may still be added, as draws by reports. Any sum of them is a draw of that sum."""
        ranks, scatter = _chances(len(self.additions), len(self.week))
        weeks = [np.interp(r, GRID, row) for r, row in zip(ranks, self.additions, strict=True)]
        return self._share_out(np.transpose(weeks), scatter)

    def _share_out(self, weeks: Floats, scatter: Floats) -> Floats:
        """A week's surprise goes to its days by their variance. Their own noise cancels in it."""
        members = (self.week[:, None] == np.arange(weeks.shape[1])).astype(float)
        variance = self.variance + 1e-9
        days = self.expected + scatter * np.sqrt(variance)
        days = (
            days
            + (weeks - days @ members)[:, self.week] * variance / (variance @ members)[self.week]
        )
        # No day loses cases in a week that gains some, nor gains in one that loses.
        days = np.maximum(days * np.sign(weeks)[:, self.week], 0)
        days *= (weeks / np.maximum(days @ members, 1e-9))[:, self.week]
        whole = np.zeros_like(days)
        for each in members.T.astype(bool):
            whole[:, each] = np.diff(np.rint(days[:, each].cumsum(axis=1)), prepend=0)
        return np.maximum(whole, -np.maximum(self.reported.new().values[self.positions], 0))


@lru_cache(maxsize=8)
def _chances(weeks: int, reports: int) -> tuple[Floats, Floats]:
    """Each week's rank in every draw, and each report's own noise. The same in every region."""
    random = np.random.default_rng(0)
    evenly = (np.arange(DRAWS) + 0.5) / DRAWS
    ranks = [evenly]
    for _ in range(weeks - 1):
        mixed = CORRELATION * ndtri(ranks[-1]) + random.normal(
            0, (1 - CORRELATION**2) ** 0.5, DRAWS
        )
        ranks.append(evenly[mixed.argsort().argsort()])
    return np.array(ranks), random.normal(size=(DRAWS, reports))
