"""Expected counts that add up: each whole hands its own figure down to its parts."""

from collections.abc import Sequence

import numpy as np

from models.quantiles import mean_of, position
from models.series import Floats

SHARE_PERIODS = 4
"""The parts' share of their whole is measured over this many periods."""
# Parts that hold less of their whole than this say too little about it to move it.
TELLING_SHARE = 0.5
# Parts that exceed their whole by no more than this do so through a revision or a missing report.
SLACK = 0.02
SUM_PERIODS, SUM_TOLERANCE, FEWEST_PARTS = 8, 0.03, 4
MEAN = 3
"""Where the mean stands among the stops."""


def share_of_whole(whole: Floats, parts: Sequence[Floats]) -> float:
    """From the same recent periods of each, NaN where unknown. With no counts it is 1."""

    def level(counts: Floats) -> float:
        known = counts[np.isfinite(counts)]
        return float(known.mean()) if known.size else np.nan

    # One more count on both sides, so that one stray case among two is not half of all to come.
    one = 1 / SHARE_PERIODS
    share = (np.nansum([level(each) for each in parts]) + one) / (level(whole) + one)
    return 1.0 if np.isnan(share) or 1 < share <= 1 + SLACK else float(share)


def is_sum_of(whole: Floats, parts: Sequence[Floats]) -> bool:
    """Whether it equals their sum in every one of these periods, as no one region would."""
    agrees = np.abs(np.nansum(parts, axis=0) - whole) < SUM_TOLERANCE * whole
    return len(parts) >= FEWEST_PARTS and bool(agrees.all())


def stops_of(quantiles: Floats) -> Floats:
    """The way along which a figure may move, as periods by stops.

    The stops are the lower 95% and 50% bounds, the median, the mean, and the two upper bounds. So
    the least certain figure moves furthest, and a long tail is given up before a median is.
    """
    mean = mean_of(quantiles)[:, None]
    below = np.minimum(quantiles[:, [position(level) for level in (0.025, 0.25, 0.5)]], mean)
    above = np.maximum(quantiles[:, [position(level) for level in (0.75, 0.975)]], mean)
    return np.hstack([below, mean, above])


def heed_parts(whole: Floats, parts: Floats, share: float) -> Floats:
    """A whole's stops, with those that would push its parts out of their 50% intervals moved."""
    if share < TELLING_SHARE:
        return whole
    low, high = parts.sum(axis=0)[[1, -2]] / share
    inner = whole[1:-1].clip(low, high).clip(whole[0], whole[-1])
    return np.concatenate([whole[:1], inner, whole[-1:]])


def apportion(total: float, parts: Floats) -> Floats:
    """The parts move in step along their stops until they sum to `total`, or reach the last."""
    along = np.interp(total, parts.sum(axis=0), np.arange(parts.shape[1]))
    passed = min(int(along), parts.shape[1] - 2)
    return parts[:, passed] + (along - passed) * (parts[:, passed + 1] - parts[:, passed])
