"""The outlook for each open wave: stored by the daily run, and scored by the backtest."""

from dataclasses import dataclass

from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region
from jobs.runs.run import Run
from jobs.runs.versions import Rows, refresh_regions
from models.outlook import Outlook, WaveSoFar, describe_wave, project_wave
from models.repair import Kind
from models.waves import Wave, is_rebounding


@dataclass(frozen=True)
class OpenWave:
    wave: Wave
    so_far: WaveSoFar
    has_stopped: bool
    is_rebounding: bool


@dataclass(frozen=True)
class WaveOutlook:
    region_id: str
    wave: Wave
    outlook: Outlook


def update(run: Run) -> None:
    def plan(region: Region) -> dict[str, OpenWave]:
        found = _open_wave(run.outbreak, region)
        return {"": found} if found else {}

    refresh_regions(run, "outlook", plan, _rows)


def project_open_wave(outbreak: Outbreak, region: Region) -> WaveOutlook | None:
    """What the daily run would store; None without an open wave or two weeks of data."""
    found = _open_wave(outbreak, region)
    if found and (outlook := project_wave(found.so_far)):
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


def _open_wave(outbreak: Outbreak, region: Region) -> OpenWave | None:
    waves = outbreak.waves(region.id)
    if not waves or waves[-1].end:
        return None
    repaired = outbreak.repaired(region.id)
    return OpenWave(
        waves[-1],
        describe_wave(repaired.new, waves, region.population),
        any(fault.kind is Kind.STOPPED for fault in repaired.faults),
        is_rebounding(repaired.new, waves[-1], outbreak.options.waves.swing),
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
