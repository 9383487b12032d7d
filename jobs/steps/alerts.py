"""Raise and end alerts: a rise or a new wave in a region, and many regions accelerating at once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import astuple
from datetime import date

from jobs.outbreak.snapshot import Region
from jobs.runs.run import Run
from jobs.runs.versions import Key, Rows, read_rows, refresh, refresh_regions
from jobs.steps.spread.nation import find_nation
from jobs.steps.spread.places import levels
from models.alerts import (
    Alert,
    Weeks,
    find_accelerations,
    find_early_rises,
    find_new_waves,
    finest_current,
    keep_starts,
    weeks_as_known,
)
from models.seasons.alerts import follow

NEW_WAVE = "new_wave"
RISE = "rise"
ACCELERATION = "acceleration"
# In the order of the fields of `Alert`.
_COLUMNS = ("start_date", "end_date", "data_date", "value", "reference")


def update(run: Run) -> None:
    """Alerts are cheap to find, so they are their own inputs: only changed ones are stored."""
    options = run.options.alerts
    announced = {kind: _announced(run, kind) for kind in (NEW_WAVE, RISE)}
    weeks: dict[str, Weeks] = {}
    new_waves: dict[str, list[Alert]] = {}

    def plan(region: Region) -> dict[str, list[Alert]]:
        new = run.outbreak.repaired(region.id).new
        if not len(new):
            return {}
        weeks[region.id] = weeks_as_known(new, run.outbreak.cases(region.id).reported)
        alerts = find_new_waves(weeks[region.id], options.wave_rise, options.min_weekly_cases)
        new_waves[region.id] = alerts
        return {"": keep_starts(alerts, announced[NEW_WAVE][region.id])} if alerts else {}

    def plan_rises(region: Region) -> dict[str, list[Alert]]:
        if region.id not in new_waves or options.early_rise >= options.wave_rise:
            return {}
        alerts = find_early_rises(
            weeks[region.id], new_waves[region.id], options.early_rise, options.min_weekly_cases
        )
        return {"": keep_starts(alerts, announced[RISE][region.id])} if alerts else {}

    refresh_regions(run, NEW_WAVE, plan, _rows)
    refresh_regions(run, RISE, plan_rises, _rows)
    _update_acceleration(run, weeks)


def _update_acceleration(run: Run, weeks: dict[str, Weeks]) -> None:
    nation = find_nation(run.snapshot)
    by_level = [[weeks[r.id] for r in level if r.id in weeks] for level in levels(run.snapshot)]
    found = find_accelerations(finest_current(by_level), run.options.alerts.accelerating_share)
    starts = [start for starts in _announced(run, ACCELERATION).values() for start in starts]
    tasks = {Key(nation.id if nation else None): keep_starts(found, starts)} if found else {}
    refresh(run, ACCELERATION, tasks, _rows)


def refresh_following(run: Run, kind: str, now: Mapping[Key, tuple[Alert | None, date]]) -> None:
    """Carry a kind's stored alerts on, given what holds for each key on its last day of data."""
    announced = defaultdict(list)
    for row in read_rows(run, kind, "alerts").sort_values("start_date").to_dict("records"):
        announced[Key(row["region_id"], row["label"])].append(
            Alert(*(row[name] for name in _COLUMNS))
        )
    followed = {key: follow(announced[key], *each) for key, each in now.items()}
    refresh(run, kind, {key: alerts for key, alerts in followed.items() if alerts}, _rows)


def _announced(run: Run, kind: str) -> dict[str, list[date]]:
    """The start dates that stand so far, by region. A replay has none."""
    rows = read_rows(run, kind, "alerts")
    starts = defaultdict(list)
    for region_id, start in zip(rows["region_id"], rows["start_date"], strict=True):
        starts[region_id].append(start)
    return starts


def _rows(alerts: Sequence[Alert]) -> Rows:
    return {"alerts": [dict(zip(_COLUMNS, astuple(each), strict=True)) for each in alerts]}
