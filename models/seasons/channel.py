"""The endemic channel: percentiles of the same period in past years, less their epidemics."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.periods import Period
from models.seasons.record import PeriodCounts
from models.series import Floats

# With fewer, an epidemic year cannot be told from a usual one.
CHANNEL_YEARS = 3
# A week is compared with this many on either side too, since holidays and seasons move.
NEARBY_WEEKS = 2
# A past count was an epidemic if its log lies this many robust standard deviations above its
# period's median, and it was at least twice that median.
EPIDEMIC_DEVIATIONS, EPIDEMIC_RATIO = 2.0, 2.0
# A normal distribution's standard deviation over its median absolute deviation.
MAD_TO_DEVIATION = 1.4826
THRESHOLD_LEVEL = 0.9
# Counts up to this are never above the channel: where the past is all zeros, one case would be.
LEAST_THRESHOLD = 4


@dataclass(frozen=True)
class Channel:
    """Each array runs over the periods that have enough past years."""

    horizons: NDArray[np.int_]
    years: NDArray[np.int_]
    lower_quartile: Floats
    median: Floats
    upper_quartile: Floats
    threshold: Floats


def endemic_channel(counts: PeriodCounts, ahead: int) -> Channel | None:
    """For the last year and `ahead` more periods. Each is judged by the years before it alone."""
    horizons = np.arange(1 - counts.year, ahead + 1)
    reach = NEARBY_WEEKS if counts.period is Period.WEEK else 0
    same = counts.years_back(horizons).T
    years = np.isfinite(counts.at(same)).sum(axis=1)
    usable = years >= CHANNEL_YEARS
    if not usable.any():
        return None
    past = counts.at(same[usable, :, None] + np.arange(-reach, reach + 1)).reshape(usable.sum(), -1)
    logs = np.log1p(past)
    excess = logs - _percentile(logs, 0.5)[:, None]
    deviation = MAD_TO_DEVIATION * np.nanmedian(np.abs(excess))
    past[excess > max(EPIDEMIC_DEVIATIONS * deviation, np.log(EPIDEMIC_RATIO))] = np.nan
    lower, median, upper, high = (
        _percentile(past, level).round() for level in (0.25, 0.5, 0.75, THRESHOLD_LEVEL)
    )
    # Years that happen to be alike must not put the threshold within Poisson noise of the median.
    threshold = np.maximum(high, np.ceil(median + 2 * np.sqrt(median))).clip(LEAST_THRESHOLD)
    return Channel(horizons[usable], years[usable], lower, median, upper, threshold)


def _percentile(rows: Floats, level: float) -> Floats:
    """As `np.nanquantile` along each row, which would take a hundred times as long."""
    ordered, places = np.sort(rows), level * (np.isfinite(rows).sum(axis=1) - 1)
    low, high = (
        ordered[np.arange(len(rows)), each(places).astype(int)] for each in (np.floor, np.ceil)
    )
    return low + (high - low) * (places % 1)
