"""A pool on one calendar: how each region stands against its season and its own past."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.forecast.history import LARGEST_COUNT
from models.monthly.months import YEAR, Months, months_between
from models.monthly.profile import profiles
from models.series import Floats

# Older months would get almost no weight.
LONGEST_MONTHS = 25 * YEAR
# For each running mean, the weight of a month beside that of the next: from the last month alone
# to the long run.
MEMORIES = np.array([0.0, 0.5, 0.8, 0.92, 0.97, 0.995])


@dataclass(frozen=True)
class Departures:
    """Arrays run over months, then regions. What a month holds was known in that month."""

    logs: Floats
    """ln(1 + count); NaN where it is not known."""
    profiles: Floats
    levels: Floats
    """For each of `MEMORIES`, the running mean of the logs less the season."""
    last: NDArray[np.intp]
    """Each region's last month."""

    def season(self, step: int) -> Floats:
        """The season's part of the log count, `step` months after each month."""
        months = np.arange(len(self.logs))
        return self.profiles[months, :, (months + step) % YEAR]


def find_departures(pool: Sequence[Months]) -> Departures:
    end = max(each.end for each in pool)
    lags = np.array([months_between(each.end, end) for each in pool])
    length = min(max(lags + [len(each.values) for each in pool]), LONGEST_MONTHS)
    logs = np.full((len(pool), length), np.nan)
    for row, each, stop in zip(logs, pool, length - lags, strict=True):
        values = each.values[-stop:]
        row[stop - len(values) : stop] = np.log1p(values)
    seasons = profiles(logs)
    return Departures(logs.T, seasons, _levels(logs.T, seasons), length - 1 - lags)


def to_counts(logs: Floats) -> Floats:
    return np.expm1(np.clip(logs, 0, np.log(LARGEST_COUNT)))


def chance_variance(logs: Floats) -> Floats:
    """Of ln(1 + a Poisson count) around these logs. The 0.1 keeps a run of zeros from certainty."""
    mean = to_counts(logs)
    return (mean + 0.1) / (1 + mean) ** 2


def _levels(logs: Floats, seasons: Floats) -> Floats:
    """Weights are kept by calendar month, so that the newest profile applies to all past months."""
    sums = np.zeros((logs.shape[1], len(MEMORIES)))
    weights = np.zeros((*sums.shape, YEAR))
    levels = np.full((len(logs), *sums.shape), np.nan)
    for now, month in enumerate(logs):
        known = np.isfinite(month)
        weights *= MEMORIES[:, None]
        weights[known, :, now % YEAR] += 1
        sums = sums * MEMORIES + np.nan_to_num(month)[:, None]
        seasonal = np.einsum("rkm,rm->rk", weights[known], seasons[now, known])
        levels[now, known] = (sums[known] - seasonal) / weights[known].sum(axis=2)
    return levels
