"""How counts changed from each release to the next, and whether that shows late reports."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.nowcast.revisions import Revisions
from models.nowcast.triangle import Cadence, Triangle, by_block
from models.series import Floats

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


@dataclass(frozen=True)
class Steps:
    """Counts in each release but the newest, and in the one after: regions by releases by lags.

    Both are 0 where either is unknown.
    """

    before: Floats
    after: Floats


def may_be_late(regions: Sequence[Revisions]) -> bool:
    """A quick test at half the bars of `find_late`, which spares most sources their triangle."""
    revised, tried = np.transpose([each.revising(JUDGED_RELEASES) for each in regions])
    is_source = 2 * revised.sum() > LATE_SOURCE * tried.sum()
    return bool(is_source or (2 * revised > LATE_REGION * tried).any())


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
