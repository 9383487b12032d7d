"""What a nowcast learns from, and how far back that is of use."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from models.series import Floats

Ints = NDArray[np.int64]

EPOCH = date(1970, 1, 1)
# Delays are followed for this long.
LONGEST_WEEKS, LONGEST_MONTHS = 26, 12
# Past releases that are studied, about a week apart, or a month for monthly data.
RELEASES = 40
# The weeks or months whose releases can show that a source is complete on arrival.
RECENT = 5


@dataclass(frozen=True)
class Revisions:
    """Every value that a region's recent days have had. Dates are days from 1970-01-01."""

    day: Ints
    released: Ints
    value: Floats
    """As its source gave it, new or cumulative. NaN withdraws a value."""
    source: str = ""

    def revising(self, weeks: int) -> tuple[int, int]:
        """Of the last `weeks` with a release, those that revised a value and those that had one."""
        order = np.lexsort((self.released, self.day))
        week, is_again = self.released[order] // 7, np.diff(self.day[order], prepend=-1) == 0
        is_recent = week >= np.unique(week)[-weeks:][0]
        has_count = is_again | (self.value[order] != 0)
        return len(set(week[is_recent & is_again])), len(set(week[is_recent & has_count]))

    def releases(self, days: int) -> int:
        """How many releases the last `days` came in."""
        return len(np.unique(self.released[self.day > self.day.max() - days]))
