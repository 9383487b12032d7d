"""List the faults in each region's counts, for `analytics.data_issues`."""

from collections.abc import Callable
from datetime import date
from functools import partial

from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region
from jobs.outbreak.targets import Target
from jobs.runs.run import Run
from jobs.runs.versions import Rows, refresh_targets
from models.nowcast.faults import as_reported
from models.periods import Period
from models.repair import Fault, list_falls, list_stop

UNREPAIRED_METRICS = ("recovered", "first_doses", "second_doses")

Found = dict[str, tuple[Fault, ...]]
"""By metric. The faults themselves are the inputs, so a day without a new one stores nothing."""


def update(run: Run) -> None:
    refresh_targets(run, "faults", partial(_plan, run.outbreak), _rows)


def _plan(outbreak: Outbreak, target: Target) -> Callable[[Region], Found | None]:
    snapshot, count = outbreak.snapshot, target.count
    newest_by_parent: dict[str | None, date] = {}
    for region in snapshot.with_target(target):
        last = outbreak.reported(region.id, count).reported.end
        newest_by_parent[region.parent_id] = max(last, newest_by_parent.get(region.parent_id, last))

    def find(region: Region) -> Found | None:
        counts = outbreak.reported(region.id, count)
        if target.period is Period.MONTH:
            found = {count: list_falls(counts)}
        else:
            repaired = outbreak.repaired(region.id, count)
            stop = list_stop(counts, newest_by_parent[region.parent_id], repaired.cadence_days)
            found = {count: repaired.faults + stop}
        found[count] = as_reported(found[count], outbreak.nowcast(region.id, count))
        for metric in UNREPAIRED_METRICS if count == snapshot.main_count else ():
            if inputs := snapshot.counts(region.id, metric):
                found[metric] = list_falls(inputs)
        return found if any(found.values()) else None

    return find


def _rows(found: Found) -> Rows:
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
            for metric, faults in found.items()
            for fault in faults
        ]
    }
