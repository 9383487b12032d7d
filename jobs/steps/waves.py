"""Store each region's waves, one result a wave, so that a closed wave is written once."""

from jobs.outbreak.snapshot import Region
from jobs.runs.run import Run
from jobs.runs.versions import Rows, refresh_regions
from models.waves import Wave


def update(run: Run) -> None:
    def plan(region: Region) -> dict[str, Wave]:
        return {str(wave.number): wave for wave in run.outbreak.waves(region.id)}

    refresh_regions(run, "waves", plan, _rows)


def _rows(wave: Wave) -> Rows:
    row = {
        "wave": wave.number,
        "start_date": wave.start,
        "peak_date": wave.peak,
        "end_date": wave.end,
        "cases": wave.cases,
        "is_pinned": wave.is_pinned,
    }
    return {"waves": [row]}
