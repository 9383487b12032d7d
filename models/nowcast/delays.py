"""The share of a count that is known at each lag: a chain ladder, pooled across regions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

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
# A smaller change of a week's count is no revision.
NOTICEABLE = 0.005
# Reports are late where this share of releases revise the last week, in a source or in one region.
LATE_SOURCE, LATE_REGION = 0.4, 0.7
FEWEST_REVISED = 3
JUDGED_RELEASES = 16
# Late reports fade with the lag. A release that changes old weeks by this much, and by half as
# much as the last one, has rewritten history.
REWRITTEN = 0.03
# A week that was too high by this factor, beyond what is usual, has been corrected.
CORRECTED = 1.25
# A release is mature with this share of what the next one knows, beside the best of the others.
MATURE = 0.85
LEAST_SHARE, MOST_SHARE = 1e-3, 2.0


@dataclass(frozen=True)
class Steps:
    """Counts in each release but the newest, and in the one after: regions by releases by lags.

    Both are 0 where either is unknown.
    """

    before: Floats
    after: Floats


@dataclass(frozen=True)
class Delays:
    """As they could be learned at each release: regions by releases by lags."""

    share: Floats
    variance: Floats
    """Of the log of the share from one release to another, beyond counting noise."""
    churn: Floats
    """The share of a count that is yet to be added or taken away, in the whole source."""


def find_steps(triangle: Triangle) -> Steps:
    following = np.maximum(np.arange(len(triangle.ages)) - 1, 0)
    before, after = triangle.counts[:, 1:], triangle.later(following)[:, 1:]
    is_known = (before >= 0) & (after >= 0)
    before, after = np.where(is_known, before, 0), np.where(is_known, after, 0)
    is_kept = ~_is_rewrite(before, after, is_known, triangle.cadence)[..., None]
    is_kept = is_kept & ~_is_correction(before, after, triangle.cadence)
    weight = is_kept * _maturity(before * is_kept, after * is_kept)[:, None]
    return Steps(before * weight, after * weight)


def find_late(steps: Steps, cadence: Cadence) -> NDArray[np.bool_]:
    """The regions whose reports come late."""
    recent = slice(JUDGED_RELEASES)
    before, after = (each[:, recent, : 2 * cadence.block].sum(-1) for each in vars(steps).values())
    tried = (before + after > 0).sum(axis=1)
    revised = (np.abs(after - before) > NOTICEABLE * after / 2).sum(axis=1)
    if revised.sum() >= max(LATE_SOURCE * tried.sum(), FEWEST_REVISED):
        return (revised > 0) | (tried < JUDGED_RELEASES / 2)
    return revised >= np.maximum(LATE_REGION * tried, FEWEST_REVISED)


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


def _is_rewrite(
    before: Floats, after: Floats, is_known: NDArray[np.bool_], cadence: Cadence
) -> NDArray[np.bool_]:
    rank = np.cumsum(is_known, axis=-1)
    is_old = rank > np.maximum(rank[..., -1:] / 2, 2 * cadence.block)

    def change(lags: NDArray[np.bool_]) -> Floats:
        was, now = (before * lags).sum(-1), (after * lags).sum(-1)
        return np.maximum(np.abs(now - was) - 2, 0) / (np.maximum(now, was) + 1)

    return change(is_old) > np.maximum(REWRITTEN, change(rank <= cadence.block) / 2)


def _is_correction(before: Floats, after: Floats, cadence: Cadence) -> NDArray[np.bool_]:
    """A week that fell far more than the source's weeks usually do was a mistake, not a habit."""
    was, now = by_block(before, cadence), by_block(after, cadence)
    ratios = (was.sum(0) + 1) / (now.sum(0) + 1)
    usual = np.maximum(np.median(ratios, axis=0), 1) if len(ratios) >= FEWEST_REVISED else 1
    return (was > CORRECTED * usual * now + 2).repeat(cadence.block, axis=-1)


def _maturity(before: Floats, after: Floats) -> Floats:
    """A weight for each step, which is 1 except while a new source catches up with its past."""
    known = (before.sum(axis=(0, 2)) + 1) / (after.sum(axis=(0, 2)) + 2)
    # The power is steep: a release with half of the usual share counts for 4%.
    return np.minimum(known / (MATURE * min(known.max(initial=0), 1)), 1) ** 6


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
