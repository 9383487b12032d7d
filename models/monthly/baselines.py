"""The two yardsticks for months. Each gives counts as steps by levels."""

import numpy as np

from models.monthly.months import YEAR, Months
from models.quantiles import LEVELS
from models.series import Floats

SEASONAL_YEARS = 10
WALKS = 2000


def flat_baseline(months: Months, steps: int) -> Floats | None:
    """The hubs' baseline: a random walk from the last count, on past changes of either sign."""
    changes = np.diff(months.values)
    changes = changes[np.isfinite(changes)]
    if not changes.size:
        return None
    drawn = np.random.default_rng(0).choice(np.concatenate([changes, -changes]), (steps, WALKS))
    walks = np.cumsum(drawn, axis=0)
    # With its mirror image beside each walk, the median is the last count at every horizon.
    spread = np.quantile(np.hstack([walks, -walks]), LEVELS, axis=1).T
    return np.maximum(months.values[-1] + spread, 0)


def same_month_baseline(months: Months, steps: int) -> Floats | None:
    """The quantiles of ln(1 + count) in the same month of the ten years before."""
    quantiles = []
    for step in range(1, steps + 1):
        past = len(months.values) - 1 + step - YEAR * np.arange(1, SEASONAL_YEARS + 1)
        logs = np.log1p(months.values[past[(past >= 0) & (past < len(months.values))]])
        logs = np.sort(logs[np.isfinite(logs)])
        if not logs.size:
            return None
        quantiles.append(np.interp(LEVELS * (len(logs) - 1), np.arange(len(logs)), logs))
    return np.expm1(quantiles)
