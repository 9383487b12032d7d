"""A new outbreak that grows fast and has not slowed: nothing in its past says when it will."""

import numpy as np

from models.forecast.damped import FASTEST_ONSET
from models.forecast.history import HORIZONS, PSEUDO_COUNT, History, from_log, to_log
from models.quantiles import LEVELS
from models.series import Floats

# Log growth a week, a doubling in under six days. The learned models cover slower growth.
FAST_GROWTH = 0.85
# Fewer cases in a week may be one household or one meal.
FEWEST_CASES = 30
# The last week is this many times any but the week before it, or the region has been here before.
NOVELTY = 5
# Growth that has fallen below this share of the week before's is slowing.
STEADINESS = 0.75
# Log growth a week that is added, since reports scatter more than Poisson counts do.
MARGIN = 0.2
# How far each level is raised towards growth that does not fade: the top of the 95% interval fully.
REACH = np.interp(LEVELS, [0.9, 0.975], [0, 1])


def holding_take_off(quantiles: Floats, history: History) -> Floats:
    """The top levels, raised where they end below four more weeks of the same growth."""
    weeks = history.weeks()
    if len(weeks) < 2 or weeks[-1] < max(FEWEST_CASES, NOVELTY * weeks[:-2].max(initial=0)):
        return quantiles
    growths = np.diff(np.log(weeks[-3:] + 0.5))
    # One lump after weeks of next to nothing is a cluster or a late report.
    if growths.min() < FAST_GROWTH or weeks[-2] < PSEUDO_COUNT:
        return quantiles
    # Two standard errors of a ratio of Poisson counts.
    growth = growths[-1] + 2 * (weeks[-2] + PSEUDO_COUNT) ** -0.5
    if growth < STEADINESS * growths[0]:
        return quantiles
    ahead = np.minimum(np.arange(1, len(quantiles) + 1), HORIZONS[-1])[:, None]
    unfaded, logs = (
        to_log(weeks[-1]) + min(growth + MARGIN, FASTEST_ONSET) * ahead,
        to_log(quantiles),
    )
    return from_log(logs + REACH * np.maximum(unfaded - logs, 0))
