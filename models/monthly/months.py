"""One region's counts by calendar month."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from models.periods import Period
from models.series import Counts, Floats
from models.truth import monthly_truth

YEAR = 12
MOST_MONTHS = 6
"""Further ahead, a forecast says little more than the usual season does."""
FEWEST_MONTHS = 2
"""One month alone may be a part of one, or a backlog."""


@dataclass(frozen=True)
class Months:
    end: date
    """The last day of the last month that is known."""
    values: Floats
    """Oldest first; NaN for a month that is not known. The first and the last are known."""

    def total(self) -> float:
        return float(np.nansum(self.values))

    def known(self) -> int:
        return int(np.isfinite(self.values).sum())


def months_between(first: date, last: date) -> int:
    return YEAR * (last.year - first.year) + last.month - first.month


def ended_months(counts: Counts, day: date) -> Months | None:
    """The months that had ended by a day. None if none of them is known."""
    truth = monthly_truth(counts)
    days = np.flatnonzero(np.isfinite(truth.values[: max(truth.index(day) + 1, 0)]))
    if not days.size:
        return None
    months = (np.datetime64(truth.start) + days).astype("datetime64[M]").astype(int)
    values = np.full(months[-1] - months[0] + 1, np.nan)
    values[months - months[0]] = truth.values[days]
    return Months(Period.MONTH.end(truth.day(days[-1]), 0), values)
