"""The outbreak as a whole: the region that holds it, and its waves."""

from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region, Snapshot
from jobs.steps.spread import places
from models.series import Counts
from models.spread.national import sum_regions
from models.waves import Pin, Wave, find_waves


def find_nation(snapshot: Snapshot) -> Region | None:
    """The smallest region that holds all cases; None for regions that lie in no common one."""
    real = [region for region in places.outermost(snapshot) if not region.is_pseudo]
    return places.common_ancestor(snapshot, real) if real else None


def national_waves(outbreak: Outbreak, options: Options) -> tuple[Wave, ...]:
    """The nation's own waves or, if no file has its cases, those of its regions' sum."""
    snapshot = outbreak.snapshot
    nation = find_nation(snapshot)
    if nation and nation in snapshot.with_cases():
        return outbreak.waves(nation.id)
    parts = [outbreak.repaired(region.id).new for region in places.outermost(snapshot)]
    if not any(len(new) for new in parts):
        return ()
    total = sum_regions([new for new in parts if len(new)])
    pinned = snapshot.pins.get(nation.id, ()) if nation else ()
    pins = [Pin(pin.wave, pin.start, pin.end) for pin in pinned]
    return find_waves(Counts(total, is_cumulative=False), total, pins, options.waves.swing)
