"""Vaccination in the curve, after Adhikary, Pal, Maiti and Ghosh (2022).

phi = (d1 + d2 t) X[t - lag] is a feature of a fitted curve. It is not vaccine efficacy: there is
no control group, and in VGGC a lower phi even raises the curve.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

import numpy as np

from models.curves.fit import Fit, FitStatus, assess, obstacle, score
from models.curves.gompertz import GGC, VGGC, VM1, Curve, Model, search
from models.curves.wave_counts import WaveCounts
from models.series import Floats, Series

# With GGC's own optimum as a third start, these reach the same VGGC as all eight trial sizes on
# the Indian states' second waves.
TRIAL_SIZES = (1.01, 2.0)
FALLING_DAYS = 7  # phi "falls" if its peak is at least this long before the wave's last report
# d1 and d2 mean nothing if hardly any of the wave lies after the first doses.
FEWEST_VACCINATED_DAYS = 28
LEAST_VACCINATED_SHARE = 0.25
# A first report up to this coverage is the programme's start, with no doses before it.
OPENING_COVERAGE = 0.02
# A fall in X of this share of its highest value is enough to make a peak in phi by itself.
LARGEST_FALL = 0.1


class Gap(StrEnum):
    """What is missing from, or wrong with, the vaccination data."""

    NO_DOSES = "no_doses"
    DOSES_INCOMPLETE = "doses_incomplete"
    BEFORE_VACCINATION = "before_vaccination"
    DOSES_FALL = "doses_fall"
    NO_POPULATION = "no_population"
    COVERAGE_ABOVE_ONE = "coverage_above_one"


@dataclass(frozen=True)
class Coverage:
    """X on the days that some lag reaches from a wave. NaN where it is unknown."""

    values: Floats
    first_day: int
    """The wave's day of the first value: 1 less the longest lag."""

    @classmethod
    def cut(
        cls, doses: Series, population: float | None, first: date, last: date, lags: Sequence[int]
    ) -> "Coverage":
        """Doses over population or, without one, over the most doses in these days.

        That scale changes d1 and d2, but neither phi nor the curve.
        """
        span = doses.interpolated().between(
            first - timedelta(days=max(lags)), last - timedelta(days=min(lags))
        )
        if doses.values[0] <= OPENING_COVERAGE * (population or np.nanmax(doses.values)):
            span.values[: max(span.index(doses.start), 0)] = 0
        people = population or np.nanmax(span.values, initial=1)
        return cls(span.values / people, 1 - max(lags))

    def lagged(self, days: Floats, lag: int) -> Floats:
        return self.values[days.astype(int) - lag - self.first_day]


@dataclass(frozen=True)
class LagEffect:
    lag_days: int
    status: str
    """A Gap, or why the cases cannot be fitted, or ok."""
    curve: Curve | None = None
    aic: float | None = None
    has_effect: bool | None = None
    critical_day: int | None = None
    """t0, the day on which phi peaks, where it falls afterwards."""
    critical_coverage: float | None = None
    rmse_vggc: float | None = None


@dataclass(frozen=True)
class VaccineStudy:
    effects: list[LagEffect]
    aic_ggc: float | None
    rmse_ggc: float | None
    rmse_naive: float | None
    fits: list[Fit]
    """VM1 and VGGC at the main lag, where it has doses."""


def study_wave(
    wave: WaveCounts,
    coverage: Coverage | None,
    lags: Sequence[int],
    main_lag: int,
    holdout_days: int,
) -> VaccineStudy:
    """VGGC at each lag against GGC, on the whole wave and with its last days held out."""
    statuses = {lag: obstacle(VGGC, wave) or _gap(wave, coverage, lag) for lag in lags}
    lagged = {
        lag: coverage.lagged(wave.days, lag) for lag in lags if coverage and not statuses[lag]
    }
    holdout = _Holdout(wave, holdout_days)
    rmse_ggc, rmse_vggc = holdout.curve_errors(lagged)
    ggc = search(GGC, wave.days, wave.counts)[0] if lagged else None
    vggc = _search_lags(VGGC, wave, lagged, ggc)
    effects = [
        _effect(lag, vggc[lag], wave, lagged[lag], rmse_vggc.get(lag))
        if lag in lagged
        else LagEffect(lag, str(statuses[lag]))
        for lag in lags
    ]
    fits = []
    if main_lag in lagged:
        main = lagged[main_lag]
        vm1 = _search_lags(VM1, wave, {main_lag: main}, ggc)
        fits = [assess(VM1, vm1[main_lag], wave, main), assess(VGGC, vggc[main_lag], wave, main)]
    aic_ggc = score(ggc, wave)[1] if ggc else None
    return VaccineStudy(effects, aic_ggc, rmse_ggc, holdout.naive_error(), fits)


