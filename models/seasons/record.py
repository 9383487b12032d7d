"""One region's counts by week or by month, and the same periods in earlier years."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from models.periods import Period
from models.series import Floats

# Older years say little about today's population and reporting.
MOST_YEARS = 10
WEEKS_A_YEAR = 365.2425 / 7


@dataclass(frozen=True)
class PeriodCounts:
    period: Period
    origin: date
    """The last day of the last period, which is horizon 0."""
    values: Floats
    """Oldest first; NaN where a period is not known."""

    @property
    def year(self) -> int:
        """The whole periods in a year."""
        return 12 if self.period is Period.MONTH else 52

    def end(self, horizon: int) -> date:
        return self.period.end(self.origin, horizon)

    def at(self, horizons: NDArray[np.int_]) -> Floats:
        """NaN before the first period and after the last."""
        places = horizons + len(self.values) - 1
        is_inside = (places >= 0) & (places < len(self.values))
        return np.where(is_inside, self.values[places.clip(0, len(self.values) - 1)], np.nan)

    def years_back(self, horizons: NDArray[np.int_], first: int = 1) -> NDArray[np.int_]:
        """The horizons of the same periods, `first` and more years earlier: one row a year."""
        length = self.year if self.period is Period.MONTH else WEEKS_A_YEAR
        shifts = np.rint(length * np.arange(first, first + MOST_YEARS)).astype(int)
        return np.add.outer(-shifts, horizons)
