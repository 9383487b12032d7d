"""Fit the published curves to each wave, and make its early predictions."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from jobs.outbreak.snapshot import Region
from jobs.runs.run import Run
from jobs.runs.versions import Rows, refresh_regions
from models.curves.early import predict_early
from models.curves.fit import Fit, fit_wave, without_wave
from models.curves.gompertz import CASE_MODELS
from models.curves.wave_counts import WaveCounts, repaired_totals


@dataclass(frozen=True)
class DatedWave:
    """Holds none of the days after the wave, so a closed one is not refitted as they arrive."""

    number: int | None
    """None for the whole history of a region that has no wave."""
    start: date
    counts: WaveCounts
    is_closed: bool = False

    def day(self, t: float) -> date:
        return self.start + timedelta(days=t - 1)

    def columns(self) -> dict[str, Any]:
        """Which wave a row is about, and how far its data reach."""
        row: dict[str, Any] = {"wave": self.number, "start_date": self.start}
        if self.counts.days.size:
            row |= {"last_date": self.day(self.counts.days[-1]), "cases": self.counts.counts[-1]}
        return row


@dataclass(frozen=True)
class EarlyDays:
    wave: DatedWave
    first_day: int
    last_day: int


def update(run: Run) -> None:
    refresh_regions(run, "curves", lambda region: _plan_fits(run, region), _fit)
    refresh_regions(run, "early_predictions", lambda region: _plan_early(run, region), _predict)


def dated_waves(run: Run, region: Region) -> dict[str, DatedWave]:
    """A region's waves by label, in the counts that the settings choose."""
    totals, new = run.outbreak.cases(region.id).total(), run.outbreak.repaired(region.id).new
    if run.options.curves.counts == "repaired":
        totals = repaired_totals(totals, new)
    waves = {}
    for wave in run.outbreak.waves(region.id):
        # An open wave stops at the last real report: a stalled total is not the wave's end.
        last = min(wave.end, totals.end) if wave.end else new.end
        counts = WaveCounts.cut(totals, wave.start, last, region.population)
        waves[str(wave.number)] = DatedWave(wave.number, wave.start, counts, wave.end == last)
    return waves


def fit_row(fit: Fit, wave: DatedWave) -> dict[str, Any]:
    row = wave.columns() | {
        "model": fit.model.name,
        "status": fit.status,
        "reports": fit.reports,
        "cases_before": wave.counts.before,
        "sigma": fit.sigma,
        "aic": fit.aic,
        "asymptote": fit.asymptote,
    }
    if fit.curve:
        row |= fit.curve.parameters()
    if fit.peak:
        row |= {"peak_date": wave.day(fit.peak.day), "peak_daily_cases": fit.peak.daily_cases}
    return row


def _plan_fits(run: Run, region: Region) -> dict[str, DatedWave]:
    if waves := dated_waves(run, region):
        return waves
    totals = run.outbreak.cases(region.id).total()
    return {"": DatedWave(None, totals.start, WaveCounts(totals.values))}


def _fit(wave: DatedWave) -> Rows:
    judge = without_wave if wave.number is None else fit_wave
    fits = [judge(model, wave.counts) for model in CASE_MODELS.values()]
    counts = [{"start_date": wave.start, "observed": wave.counts.totals}]
    return {
        "curve_fits": [fit_row(fit, wave) for fit in fits],
        "curve_counts": counts if any(fit.curve for fit in fits) else [],
    }


def _plan_early(run: Run, region: Region) -> dict[str, EarlyDays]:
    first, last = run.options.curves.early_first_day, run.options.curves.early_last_day
    return {
        label: EarlyDays(DatedWave(wave.number, wave.start, wave.counts.until(last)), first, last)
        for label, wave in dated_waves(run, region).items()
        if wave.is_closed or len(wave.counts) >= last
    }


def _predict(early: EarlyDays) -> Rows:
    wave = early.wave
    return {
        "early_predictions": [
            {
                "wave": wave.number,
                "criterion": prediction.criterion,
                "status": prediction.fit.status,
                "start_date": wave.start,
                "cutoff_day": prediction.cutoff_day,
                "cases_before": wave.counts.before,
                "predicted_cases": prediction.size,
                "a": prediction.fit.curve.a if prediction.fit.curve else None,
                "sigma": prediction.fit.sigma,
            }
            for prediction in predict_early(wave.counts, early.first_day, early.last_day)
        ]
    }
