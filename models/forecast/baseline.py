"""The forecast hubs' baseline: next week is like last week."""

import numpy as np

from models.forecast.history import MOST_WEEKS, History
from models.quantiles import LEVELS
from models.series import Floats

WALKS = 2000

# Each walk's steps, as ranks among the past changes. Every week takes each rank once.
_RANKS = np.random.default_rng(0).permuted(np.tile(np.arange(WALKS), (MOST_WEEKS, 1)), axis=1)
_SHARES = (np.arange(WALKS) + 0.5) / WALKS


def baseline(history: History) -> Floats | None:
    """A random walk from the last weekly count, on all past weekly changes and their negatives."""
    weeks = history.weeks()
    if len(weeks) < 2:
        return None
    changes = np.diff(weeks)
    changes = np.sort(np.concatenate([changes, -changes]))
    steps = np.interp(_SHARES * (len(changes) - 1), np.arange(len(changes)), changes)
    sizes = np.sort(np.abs(np.cumsum(steps[_RANKS], axis=0)))
    # With its mirror image beside each walk, the median is the last count at every horizon.
    ranked = np.hstack([-sizes[:, ::-1], sizes])
    spread = np.array(
        [np.interp(LEVELS * (2 * WALKS - 1), np.arange(2.0 * WALKS), r) for r in ranked]
    )
    return np.maximum(weeks[-1] + spread, 0)
