"""List the faults in each region's counts, for `analytics.data_issues`."""

from datetime import date

from jobs.ingest.reader.reading import COUNT_METRICS
from jobs.outbreak.snapshot import Region
from jobs.runs.run import Run
from jobs.runs.versions import Rows, refresh_regions
from models.repair import Fault, list_falls, list_stop

UNREPAIRED_METRICS = [metric for metric in COUNT_METRICS if metric != "cases"]


def update(run: Run) -> None:
    outbreak = run.outbreak
    newest_by_parent: dict[str | None, date] = {}
    for region in run.snapshot.with_cases():
        last = outbreak.cases(region.id).reported.end
        newest_by_parent[region.parent_id] = max(last, newest_by_parent.get(region.parent_id, last))

    # The faults themselves are the inputs, so a day without a new fault stores nothing.
    def plan(region: Region) -> dict[str, tuple[str, tuple[Fault, ...]]]:
        repaired, newest = outbreak.repaired(region.id), newest_by_parent[region.parent_id]
        stop = list_stop(outbreak.cases(region.id), newest, repaired.cadence_days)
        found = {"cases": repaired.faults + stop}
        for metric in UNREPAIRED_METRICS:
            if counts := run.snapshot.counts(region.id, metric):
                found[metric] = list_falls(counts)
        return {metric: (metric, faults) for metric, faults in found.items() if faults}

    refresh_regions(run, "faults", plan, _rows)


def _rows(found: tuple[str, tuple[Fault, ...]]) -> Rows:
    metric, faults = found
    return {
        "faults": [
            {
                "metric": metric,
                "kind": fault.kind.value,
                "start_date": fault.start,
                "end_date": fault.end,
                "reported": fault.reported,
                "repaired": fault.repaired,
                "detail": fault.detail,
            }
            for fault in faults
        ]
    }
