"""How good a quantile forecast was. The last axis of `quantiles` runs over `LEVELS`."""

from dataclasses import dataclass

import numpy as np

from models.quantiles import LEVELS, MEDIAN, position
from models.series import Floats


@dataclass(frozen=True)
class Scores:
    """One value for each forecast; NaN where the truth is NaN."""

    wis: Floats
    dispersion: Floats
    overprediction: Floats
    underprediction: Floats
    log_wis: Floats
    """WIS of log(1 + count), on which small regions and quiet weeks count as much as big ones."""
    coverage_50: Floats
    """1 if the interval held the truth, else 0."""
    coverage_95: Floats
    bias: Floats
    """From -1, the truth above every quantile, to 1, the truth below every one."""


def wis(quantiles: Floats, truth: Floats) -> Floats:
    """The weighted interval score: the mean over levels of twice the pinball loss."""
    excess = truth[..., None] - quantiles
    return 2 * np.maximum(LEVELS * excess, (LEVELS - 1) * excess).mean(axis=-1)


def score(quantiles: Floats, truth: Floats) -> Scores:
    """WIS at a truth equal to the median is the dispersion. The rest is the miss on one side."""
    median = quantiles[..., MEDIAN]
    total, dispersion = wis(quantiles, truth), wis(quantiles, median)
    # Each quantile that lies between the median and the truth adds its distance from the truth.
    weights = np.where(LEVELS == 0.5, 1, 2) / len(LEVELS)
    above = np.maximum(quantiles - truth[..., None], 0) * weights
    below = np.maximum(truth[..., None] - quantiles, 0) * weights
    unknown = np.where(np.isnan(truth), np.nan, 0)
    return Scores(
        wis=total,
        dispersion=dispersion + unknown,
        overprediction=above[..., : MEDIAN + 1].sum(axis=-1),
        underprediction=below[..., MEDIAN:].sum(axis=-1),
        log_wis=wis(np.log1p(quantiles), np.log1p(truth)),
        coverage_50=covers(quantiles, truth, 0.25, 0.75) + unknown,
        coverage_95=covers(quantiles, truth, 0.025, 0.975) + unknown,
        bias=_bias(quantiles, truth) + unknown,
    )


def covers(quantiles: Floats, truth: Floats, low: float, high: float) -> Floats:
    inside = (quantiles[..., position(low)] <= truth) & (truth <= quantiles[..., position(high)])
    return inside.astype(float)


def _bias(quantiles: Floats, truth: Floats) -> Floats:
    """1 - 2 l, where l is the first level, going out from the median, to reach the truth."""
    at_or_below = np.where(quantiles <= truth[..., None], LEVELS, 0).max(axis=-1)
    at_or_above = np.where(quantiles >= truth[..., None], LEVELS, 1).min(axis=-1)
    median = quantiles[..., MEDIAN]
    return 1 - 2 * np.select([truth < median, truth > median], [at_or_below, at_or_above], 0.5)
