"""The time of year: how far each calendar month usually lies from its year's mean, in logs."""

import numpy as np

from models.monthly.months import YEAR
from models.series import Floats

# The weight of a year beside that of the year after it.
MEMORY = 0.93
# A year with fewer known months has no mean to compare them with.
MONTHS_FOR_MEAN = 9
# Until years can be compared, a month is taken to vary this much between them: a variance of logs.
PRIOR_NOISE = 0.25
# The degrees of freedom that this guess counts for.
PRIOR_MONTHS = 6
# The share of a region's noise that its whole pool has too.
SHARED = 0.4
# For each harmonic from 0, a factor on its error: epidemics are slow, and look like the long ones.
DOUBT = np.array([1, 3, 1.5, 1, 1, 1, 1])


def profiles(logs: Floats) -> Floats:
    """From regions by months, the profiles as they were known in each month.

    The result is months by regions by 12, and column `c` holds the months `c`, `c + 12`, ... .
    """
    known = np.isfinite(logs)
    made = np.zeros((logs.shape[1], len(logs), YEAR))
    settled = np.zeros((3, len(logs), YEAR))
    for now in range(YEAR - 1, logs.shape[1]):
        year = np.arange(now - YEAR + 1, now + 1)
        months = known[:, year].sum(axis=1, keepdims=True)
        mean = np.nansum(logs[:, year], axis=1, keepdims=True) / np.maximum(months, 1)
        counted = known[:, year] & (months >= MONTHS_FOR_MEAN)
        gaps = np.where(counted, logs[:, year] - mean, 0)
        moments = np.array([counted, gaps, gaps**2])
        # A month is compared with the year around it. The last six have only the year up to now.
        middle = slice(0 if now < YEAR else YEAR // 2 - 1, YEAR // 2)
        settled *= MEMORY ** (1 / YEAR)
        settled[..., year[middle] % YEAR] += moments[..., middle]
        sums = settled.copy()
        sums[..., year[YEAR // 2 :] % YEAR] += moments[..., YEAR // 2 :]
        made[now] = _credible(*sums)
    return made


def _credible(years: Floats, sums: Floats, squares: Floats) -> Floats:
    """The pool's profile and each region's difference from it, as far as the years agree."""
    own = sums / np.maximum(years, 1e-9)
    freedom = np.maximum(years - 1, 0).sum(axis=1)
    noise = ((squares - sums * own).sum(axis=1) + PRIOR_MONTHS * PRIOR_NOISE) / (
        freedom + PRIOR_MONTHS
    )
    error = (noise / np.maximum(years.mean(axis=1), 1e-9))[:, None]
    pooled = sums.sum(axis=0) / np.maximum(years.sum(axis=0), 1e-9)
    # Neighbours share their epidemics, so many regions are worth only a few more years.
    pooled_error = (SHARED + (1 - SHARED) / len(own)) / np.mean(1 / error)
    common = _shrunk(pooled, pooled_error)
    return common + _shrunk(np.where(years > 0, own - common, 0), error)


def _shrunk(profile: Floats, error: Floats) -> Floats:
    """Each harmonic is kept in the proportion of its power to that plus its sampling `error`."""
    waves = np.fft.rfft(profile)
    power = np.abs(waves) ** 2 / YEAR
    kept = power / (power + error * DOUBT)
    return np.fft.irfft(waves * kept * (np.arange(YEAR // 2 + 1) > 0), YEAR)
