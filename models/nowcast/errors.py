"""Quantiles of each recent week's final count, from the errors that the method made before."""

import numpy as np
from scipy.special import stdtrit

from models.nowcast.level import Estimates
from models.nowcast.triangle import Triangle, by_block
from models.series import Floats

GRID: Floats = (np.arange(199) + 1) / 200
"""The levels at which a week's final count is described. The middle one is the median."""

# Before there are past errors, they are taken to follow Student's t. Its shape is worth this many
# errors, and its width, which shows sooner, this many.
PRIOR_ERRORS, PRIOR_WIDTHS = 60.0, 6.0
LARGEST_ERROR = 5.0
PRIOR_FREEDOM = 4
PRIOR_WIDTH = 1.2
# Releases after which an error counts half.
HALF_LIFE = 16.0
# An error counts once this share of its variance has come to light.
RESOLVED = 0.5
# Weeks from this one back have too few resolved errors, and share them.
OLDEST_OWN = 4
# Past errors are fewer than they seem, as regions and weeks err together.
WIDENING = 1.1


def smooth_errors(errors: Floats, weights: Floats) -> Floats:
    """Student's t by `GRID`, as wide as these errors."""
    # Its mean absolute value is 1, with four degrees of freedom.
    sizes = np.append(np.minimum(np.abs(errors), LARGEST_ERROR), PRIOR_WIDTH)
    width = np.average(sizes, weights=np.append(weights, PRIOR_WIDTHS))
    return width * stdtrit(PRIOR_FREEDOM, GRID)


def to_counts(expected: Floats, variance: Floats, errors: Floats) -> Floats:
    """Standard errors are on the scale of fourth roots, where they are nearly symmetric."""
    level = (expected + 1)[..., None]
    change = errors * np.sqrt(variance)[..., None] / level
    return np.maximum(level * np.maximum(1 + change / 4, 0) ** 4 - 1, 0)


def final_quantiles(triangle: Triangle, made: Estimates) -> Floats:
    """Regions by weeks by `GRID`. `made` holds the estimates of every release, each as of then."""
    cadence, newest = triangle.cadence, np.zeros_like(triangle.ages)

    def as_of_now(values: Floats) -> Floats:
        found = Triangle(cadence, values, triangle.ages, triangle.present).later(newest)
        return np.where(np.isfinite(triangle.counts), found, 0)

    known = np.isfinite(triangle.counts)
    now = Estimates(*(as_of_now(np.where(known, each, np.nan)) for each in vars(made).values()))
    expected, variance = by_block(made.expected, cadence), made.block_variance(cadence)
    final, resolved = by_block(now.expected, cadence), variance - now.block_variance(cadence)
    is_tried = resolved > np.maximum(RESOLVED * variance, 0.1)
    is_tried[:, -1] = False  # The oldest release had nothing to learn from.
    change = 4 * (((final + 1) / (expected + 1)) ** 0.25 - 1)
    errors = change * (expected + 1) / np.sqrt(np.where(is_tried, resolved, 1))
    recency = 0.5 ** (np.arange(len(newest)) / HALF_LIFE)[:, None]
    weights = is_tried * recency * variance / (variance + 1)

    weeks = [*range(OLDEST_OWN), slice(OLDEST_OWN, None)]
    learned = np.array([_quantiles(errors[..., week], weights[..., week]) for week in weeks])
    by_week = learned[np.minimum(np.arange(expected.shape[-1]), OLDEST_OWN)]
    quantiles = to_counts(expected[:, 0], variance[:, 0], by_week)
    reported = by_block(np.maximum(np.nan_to_num(triangle.counts), 0), cadence)
    return np.maximum(quantiles, (_least_ratio(reported, final) * reported[:, 0])[..., None])


def _quantiles(errors: Floats, weights: Floats) -> Floats:
    errors, weights = errors[weights > 0], weights[weights > 0]
    values = np.concatenate([errors, smooth_errors(errors, weights)])
    weights = np.concatenate([weights, np.full(len(GRID), PRIOR_ERRORS / len(GRID))])
    order = np.argsort(values)
    levels = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    found = np.interp(GRID, levels, values[order])
    median = found[len(GRID) // 2]
    # A past bias foretells the next one badly, so it widens its side and leaves the median.
    bias = np.where((GRID - 0.5) * median > 0, median * np.minimum(4 * np.abs(GRID - 0.5), 1), 0)
    return WIDENING * (found - median) + bias


def _least_ratio(reported: Floats, final: Floats) -> float:
    """How far a count can fall: 1 for a source that only ever adds."""
    is_known = (reported[:, 1:, :OLDEST_OWN] > 0) & np.isfinite(final[:, 1:, :OLDEST_OWN])
    ratios = final[:, 1:, :OLDEST_OWN][is_known] / reported[:, 1:, :OLDEST_OWN][is_known]
    return float(np.quantile(np.minimum(np.append(ratios, 1), 1), GRID[0]))
