"""A pool's months ahead: the usual season, plus a departure from it that fades.

One regression for each step says how it fades. Its coefficients and its errors start from a prior,
which is all that a few months of data get, and which a long history outweighs.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from models.monthly.departures import Departures, chance_variance, find_departures, to_counts
from models.monthly.months import Months
from models.quantiles import LEVELS
from models.series import Floats

# The constants were chosen on the backtests of docs/methods/months.md.
# One over the prior variance of a coefficient.
PRECISION = 12.0
# The weight of a past month beside that of the next, in the pool's fit and in a region's errors.
MEMORY, OWN_MEMORY = 0.997, 0.985
# Regions move together, so n of them in one month count as n to these powers.
WORTH_IN_FIT, WORTH_IN_ERRORS = 0.4, 0.15
# The prior variance of the log count one month ahead, and the power of the step by which it grows.
VARIANCE, GROWTH = 0.15, 0.8
# How many errors the prior width, the pool's width and the prior shape each count for.
PRIOR_WIDTH_WORTH, POOL_WIDTH_WORTH, PRIOR_SHAPE_WORTH = 8, 48, 100
# The prior width is a mean absolute error, in prior standard deviations.
PRIOR_WIDTH = 0.85
# Student's t with 6 degrees of freedom, scaled to a mean absolute value of 1.
PRIOR_SHAPE = stdtrit(6, LEVELS) / 0.918
# A region's variance is doubled in its first month, and is half as much again after this many.
YOUNG_MONTHS = 6


def forecast_months(pool: Sequence[Months], steps: int) -> Floats:
    """Counts as regions by steps by levels. Each region's steps count from its own last month."""
    departures = find_departures(pool)
    logs = [_ahead(departures, step) for step in range(1, steps + 1)]
    return to_counts(np.stack(logs, axis=1))


def _ahead(pool: Departures, step: int) -> Floats:
    truth = np.full(pool.logs.shape, np.nan)
    truth[:-step] = pool.logs[step:]
    centres = _centres(pool, truth, step)
    seen = np.cumsum(np.isfinite(pool.logs), axis=0)
    spread = np.sqrt(_variance(centres, step) * (1 + YOUNG_MONTHS / (seen + YOUNG_MONTHS)))
    now = pool.last, np.arange(len(pool.last))
    return centres[now][:, None] + spread[now][:, None] * _errors((truth - centres) / spread, step)


def _centres(pool: Departures, truth: Floats, step: int) -> Floats:
    """Ridge regression towards the prior, reweighted once so that gross errors count for less."""
    features, prior = _features(pool, step)
    start = pool.levels[..., 0] + pool.season(step) + features @ prior
    known = np.isfinite(truth + start)
    rows, misses = features[known], (truth - start)[known]
    worth = _weights(known.astype(float), WORTH_IN_FIT, step)[known]
    centres = start
    for _ in range(2):
        variance = _variance(centres[known], step)
        huber = 1 / np.maximum(np.abs(truth - centres)[known] / np.sqrt(variance), 1)
        weighted = rows.T * (worth * huber / variance)
        normal = weighted @ rows + PRECISION * np.eye(len(prior))
        centres = start + features @ np.linalg.solve(normal, weighted @ misses)
    return centres


def _features(pool: Departures, step: int) -> tuple[Floats, Floats]:
    """Features by month and region, and their prior coefficients.

    A gap is a running mean less the last month. Its mean over the pool is the common epidemic, in
    which a rise goes on for a while. The rest is the region's own, and reverts.
    """
    gaps = np.nan_to_num(pool.levels[..., 1:] - pool.levels[..., :1])
    regions = np.maximum(np.isfinite(pool.logs).sum(axis=1), 1)[:, None, None]
    common = np.broadcast_to(gaps.sum(axis=1, keepdims=True) / regions, gaps.shape)
    own, now, then = gaps - common, pool.season(0), pool.season(step)
    chance = np.nan_to_num(chance_variance(pool.levels[..., 1] + now))[..., None]
    noisy, fade = chance / (chance + 0.1), 1 - 0.85**step
    parts = [
        (common, [-0.4, 0, 0, 0.3 * fade, 0.3 * fade]),
        (own, [0, 0.1 * fade, 0.1 * fade, 0.3 * fade, 0.3 * fade]),
        (noisy * gaps, [0.5, 0.05, 0, 0, 0]),
        (noisy * common, [0] * 5),
        (np.abs(np.stack([common[..., -1], own[..., -1]], axis=2)), [0, 0]),
        (np.stack([then - now, then], axis=2), [0, 0]),
    ]
    values, priors = zip(*parts, strict=True)
    return np.concatenate(values, axis=2), np.concatenate(priors)


def _errors(past: Floats, step: int) -> Floats:
    """Each region's quantiles of the scaled error: a width of its own, and its pool's shape."""
    known, sizes = np.isfinite(past), np.nan_to_num(np.abs(past))
    weights = _weights(known.astype(float), WORTH_IN_ERRORS, step)
    worth = weights.sum()
    pooled = ((weights * sizes).sum() + PRIOR_WIDTH_WORTH * PRIOR_WIDTH) / (
        worth + PRIOR_WIDTH_WORTH
    )
    recent = OWN_MEMORY ** np.arange(len(past))[::-1]
    widths = (recent @ sizes + POOL_WIDTH_WORTH * pooled) / (recent @ known + POOL_WIDTH_WORTH)
    shape = PRIOR_SHAPE
    if worth:
        scaled = (past / widths)[known]
        seen = np.quantile(scaled, LEVELS, weights=weights[known], method="inverted_cdf")
        shape = (worth * seen + PRIOR_SHAPE_WORTH * shape) / (worth + PRIOR_SHAPE_WORTH)
    return widths[:, None] * shape


def _weights(known: Floats, worth: float, step: int) -> Floats:
    """Errors of several steps overlap from month to month, and so count for less."""
    regions = np.maximum(known.sum(axis=1, keepdims=True), 1)
    recent = MEMORY ** np.arange(len(known))[::-1, None]
    return known * recent * regions ** (worth - 1) / np.sqrt(step)


def _variance(centres: Floats, step: int) -> Floats:
    """Chance enters the month that is forecast, and by half the one that it starts from."""
    return VARIANCE * step**GROWTH + 1.5 * chance_variance(centres)
