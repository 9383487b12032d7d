"""A season's peak and total, from paths: the counts so far, the forecast, then the usual year."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from models.forecast.history import LARGEST_COUNT
from models.quantiles import LEVELS
from models.seasons.record import PeriodCounts
from models.seasons.usual import UsualYear
from models.series import Floats

PATHS = 1000
# The standard deviation, in years, by which a season comes early or late: three weeks.
TIMING = 0.06
# The degrees of freedom that each year gives the variance of the departures.
FREEDOM_A_YEAR = 4


@dataclass(frozen=True)
class SeasonOutlook:
    first: int
    last: int
    """The horizons of the season's first and last periods."""
    so_far: float
    total: Floats
    """At `LEVELS`, like the next two."""
    peak_horizon: NDArray[np.int_]
    peak_height: Floats
    chance_peak_passed: float
    usual_total: float | None
    """The median of the past seasons that are wholly known."""


def project_season(
    counts: PeriodCounts, usual: UsualYear, forecast: Floats, population: float | None
) -> SeasonOutlook:
    """`forecast` is the published one, as horizons by levels."""
    random = np.random.default_rng(0)
    horizons = usual.first_horizon() + np.arange(counts.year)
    seen, ahead = counts.at(horizons[horizons <= 0]), int(horizons[-1])
    near = _forecast_paths(forecast[:ahead], random)
    far = _usual_paths(usual, near, ahead, random)
    ceiling = np.log1p(min(population or LARGEST_COUNT, LARGEST_COUNT))
    logs = np.hstack([_seen_paths(seen, usual, random), near, far])
    paths = np.expm1(logs.clip(0, ceiling)).round()
    paths[:, np.flatnonzero(np.isfinite(seen))] = seen[np.isfinite(seen)].round()
    peaks = horizons[paths.argmax(axis=1)]
    past_totals = counts.at(counts.years_back(horizons)).sum(axis=1)
    past_totals = past_totals[np.isfinite(past_totals)]
    return SeasonOutlook(
        first=int(horizons[0]),
        last=ahead,
        so_far=float(np.nansum(seen.round())),
        total=np.quantile(paths.sum(axis=1), LEVELS).round(),
        peak_horizon=np.quantile(peaks, LEVELS, method="inverted_cdf"),
        peak_height=np.quantile(paths.max(axis=1), LEVELS).round(),
        chance_peak_passed=float((peaks <= 0).mean()),
        usual_total=float(np.median(past_totals).round()) if past_totals.size else None,
    )


def _seen_paths(seen: Floats, usual: UsualYear, random: np.random.Generator) -> Floats:
    """A blank period departs from the usual as its neighbours did, give or take."""
    horizons, known = np.arange(1.0 - len(seen), 1), np.isfinite(seen)
    logs = usual.at(horizons)
    if known.any():
        logs += np.interp(horizons, horizons[known], (np.log1p(seen) - logs)[known])
    spread = np.sqrt(usual.noise + usual.variance * (1 - usual.memory**2))
    return logs + spread * random.normal(size=(PATHS, len(seen)))


def _forecast_paths(forecast: Floats, random: np.random.Generator) -> Floats:
    """Each horizon has the forecast's own quantiles, and their ranks move as a random walk."""
    walks = random.normal(size=(len(forecast), PATHS)).cumsum(axis=0)
    scores = ndtri((walks.argsort(axis=1).argsort(axis=1) + 0.5) / PATHS)
    pairs = zip(scores, np.log1p(forecast), strict=True)
    return np.array([np.interp(score, ndtri(LEVELS), logs) for score, logs in pairs]).T


def _usual_paths(usual: UsualYear, near: Floats, last: int, random: np.random.Generator) -> Floats:
    """After the forecast, each path's departure from its own early or late year fades."""
    horizons = np.arange(near.shape[1], last + 1)
    shifts = random.normal(0, TIMING * len(usual.logs), (PATHS, 1))
    logs = usual.at(horizons - shifts)
    freedom = FREEDOM_A_YEAR * usual.years
    variance = usual.variance * freedom / random.chisquare(freedom, PATHS)
    departure = (near[:, -1] - logs[:, 0]) * variance / (variance + usual.noise)
    for column in logs.T[1:]:
        fresh = random.normal(0, np.sqrt(variance * (1 - usual.memory**2)))
        departure = usual.memory * departure + fresh
        column += departure + random.normal(0, np.sqrt(usual.noise), PATHS)
    return logs[:, 1:]
