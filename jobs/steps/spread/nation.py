"""The outbreak as a whole: the region that holds it, and its waves."""

from datetime import date

from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region, Snapshot
from jobs.steps.spread import places
from models.series import Counts
from models.spread.national import end_of_rise, sum_regions
from models.waves import Pin, Wave, find_waves


def find_nation(snapshot: Snapshot) -> Region | None:
    """The smallest region that holds all cases; None for regions that lie in no common one."""
    real = [region for region in places.outermost(snapshot) if not region.is_pseudo]
    return places.common_ancestor(snapshot, real) if real else None


def national_waves(outbreak: Outbreak, options: Options) -> list[tuple[Wave, date]]:
    """The nation's own waves or else those of its regions' sum, each with the end of its rise."""
    snapshot = outbreak.snapshot
    nation = find_nation(snapshot)
    if nation and nation in snapshot.with_cases():
        total, waves = outbreak.repaired(nation.id).new, outbreak.waves(nation.id)
    else:
        parts = [outbreak.repaired(region.id).new for region in places.outermost(snapshot)]
        if not any(len(new) for new in parts):
            return []
        total = sum_regions([new for new in parts if len(new)])
        pinned = snapshot.pins.get(nation.id, ()) if nation else ()
        pins = [Pin(pin.wave, pin.start, pin.end) for pin in pinned]
        waves = find_waves(Counts(total, is_cumulative=False), total, pins, options.waves.swing)
    return [(wave, end_of_rise(total, wave)) for wave in waves]
