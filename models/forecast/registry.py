"""Every forecasting model, by the name under which it is stored."""

from collections.abc import Callable
from functools import partial

from models.forecast.anchored import anchored_curve
from models.forecast.baseline import baseline
from models.forecast.damped import damped_growth
from models.forecast.examples import Examples
from models.forecast.forest import forest
from models.forecast.history import History
from models.forecast.network import network
from models.forecast.season import seasonal_baseline
from models.forecast.sparse import sparse_counts
from models.series import Floats

REGIONAL: dict[str, Callable[[History], Floats | None]] = {
    "baseline": baseline,
    "seasonal_baseline": seasonal_baseline,
    "damped_growth": damped_growth,
    "sparse_counts": sparse_counts,
    "anchored_gc": partial(anchored_curve, "gc"),
    "anchored_ggc": partial(anchored_curve, "ggc"),
}
"""Models of one region. Each gives counts by level for four weeks or more, or None."""

LEARNED: dict[str, Callable[[Examples, Floats], Floats]] = {
    "network": network,
    "forest": forest,
}
"""The ensemble's members. Each gives, for rows of features, surprises by horizon and level."""
