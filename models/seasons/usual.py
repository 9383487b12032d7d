"""Whether a region's years resemble one another, and what its usual year is. All in logs."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

from models.seasons.record import PeriodCounts
from models.series import Floats

FEWEST_YEARS = 2
# A year counts if this share of its periods is known.
KNOWN_SHARE = 0.75
# Two years of epidemics without a calendar correlate with a standard deviation of about 0.4. The
# mean over all pairs of years must pass 1.75 standard errors, and never less than the floor.
CHANCE_AGREEMENT, LEAST_AGREEMENT = 1.75 * 0.4, 0.15
# The usual peak must be this many times the usual low.
LEAST_SWING = 1.3
# The standard deviation of the smoothing, in years: a week and a half.
SMOOTHING = 0.03
# The variance of a slow departure that a few alike years cannot rule out.
LEAST_VARIANCE = 0.04
# The bounds on a departure's correlation over a quarter of a year.
PERSISTENCE = (0.3, 0.8)


@dataclass(frozen=True)
class UsualYear:
    logs: Floats
    """The usual ln(1 + count) of horizons 1, 2, ... for a year, after which it repeats."""
    years: int
    variance: float
    """Of the slow departures from it."""
    memory: float
    """Their correlation from one period to the next."""
    noise: float
    """The variance of the rest, which lasts one period."""

    def at(self, horizons: Floats) -> Floats:
        year = len(self.logs)
        return np.interp(horizons, np.arange(1, year + 1), self.logs, period=year)

    def first_horizon(self) -> int:
        """A season starts after the usual low. This is the one that holds horizon 1."""
        broad = gaussian_filter1d(self.logs, 2 * SMOOTHING * len(self.logs), mode="wrap")
        return int(broad.argmin()) + 2 - len(self.logs)


def known_years(counts: PeriodCounts) -> int:
    return int((np.isfinite(_by_year(counts, counts.values)).mean(axis=1) >= KNOWN_SHARE).sum())


def usual_year(counts: PeriodCounts) -> UsualYear | None:
    """None if the years agree no more than by chance. It takes `FEWEST_YEARS` known years."""
    logs, year = np.log1p(counts.values), counts.year
    around = pd.Series(logs).rolling(year, min_periods=year // 2, center=True).mean()
    # Half a year is no level to compare with, so each end takes the nearest whole year's.
    level = around.iloc[year // 2 : -year // 2].reindex(around.index).bfill().ffill().to_numpy()
    shapes = pd.DataFrame(_by_year(counts, logs - level))
    profile = shapes.mean().interpolate(limit_direction="both").to_numpy()
    profile = gaussian_filter1d(profile - profile.mean(), SMOOTHING * year, mode="wrap")
    whole = shapes[shapes.notna().mean(axis=1) >= KNOWN_SHARE].fillna(0).to_numpy()
    if not _agree(whole) or np.ptp(profile) < np.log(LEAST_SWING):
        return None
    departures = (_by_year(counts, logs) - profile)[::-1].ravel()
    mean, years = np.nanmean(departures), len(whole)
    departures -= mean
    steps = np.diff(departures, 2)
    # A second difference holds six times the variance of noise that lasts one period.
    noise = float(np.nansum(steps**2) / max(np.isfinite(steps).sum(), 1) / 6)
    variance = max(np.nanmean(departures**2) - noise, LEAST_VARIANCE)
    quarter = np.nanmean(departures[year // 4 :] * departures[: -year // 4]) / variance
    memory = np.clip(np.nan_to_num(quarter), *PERSISTENCE) ** (4 / year)
    # The usual year was fitted to these years, and is itself uncertain.
    return UsualYear(mean + profile, years, variance * (years + 1) / (years - 1), memory, noise)


def _by_year(counts: PeriodCounts, values: Floats) -> Floats:
    """The years up to the origin, the latest first. Each starts at the time of horizon 1."""
    return replace(counts, values=values).at(counts.years_back(np.arange(1 - counts.year, 1), 0))


def _agree(shapes: Floats) -> bool:
    pairs = len(shapes) * (len(shapes) - 1) // 2
    if not pairs:
        return False
    smooth = gaussian_filter1d(shapes, SMOOTHING * shapes.shape[1], mode="wrap")
    smooth -= smooth.mean(axis=1, keepdims=True)
    units = smooth / np.maximum(np.linalg.norm(smooth, axis=1, keepdims=True), 1e-9)
    correlation = np.triu(units @ units.T, 1).sum() / pairs
    return bool(correlation > max(CHANCE_AGREEMENT / np.sqrt(pairs), LEAST_AGREEMENT))