def _gap(wave: WaveCounts, coverage: Coverage | None, lag: int) -> Gap | None:
    if coverage is None:
        return Gap.NO_DOSES
    lagged = coverage.lagged(wave.days, lag)
    if np.isnan(lagged).any():
        return Gap.DOSES_INCOMPLETE
    vaccinated = wave.days[lagged > 0]
    needed = max(FEWEST_VACCINATED_DAYS, LEAST_VACCINATED_SHARE * len(wave))
    if not vaccinated.size or np.ptp(vaccinated) + 1 < needed:
        return Gap.BEFORE_VACCINATION
    if np.max(np.maximum.accumulate(lagged) - lagged) > LARGEST_FALL * lagged.max():
        return Gap.DOSES_FALL
    # With a constant X, phi is only a change of b and c1.
    return Gap.NO_DOSES if np.ptp(lagged) == 0 else None


def _search_lags(
    model: Model, wave: WaveCounts, lagged: Mapping[int, Floats], ggc: Curve | None
) -> dict[int, Curve | None]:
    if not lagged or obstacle(model, wave):
        return {}
    coverages = [values[: len(wave.days)] for values in lagged.values()]
    curves = search(model, wave.days, wave.counts, coverages, ggc, TRIAL_SIZES)
    return dict(zip(lagged, curves, strict=True))


def _effect(
    lag: int, curve: Curve | None, wave: WaveCounts, lagged: Floats, rmse_vggc: float | None
) -> LagEffect:
    if curve is None:
        return LagEffect(lag, FitStatus.UNFITTABLE)
    days = wave.days
    phi = curve.phi(days, lagged)
    top = int(np.argmax(phi))
    has_effect = bool(days[top] <= days[-1] - FALLING_DAYS and phi[-1] < phi[top])
    status: str = FitStatus.OK
    if not wave.population:
        status = Gap.NO_POPULATION
    elif lagged.max() > 1:
        status = Gap.COVERAGE_ABOVE_ONE
    critical_day = int(days[top]) if has_effect else None
    critical = min(float(lagged[top]), 1.0) if has_effect and wave.population else None
    _, aic = score(curve, wave, lagged)
    return LagEffect(lag, status, curve, aic, has_effect, critical_day, critical, rmse_vggc)


class _Holdout:
    """Root mean square errors of the cumulative count on a wave's last days, left unseen."""

    def __init__(self, wave: WaveCounts, days: int) -> None:
        self.wave = wave
        self.training = wave.until(int(wave.days.max(initial=0)) - days)
        self.held = slice(len(self.training.days), None)

    def naive_error(self) -> float | None:
        """Last week's daily mean, carried forward from the last count."""
        days, counts = self.training.days, self.training.counts
        if days.max(initial=0) < 7:
            return None
        daily = max(self.training.weekly_cases()[-1] / 7, 0)
        return self._error(counts[-1] + daily * (self.wave.days[self.held] - days[-1]))

    def curve_errors(
        self, lagged: Mapping[int, Floats]
    ) -> tuple[float | None, dict[int, float | None]]:
        """GGC's, and VGGC's by lag."""
        if obstacle(GGC, self.training):
            return None, {}
        (ggc,) = search(GGC, self.training.days, self.training.counts)
        days = self.wave.days[self.held]
        curves = _search_lags(VGGC, self.training, lagged, ggc)
        by_lag = {
            lag: self._error(curve.at(days, lagged[lag][self.held]))
            for lag, curve in curves.items()
            if curve
        }
        return (self._error(ggc.at(days)) if ggc else None), by_lag

    def _error(self, predicted: Floats) -> float | None:
        if predicted.max() > self.wave.ceiling:
            return None
        return float(np.sqrt(np.mean((predicted - self.wave.counts[self.held]) ** 2)))
