"""What each period's count will become, from its own reports and the trend of those before it."""

from dataclasses import dataclass

import numpy as np

from models.nowcast.delays import Delays
from models.nowcast.triangle import Cadence, by_block
from models.series import Floats

# Standard deviations on the log scale: of a week's change in the level and in its weekly growth,
# and of one report around the level.
LEVEL_CHANGE = 0.1
GROWTH_CHANGE = 0.1
SCATTER = 0.15
# The share of growth that lasts a week.
DAMPING = 0.8
# The weeks that give the weekday pattern, and the cases on a weekday that no pattern is worth.
PATTERN_WEEKS = slice(1, 9)
PATTERN_CASES = 30.0
# The part by which the missing share may drift in ways that past releases do not show.
DRIFT = 0.1


@dataclass(frozen=True)
class Estimates:
    """In the layout of the counts: the last axis runs over lags, the newest period first."""

    expected: Floats
    spread: Floats
    """The standard deviation of the error that neighbouring periods share."""
    noise: Floats
    """The variance of the error that is a period's own."""

    @property
    def variance(self) -> Floats:
        return self.spread**2 + self.noise

    def block_variance(self, cadence: Cadence) -> Floats:
        return by_block(self.spread, cadence) ** 2 + by_block(self.noise, cadence)


def estimate(counts: Floats, delays: Delays, cadence: Cadence) -> Estimates:
    """With a level m, a count N of which a share p is known becomes N + (1 - p) m.

    Where p itself varies, only a part c of the surprise N - p m is real: m + c (N - p m).
    """
    share = delays.share
    is_known, reported = np.isfinite(counts), np.maximum(np.nan_to_num(counts), 0)
    pattern = _weekday_pattern(reported, share * is_known) if cadence.block > 1 else 1.0
    # A release that is behind is behind on all of a week's days.
    variance = delays.variance * cadence.block
    level, doubt = _follow(reported, share * pattern * is_known, variance, cadence)
    level = level * pattern * is_known
    real = 1 / (1 + variance * share * level)
    open_part = np.abs(1 - real * share) * level
    return Estimates(
        np.maximum(level + real * (reported - share * level), 0),
        np.sqrt(open_part**2 * doubt + real * variance * (share * level) ** 2) / cadence.block**0.5
        + DRIFT * np.abs(1 - share) * level,
        np.maximum(np.abs(1 - share), delays.churn) * level,
    )


def _weekday_pattern(reported: Floats, share: Floats) -> Floats:
    def by_weekday(values: Floats) -> Floats:
        return values.reshape(*values.shape[:-1], -1, 7)[..., PATTERN_WEEKS, :]

    counts, shares = by_weekday(reported), by_weekday(share)
    # The mean of the seven days around each day, so that growth does not pass for a pattern.
    around = [sum(np.roll(each, n, -1) for n in range(-3, 4)) for each in (reported, share)]
    found = counts.sum(-2)
    flat = (shares * by_weekday(around[0] / np.maximum(around[1], 1e-9))).sum(-2)
    pooled = (found.sum(0) + PATTERN_CASES) / (flat.sum(0) + PATTERN_CASES)
    pattern = (found + PATTERN_CASES * pooled) / (flat + PATTERN_CASES)
    return np.tile(pattern, reported.shape[-1] // 7)


def _follow(
    reported: Floats, exposure: Floats, variance: Floats, cadence: Cadence
) -> tuple[Floats, Floats]:
    """Each period's level, and the variance of its log, from the reports up to that period.

    A Kalman filter on the log level and its damped growth, with the gamma-Poisson update of West,
    Harrison and Migon (1985), which needs no logarithm of a count that may be zero.
    """
    step = 1 / cadence.block
    damping, shape = DAMPING**step, reported.shape[:-1]
    weeks = cadence.days / 7
    log_level, growth, covariance = np.zeros((3, *shape))
    level_variance, growth_variance = np.ones(shape), np.full(shape, GROWTH_CHANGE**2)
    levels, doubts = np.empty((2, *reported.shape))
    has_begun = np.zeros(shape, dtype=bool)
    for lag in reversed(range(reported.shape[-1])):
        count, seen = reported[..., lag], exposure[..., lag]
        begins = ~has_begun & (seen > 0)
        has_begun |= begins
        log_level = np.where(
            begins, np.log((count + 0.5) / (seen + ~begins)), log_level + step * growth
        )
        level_variance += step * (2 * covariance + step * growth_variance) + weeks * LEVEL_CHANGE**2
        level_variance = np.where(begins, 1, np.minimum(level_variance, 4))
        covariance = damping * (covariance + step * growth_variance) * ~begins
        growth_variance = damping**2 * growth_variance + weeks * GROWTH_CHANGE**2

        prior, foreseen = level_variance + SCATTER**2, np.exp(log_level) * seen
        real = 1 / (1 + variance[..., lag] * foreseen)
        surprise = np.log((1 / prior + real * count) / (1 / prior + real * foreseen))
        doubt = 1 / (1 / prior + real * (count + foreseen) / 2)
        levels[..., lag], doubts[..., lag] = np.exp(log_level + surprise), doubt

        level_gain, growth_gain = level_variance / prior, covariance / prior
        log_level = log_level + level_gain * surprise
        growth = damping * growth + growth_gain * surprise
        level_variance = level_variance - level_gain**2 * (prior - doubt)
        covariance = covariance - level_gain * growth_gain * (prior - doubt)
        growth_variance = np.maximum(growth_variance - growth_gain**2 * (prior - doubt), 0)
    return levels, doubts
