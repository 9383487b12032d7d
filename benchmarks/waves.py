"""Whether wave dates stay put when India is replayed one day at a time, and what waves cost."""

import time
from itertools import pairwise

import numpy as np

from benchmarks.harness import INDIA, report, scratch_home, wavecast
from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import load_snapshot
from jobs.steps.outlook import project_open_wave
from models.repair import repair
from models.series import Counts, Series
from models.waves import Wave, find_waves

# A replay of every district takes ten minutes.
EVERY_NTH_DISTRICT = 10


def replay(counts: Counts) -> list[tuple[Wave, ...]]:
    start, values = counts.reported.start, counts.reported.values
    known = [
        Counts(Series(start, values[: day + 1]), counts.is_cumulative)
        for day in np.flatnonzero(np.isfinite(values))
    ]
    return [find_waves(each, repair(each).new) for each in known]


def has_moved(before: tuple[Wave, ...], after: tuple[Wave, ...]) -> bool:
    """Whether a wave was withdrawn, a start moved, or anything about a closed wave changed."""
    return len(after) < len(before) or any(
        old != new if old.end else old.start != new.start
        for old, new in zip(before, after, strict=False)
    )


def main() -> None:
    with scratch_home() as home:
        names = ("states.csv", "districts.csv.gz", "regions.csv")
        wavecast(home, "ingest", *(INDIA / name for name in names))
        with home.engine.connect() as connection:
            outbreak = Outbreak(load_snapshot(connection).detached(), Options())
    regions = outbreak.snapshot.with_cases()

    started = time.process_time()
    waves = sum(len(outbreak.waves(region.id)) for region in regions)
    found = time.process_time()
    outlooks = sum(bool(project_open_wave(outbreak, region, lambda *_: None)) for region in regions)
    report(f"{len(regions)} regions repaired, {waves} waves found", f"{found - started:.1f} s CPU")
    report(f"{outlooks} outlooks", f"{time.process_time() - found:.1f} s CPU")

    for level, step in (("state", 1), ("district", EVERY_NTH_DISTRICT)):
        chosen = [region for region in regions if region.level == level][::step]
        moves = [
            has_moved(*days)
            for region in chosen
            for days in pairwise(replay(outbreak.cases(region.id)))
        ]
        report(f"Days that moved a date, {len(chosen)} {level}s", f"{sum(moves)} of {len(moves):,}")


if __name__ == "__main__":
    main()
