"""The outlook for each open wave: stored by the daily run, and scored by the backtest."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cache

import numpy as np

from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region
from jobs.outbreak.targets import Target, result_label
from jobs.runs.run import Run
from jobs.runs.versions import Rows, refresh_regions, standing
from jobs.steps.forecast.tasks import Planner, Status
from models.forecast.calendar import LONGEST_LAG_DAYS
from models.forecast.history import HORIZONS
from models.forecast.region import forecast_region
from models.outlook import Outlook, WaveSoFar, describe_wave, project_wave
from models.quantiles import LEVELS
from models.repair import Kind
from models.series import Floats
from models.waves import Wave, carry_on, is_rebounding
from store.steps.forecasts import published

WeeksAhead = Callable[[Region, date], Floats | None]
"""A region's published forecast of the four weeks after a day, as weeks by levels."""


@dataclass(frozen=True)
class OpenWave:
    wave: Wave
    so_far: WaveSoFar
    has_stopped: bool
    is_rebounding: bool
    pinned_end: date | None


@dataclass(frozen=True)
class WaveOutlook:
    region_id: str
    wave: Wave
    outlook: Outlook


def update(run: Run) -> None:
    weeks_ahead = _stored_forecasts(run)

    def plan(region: Region) -> dict[str, OpenWave]:
        found = _open_wave(run.outbreak, region, weeks_ahead)
        return {"": found} if found else {}

    refresh_regions(run, "outlook", plan, _rows)


def forecast_anew(outbreak: Outbreak) -> WeeksAhead:
    """For a replay, which has no stored forecasts. It trains when it is first asked."""

    @cache
    def planner() -> Planner:
        return Planner(outbreak, Target(outbreak.snapshot.main_count), LONGEST_LAG_DAYS)

    def weeks_ahead(region: Region, origin: date) -> Floats | None:
        task = planner().task(region)
        if task.status is not Status.OK or task.origin != origin:
            return None
        made = forecast_region(task.history, task.learned, task.weeks)
        return made.by_model[made.published][: len(HORIZONS)]

    return weeks_ahead


def project_open_wave(
    outbreak: Outbreak, region: Region, weeks_ahead: WeeksAhead
) -> WaveOutlook | None:
    """What the daily run would store; None without an open wave or two weeks of data.

    A wave that is carried past its pinned end has a total already, so it is not scored.
    """
    found = _open_wave(outbreak, region, weeks_ahead)
    if found and not found.pinned_end and (outlook := project_wave(found.so_far)):
        return WaveOutlook(region.id, found.wave, outlook)
    return None


def final_wave(later: Outbreak, projected: WaveOutlook) -> Wave | None:
    """The same wave as a later outbreak knows it, or None while it has not ended.

    Revised counts can move a start or renumber the waves, so the match is by date: it is the
    last wave to start by the peak that was known at the time.
    """
    if later.snapshot.counts(projected.region_id) is None:
        return None
    begun = [w for w in later.waves(projected.region_id) if w.start <= projected.wave.peak]
    if begun and begun[-1].end and begun[-1].end >= projected.wave.start:
        return begun[-1]
    return None


def _stored_forecasts(run: Run) -> WeeksAhead:
    label = result_label(run.snapshot.main_count)
    regions = {
        each.result_id: key.region_id
        for key, each in standing(run, "forecast").items()
        if key.label == label and each.result_id is not None
    }
    weeks = {
        (regions[result_id], row.origin_date): np.reshape(row.quantiles, (-1, len(LEVELS)))
        for result_id, row in published(run.connection, list(regions)).items()
    }

    def weeks_ahead(region: Region, origin: date) -> Floats | None:
        found = weeks.get((region.id, origin))
        return None if found is None else found[: len(HORIZONS)].astype(float)

    return weeks_ahead


def _open_wave(outbreak: Outbreak, region: Region, weeks_ahead: WeeksAhead) -> OpenWave | None:
    if not (waves := outbreak.waves(region.id)):
        return None
    *earlier, last = waves
    repaired, wave = outbreak.repaired(region.id), None if last.end else last
    if last.end and last.is_pinned:
        wave = carry_on(outbreak.cases(region.id), repaired.new, last)
    if wave is None:
        return None
    forecast = weeks_ahead(region, repaired.new.end)
    return OpenWave(
        wave,
        describe_wave(repaired.new, [*earlier, wave], region.population, forecast),
        any(fault.kind is Kind.STOPPED for fault in repaired.faults),
        is_rebounding(repaired.new, wave, outbreak.options.waves.swing),
        last.end,
    )


def _rows(found: OpenWave) -> Rows:
    outlook, origin = project_wave(found.so_far), found.so_far.recent.end
    row = {
        "wave": found.wave.number,
        "start_date": found.wave.start,
        "origin_date": origin,
        "cases": found.wave.cases,
        "status": _status(found, outlook),
        "total": outlook and outlook.total,
        "peak_days_ahead": outlook and [(day - origin).days for day in outlook.peak_dates],
        "peak_height": outlook and outlook.peak_height,
        "end_days_ahead": outlook and [(day - origin).days for day in outlook.end_dates],
        "pinned_end_date": found.pinned_end,
    }
    return {"wave_outlooks": [row]}


def _status(found: OpenWave, outlook: Outlook | None) -> str:
    if outlook is None:
        return "too_short"
    if found.has_stopped:
        return "stopped"
    if found.is_rebounding:
        return "rebounding"
    return "ok" if outlook.is_determined else "undetermined"
