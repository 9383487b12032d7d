"""A forest that knows the date and only the pool's own past: what followed, at this time of year.

It errs where the other members do not. They know many epidemics and no calendar, and expect a
fast rise to go on; it expects every year to be like the earlier ones.
"""

from collections.abc import Sequence

import numpy as np

from models.forecast.clues import Clue
from models.forecast.examples import Examples
from models.forecast.forest import LEAF_EXAMPLES, forest
from models.forecast.history import YEAR_DAYS, Horizons, to_log
from models.forecast.panel import Cells, Panel, pool_mean, trailing_sum
from models.series import Floats

SEASONAL_FOREST = "seasonal_forest"

TREES, EXAMPLES = 20, 5000
# As much say as the other members together.
FULL_WEIGHT = 0.5
# The years of history over which the weight grows from none to that. Weekly reports are mostly of
# diseases that return each year, and daily ones of a new disease, whose first years are no guide.
WEEKLY_YEARS, DAILY_YEARS = (1, 1.5), (2, 3)
# Examples with all horizons known, over which it grows likewise: a leaf holds 15.
ENOUGH_EXAMPLES = 4 * LEAF_EXAMPLES, 40 * LEAF_EXAMPLES
# About the length of a season, whose count so far has used up those who could be infected.
SEASON_WEEKS = 16


def seasonal_weight(panel: Panel, own: Examples) -> float:
    by_years = np.interp(panel.years, WEEKLY_YEARS if panel.is_weekly else DAILY_YEARS, [0, 1])
    complete = np.isfinite(own.surprises).all(axis=1).sum()
    return float(FULL_WEIGHT * by_years * np.interp(complete, ENOUGH_EXAMPLES, [0, 1]))


def seasonal_forest(own: Examples, features: Floats, dated: Floats) -> Floats:
    """`dated` holds the further columns of the examples, and then of the rows of `features`."""
    every = np.hstack([np.vstack([own.features, features]), dated])
    count = len(own.features)
    return forest(Examples(every[:count], own.surprises), every[count:], TREES, EXAMPLES)


def dated_columns(panel: Panel, clues: Sequence[Clue], cells: Cells, horizons: Horizons) -> Floats:
    """The time of year, the week and the season beside the region's mean, and every clue."""
    angle = 2 * np.pi * cells[-1] / YEAR_DAYS
    # A tree cuts along one column, so the year's circle is seen from four sides.
    columns = [np.cos(angle + side * np.pi / 4) for side in range(4)]
    days = np.isfinite(panel.new).sum(axis=1, keepdims=True).clip(1)
    usual = to_log(7 * np.nansum(panel.new, axis=1, keepdims=True) / days)
    for weekly in (panel.week, trailing_sum(panel.filled, 7 * SEASON_WEEKS) / SEASON_WEEKS):
        above = to_log(weekly) - usual
        columns += [above[cells], pool_mean(above, panel.say)[cells]]
    return np.column_stack([*columns, *(c.columns(cells, horizons).mean(axis=1) for c in clues)])
