"""Fit the curves with a vaccination term to each wave, at each lag."""

from dataclasses import dataclass
from typing import Any

from jobs.options.curves import VaccineEffectOptions
from jobs.outbreak.snapshot import Region
from jobs.runs.run import Run
from jobs.runs.versions import Rows, refresh_regions
from jobs.steps.curves import DatedWave, dated_waves, fit_row
from models.curves.vaccine import Coverage, LagEffect, study_wave


@dataclass(frozen=True)
class VaccinatedWave:
    wave: DatedWave
    coverage: Coverage | None
    options: VaccineEffectOptions


def update(run: Run) -> None:
    refresh_regions(run, "vaccine_effects", lambda region: _plan(run, region), _study)


def _lags(options: VaccineEffectOptions) -> list[int]:
    return sorted({*options.lags_days, options.main_lag_days})


def _plan(run: Run, region: Region) -> dict[str, VaccinatedWave]:
    options = run.options.vaccine_effects
    doses = run.snapshot.counts(region.id, f"{options.dose}_doses")
    planned = {}
    for label, wave in dated_waves(run, region).items():
        coverage = None
        if doses:
            first, last = wave.start, wave.day(len(wave.counts))
            coverage = Coverage.cut(doses.total(), region.population, first, last, _lags(options))
        planned[label] = VaccinatedWave(wave, coverage, options)
    return planned


def _study(task: VaccinatedWave) -> Rows:
    wave, coverage, options = task.wave, task.coverage, task.options
    study = study_wave(
        wave.counts, coverage, _lags(options), options.main_lag_days, options.holdout_days
    )
    summary = wave.columns() | {
        "dose": options.dose,
        "has_population": bool(wave.counts.population),
        "aic_ggc": study.aic_ggc,
        "holdout_days": options.holdout_days,
        "rmse_ggc": study.rmse_ggc,
        "rmse_naive": study.rmse_naive,
    }
    if coverage and any(effect.curve for effect in study.effects):
        summary |= {"coverage_date": wave.day(coverage.first_day), "coverage": coverage.values}
    return {
        "vaccine_waves": [summary],
        "vaccine_effects": [_effect_row(effect, wave) for effect in study.effects],
        "curve_fits": [
            fit_row(fit, wave) | {"lag_days": options.main_lag_days} for fit in study.fits
        ],
    }


def _effect_row(effect: LagEffect, wave: DatedWave) -> dict[str, Any]:
    row = {
        "lag_days": effect.lag_days,
        "status": effect.status,
        "has_effect": effect.has_effect,
        "critical_date": wave.day(effect.critical_day) if effect.critical_day else None,
        "critical_coverage": effect.critical_coverage,
        "rmse_vggc": effect.rmse_vggc,
    }
    if effect.curve:
        d1, d2 = effect.curve.d
        row |= {"d1": d1, "d2": d2, "aic_vggc": effect.aic}
    return row
