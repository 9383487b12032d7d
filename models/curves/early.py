"""The early prediction of a wave's size, after Adhikary and Pal (2024).

On the region's running total C, p_t = (C_t - C_{t-1}) / C_{t-1} and d_t = p_t - p_{t-1}. A
criterion picks a cut-off day by its d_t, and GGC is fitted to the days up to it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from models.curves.fit import Fit, FitStatus, fit_wave
from models.curves.gompertz import GGC
from models.curves.wave_counts import WaveCounts
from models.series import Floats

# Each gives the position of its choice. Ties go to the earlier day, and the median of an even
# number of days is the lower middle one.
CRITERIA: dict[str, Callable[[Floats], np.intp]] = {
    "median": lambda d: np.argmax(d == np.sort(d)[(len(d) - 1) // 2]),
    "minimum": np.argmin,
    "mifd": lambda d: np.argmin(np.abs(d)),
}


@dataclass(frozen=True)
class EarlyPrediction:
    criterion: str
    cutoff_day: int | None
    fit: Fit
    size: float | None
    """exp(a), whatever the fit's status. None without a curve, or where it is more than the wave
    could possibly reach. The paper's prediction is this plus the count before the wave."""


def predict_early(wave: WaveCounts, first_day: int, last_day: int) -> list[EarlyPrediction]:
    """One prediction for each criterion, with its cut-off from `first_day` to `last_day`."""
    cutoffs = cutoff_days(wave.until(last_day), first_day)
    if not cutoffs:
        counts = wave.until(last_day).counts
        status = FitStatus.NO_CASES if counts.size and counts.max() <= 0 else FitStatus.TOO_SHORT
        fit = Fit(GGC, status, counts.size)
        return [EarlyPrediction(criterion, None, fit, None) for criterion in CRITERIA]
    fits = {day: fit_wave(GGC, wave.until(day)) for day in set(cutoffs.values())}
    return [
        EarlyPrediction(criterion, day, fits[day], _size(fits[day], wave.until(day)))
        for criterion, day in cutoffs.items()
    ]


def cutoff_days(wave: WaveCounts, first_day: int) -> dict[str, int]:
    """Each criterion's day from `first_day` on; empty where no such day has a d_t.

    Across days without a report, p is the growth per day since the report before.
    """
    days, totals = wave.days, wave.counts + wave.before
    earlier = np.where(totals[:-1] > 0, totals[:-1], np.nan)
    changes = np.diff(np.diff(totals) / earlier / np.diff(days))
    eligible = np.isfinite(changes) & (days[2:] >= first_day)
    if not eligible.any():
        return {}
    candidates, changes = days[2:][eligible], changes[eligible]
    return {name: int(candidates[choose(changes)]) for name, choose in CRITERIA.items()}


def _size(fit: Fit, wave: WaveCounts) -> float | None:
    if fit.curve is None or fit.curve.a > np.log(wave.ceiling):
        return None
    return float(np.exp(fit.curve.a))
