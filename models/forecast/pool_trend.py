"""A region follows its pool: a plain rule that steadies the learned models in a young pool."""

import numpy as np

from models.forecast.damped import FASTEST_GROWTH, trend
from models.forecast.features import beyond_chance
from models.forecast.history import Horizons
from models.forecast.panel import Cells, Panel, earlier, pool_mean, weekly_growth
from models.series import Floats

POOL_TREND = "pool_trend"

# Its weight falls from a third to none over these years of history, as the pool's own examples
# take the place of simulated ones. More overshoots a first wave's peak.
FULL_WEIGHT, YEARS = 1 / 3, (0.25, 1)
# Of a region's growth beyond its pool's, the shares that were noise and are taken back, in the
# last week and the one before, and the share that goes on. They are round guesses, not fitted.
NOISE, LASTING = (0.35, 0.1), 0.3


def pool_trend_weight(panel: Panel) -> float:
    return float(np.interp(panel.years, YEARS, [FULL_WEIGHT, 0]))


def pool_trend(panel: Panel, cells: Cells, horizons: Horizons) -> Floats:
    """The median change in the log count, as cells by horizons, from two weeks' growth."""
    growth = weekly_growth(panel.filled).clip(-FASTEST_GROWTH, FASTEST_GROWTH)
    cases = panel.week + earlier(panel.week, 7)
    shared = pool_mean(growth, panel.say) * beyond_chance((cases * panel.has_growth).sum(axis=0))
    own = growth - shared
    going_on = shared + LASTING * own * beyond_chance(cases)
    noise = NOISE[0] * own + NOISE[1] * earlier(own, 7)
    return trend((going_on + earlier(going_on, 7))[cells] / 2, horizons) - noise[cells][:, None]
