"""Turn the settings' thresholds into a count for each region, and raise and end their alerts."""

import logging
from collections.abc import Iterator
from typing import Any

from jobs.errors import WrongCall
from jobs.options.planning import Threshold
from jobs.outbreak.snapshot import Region, Snapshot
from jobs.runs.run import Run
from jobs.runs.versions import Key, read_rows, standing
from jobs.steps.alerts import refresh_following
from models.alerts import Alert
from models.thresholds import count_of_rate, is_alarming
from store.steps import thresholds

log = logging.getLogger(__name__)

KIND = "threshold"


def update(run: Run) -> None:
    if run.as_of:
        return
    standing(run, "forecast")  # stores those that are still under way
    named = run.options.thresholds.named if run.snapshot.targets() else {}
    rows = [row for name, each in named.items() for row in _rows(run.snapshot, name, each)]
    thresholds.replace(run.connection, rows)
    active, now = _active(run), {}
    for row in thresholds.highest_chances(run.connection):
        holding = active.get(key := Key(row.region_id, row.threshold))
        if row.chance is not None:
            holds = is_alarming(row.chance, row.alert_chance, holding is not None)
            day = row.origin_date
            holding = Alert(day, None, day, row.chance, row.threshold_count) if holds else None
        now[key] = holding, row.origin_date
    refresh_following(run, KIND, now)


def _rows(snapshot: Snapshot, name: str, threshold: Threshold) -> Iterator[dict[str, Any]]:
    """A target or region that is not there stops nothing: its file may not be loaded yet."""
    try:
        target = snapshot.target(threshold.target) if threshold.target else snapshot.targets()[0]
    except WrongCall as error:
        log.warning("The threshold %r is ignored: %s", name, error)
        return
    regions = snapshot.with_target(target)
    on_level = [each for each in regions if threshold.level in (None, each.level)]
    if not on_level:
        levels = ", ".join(sorted({each.level for each in regions}))
        log.warning("The threshold %r is for a level that is not among: %s", name, levels)
    given: dict[Region, tuple[float, bool]] = {}
    for amount, is_rate in ((threshold.count, False), (threshold.per_100k, True)):
        if isinstance(amount, dict):
            given |= {it: (number, is_rate) for it, number in _by_region(snapshot, name, amount)}
        else:
            given = dict.fromkeys(on_level, (amount, is_rate)) | given
    left_out, forecast = [], set(regions)
    for region, (number, is_rate) in given.items():
        if region not in forecast or (is_rate and not region.population):
            left_out.append(region.label)
            continue
        yield {
            "region_id": region.id,
            "name": name,
            "metric": target.count,
            "period": target.period.value,
            "count": count_of_rate(number, region.population or 0) if is_rate else number,
            "alert_chance": threshold.alert_chance,
        }
    if left_out:
        log.warning(
            "The threshold %r leaves out %d regions without a population or without %s, such as %s",
            *(name, len(left_out), target.name, left_out[0]),
        )


def _by_region(
    snapshot: Snapshot, name: str, amounts: dict[str, float]
) -> Iterator[tuple[Region, float]]:
    for written, amount in amounts.items():
        try:
            yield snapshot.find(written), amount
        except WrongCall as error:
            log.warning("The threshold %r is ignored for %r: %s", name, written, error)


def _active(run: Run) -> dict[Key, Alert]:
    rows = read_rows(run, KIND, "alerts")
    return {
        Key(row["region_id"], row["label"]): Alert(
            row["start_date"], None, row["data_date"], row["value"], row["reference"]
        )
        for row in rows[rows["end_date"].isna()].to_dict("records")
    }
