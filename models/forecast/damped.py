"""Damped growth: the last week's growth goes on, and fades."""

import numpy as np
from scipy.special import stdtrit

from models.forecast.history import HORIZONS, PSEUDO_COUNT, History, Horizons, from_log, to_log
from models.quantiles import LEVELS, MEDIAN, position
from models.series import Floats

# The share of a week's log growth that is left a week later. More overshoots at peaks.
DAMPING = 0.6
# Log growth a week. Beyond e-fold it is more often a fault in reporting than transmission.
FASTEST_GROWTH = 1.0
# The one-week log error that is assumed until a region has its own, and its weight in weeks.
PRIOR_ERROR, PRIOR_WEEKS = 0.3, 3
ERROR_WEEKS = 12
# A slope of this many standard errors is growth, and not one or two lumpy reports.
CLEAR_GROWTH = 4
# Log growth a week at a doubling every two days, about the fastest that outbreaks keep up.
FASTEST_ONSET = 2.4

WIDENING_POWER = 0.8
"""How log errors grow with the horizon: between a random walk's 0.5 and a wrong trend's 1."""
WIDENING: Floats = HORIZONS.astype(float) ** WIDENING_POWER
ERROR_SHAPE: Floats = stdtrit(4, LEVELS)
"""Student's t with 4 degrees of freedom, since turning points give errors heavy tails."""


def damped_growth(history: History) -> Floats:
    new = history.new.values
    # Under two weeks of data, the two halves are compared instead of two weeks.
    days = min(7, len(new) // 2)
    growth = (to_log(new[-days:].sum()) - to_log(new[-2 * days : -days].sum())) * 7 / days
    level = to_log(history.weeks()[-1])
    quantiles = spread_around(level + trend(growth), history)
    return quantiles if days == 7 else _reaching(quantiles, level + _onset_growth(new) * HORIZONS)


def trend(growth: Floats, horizons: Horizons = HORIZONS) -> Floats:
    """The change in the log count at each horizon: g (d + d^2 + ... + d^h)."""
    bounded = np.clip(growth, -FASTEST_GROWTH, FASTEST_GROWTH)
    return np.multiply.outer(bounded, DAMPING * (1 - DAMPING**horizons) / (1 - DAMPING))


def spread_around(log_medians: Floats, history: History) -> Floats:
    """Quantiles as wide as damped growth's recent errors in this region, plus Poisson noise."""
    weeks = history.weeks()
    growth = np.diff(to_log(weeks[-ERROR_WEEKS - 2 :]))
    errors = growth[1:] - trend(growth[:-1])[:, 0]
    typical = (np.abs(errors).sum() + PRIOR_ERROR * PRIOR_WEEKS) / (len(errors) + PRIOR_WEEKS)
    scale = np.hypot(typical * WIDENING, (weeks[-1] + PSEUDO_COUNT) ** -0.5)
    return from_log(log_medians[:, None] + np.outer(scale, ERROR_SHAPE))


def _onset_growth(new: Floats) -> float:
    """The weekly log growth that the first few days may have; zero unless they clearly rise."""
    (slope, _), covariance = np.polyfit(np.arange(len(new)) / 7, np.log1p(new), 1, cov=True)
    error = np.sqrt(covariance[0, 0])
    return float(min(slope + error, FASTEST_ONSET)) if slope > CLEAR_GROWTH * error else 0.0


def _reaching(quantiles: Floats, log_counts: Floats) -> Floats:
    """The upper half, stretched where the 95% interval ends below these counts.

    A young outbreak has no past errors to show that its growth may not fade at all.
    """
    median = to_log(quantiles[:, MEDIAN, None])
    shape = ERROR_SHAPE[MEDIAN:] / ERROR_SHAPE[position(0.975)]
    stretched = from_log(median + np.maximum(log_counts[:, None] - median, 0) * shape)
    return np.hstack([quantiles[:, :MEDIAN], np.maximum(quantiles[:, MEDIAN:], stretched)])
