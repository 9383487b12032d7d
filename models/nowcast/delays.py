"""The share of a count that is known at each lag: a chain ladder, pooled across regions."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from models.nowcast.steps import FEWEST_REVISED, Steps
from models.nowcast.triangle import Cadence, Triangle, by_block
from models.series import Floats

# Releases after which one counts half, for the delays of late and for the usual ones. A release of
# daily data adds seven reports, so fewer of them are needed.
HALF_LIVES = {Cadence.DAILY: (3, 10), Cadence.WEEKLY: (5, 16), Cadence.MONTHLY: (5, 16)}
# The cases that the wider estimate is worth, beside a narrower one's own.
PRIOR_CASES = 150.0
# The same for how much delays vary, in releases.
PRIOR_RELEASES = 4.0
# Without evidence, the log of a factor varies by this part of itself.
PRIOR_VARIATION = 0.6
LEAST_SHARE, MOST_SHARE = 1e-3, 2.0


@dataclass(frozen=True)
class Delays:
    """As they could be learned at each release: regions by releases by lags."""

    share: Floats
    variance: Floats
    """Of the log of the share from one release to another, beyond counting noise."""
    churn: Floats
    """The share of a count that is yet to be added or taken away, in the whole source."""


def learn_delays(triangle: Triangle, steps: Steps) -> Delays:
    """A week's factor is the count before it over the count after. A share is their product."""
    cadence = triangle.cadence
    before, after = steps.before, _a_week_on(triangle, steps)
    recent, usual = (_weights(len(triangle.ages), each) for each in HALF_LIVES[cadence])
    early, late = _smoothed(before, cadence), _smoothed(after, cadence)

    def factors(
        weights: Floats, early: Floats, late: Floats, prior: Floats, cases: float
    ) -> Floats:
        return (weights @ early + cases * prior) / (weights @ late + cases)

    pooled = factors(usual, early.sum(0), late.sum(0), np.ones(1), 0.5)
    lately = factors(recent, early.sum(0), late.sum(0), pooled, PRIOR_CASES)
    own = factors(usual, early, late, pooled, PRIOR_CASES)
    own = factors(recent, early, late, own * np.sqrt(lately / pooled), PRIOR_CASES)
    # One or two releases are no evidence that counts usually fall.
    own[:, -FEWEST_REVISED:] = np.minimum(own[:, -FEWEST_REVISED:], 1)
    share = np.clip(_from_here_on(np.log(own), cadence.block), *np.log([LEAST_SHARE, MOST_SHARE]))
    share = np.exp(share)
    moved = (usual @ np.abs(after - before).sum(0)) / (usual @ after.sum(0) + PRIOR_CASES)
    churn = np.minimum(_from_here_on(moved, cadence.block), 1)
    return Delays(share, _variance(before, after, own, usual, cadence), churn)


def _a_week_on(triangle: Triangle, steps: Steps) -> Floats:
    """The later counts, as if every release had come a week after the one before.

    That takes the source's shares p, which follow from the longest lag down:
    p(lag) = sum of before / sum of (after / p(lag + gap)).
    """
    gaps, block, lags = np.diff(triangle.ages), triangle.cadence.block, triangle.cadence.lags
    if (gaps == block).all():
        return steps.after
    before, after = steps.before.sum(axis=(0, 1)), steps.after.sum(axis=0)
    share = np.ones(lags + max(gaps.max(), block))
    for lag in reversed(range(lags)):
        final = (after[:, lag] / share[lag + gaps]).sum()
        share[lag] = (before[lag] + 0.5 * share[lag + 1]) / (final + 0.5)
    each = np.arange(lags)
    return steps.after * share[each + block] / share[each + gaps[:, None]]


def _weights(releases: int, half_life: float) -> Floats:
    """Releases by steps. A release learns only from the steps that had been taken by then."""
    age = np.arange(releases - 1) - np.arange(releases)[:, None]
    return np.where(age >= 0, 0.5 ** (age / half_life), 0)


def _smoothed(counts: Floats, cadence: Cadence) -> Floats:
    """From the third week on, weekdays hardly matter, so the days around a lag count with it."""
    if cadence is not Cadence.DAILY:
        return counts
    weeks = np.maximum(7 * uniform_filter1d(counts, 7, mode="constant"), 0)
    return np.where(np.arange(cadence.lags) < 14, counts, weeks)


def _from_here_on(values: Floats, block: int) -> Floats:
    """For each lag, the sum over itself and the lags whole weeks later."""
    weeks = values.reshape(*values.shape[:-1], -1, block)
    return np.flip(np.flip(weeks, -2).cumsum(-2), -2).reshape(values.shape)


def _variance(
    before: Floats, after: Floats, factors: Floats, weights: Floats, cadence: Cadence
) -> Floats:
    """Mack's variance: the squared misses of each week's factor, added over the weeks to come."""
    was, now = by_block(before, cadence), by_block(after, cadence)
    expected = by_block(after * factors[:, :-1], cadence)
    noise = np.abs(now - expected) * expected / (now + 1)
    # Weeks count alike once they are large enough to show more than noise.
    weight = expected / (expected + PRIOR_CASES)
    misses = weight * np.minimum(((was - expected) ** 2 - noise) / (expected + 1) ** 2, 1)
    prior = (PRIOR_VARIATION * np.log(by_block(factors, cadence) / cadence.block)) ** 2
    pooled = (weights @ misses.sum(0) + prior) / (weights @ weight.sum(0) + 1)
    own = (weights @ misses + PRIOR_RELEASES * pooled) / (weights @ weight + PRIOR_RELEASES)
    return _from_here_on(np.maximum(own, 0), 1).repeat(cadence.block, axis=-1)
