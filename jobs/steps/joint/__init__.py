"""Take the latest forecasts together: expected counts that add up, sample paths and totals."""

from collections.abc import Iterator, Mapping
from typing import Any

from jobs.outbreak.targets import Target
from jobs.runs.fingerprints import fingerprint, version_of
from jobs.runs.run import Run
from jobs.runs.versions import standing
from jobs.steps.forecast.tasks import present_day
from jobs.steps.joint.wholes import add_up, find_wholes
from models.joint.paths import draw_ranks, past_counts, running_totals, sample_paths
from models.series import Series
from models.truth import period_truth
from store.steps import joint
from store.steps.joint import Drawn, Published


def update(run: Run) -> None:
    if run.as_of:
        return
    standing(run, "forecast")  # stores those that are still under way
    rows = [row for target in run.snapshot.targets() for row in _rows(run, target)]
    joint.replace_joint(run.connection, rows)


def _rows(run: Run, target: Target) -> Iterator[dict[str, Any]]:
    stored = joint.published(run.connection, target.count, target.period)
    truths = {
        region_id: period_truth(counts)
        for region_id in stored
        if (counts := run.snapshot.counts(region_id, target.count))
    }
    made = {region_id: stored[region_id] for region_id in truths}
    wholes = find_wholes(run.snapshot.regions, target.period, made, truths)
    expected, drawn = add_up(wholes, target.period, made, truths), _draw(run, target, made, truths)
    for region_id, each in made.items():
        yield {
            "result_id": each.result_id,
            "whole_id": wholes.get(region_id),
            "expected": expected[region_id],
            "totals": running_totals(sample_paths(each.quantiles, drawn[region_id].ranks)).ravel(),
        }


def _draw(
    run: Run, target: Target, made: Mapping[str, Published], truths: Mapping[str, Series]
) -> dict[str, Drawn]:
    before, changed = joint.drawn(run.connection, target.count, target.period), {}
    present = present_day([each.origin for each in made.values()])
    for region_id, each in made.items():
        past, horizons = past_counts(truths[region_id], target.period, present), len(each.end_dates)
        digest = fingerprint(version_of(draw_ranks), past, horizons)
        if region_id not in before or before[region_id].fingerprint != digest:
            changed[region_id] = Drawn(digest, draw_ranks(past, target.period, horizons, region_id))
    joint.replace_drawn(run.connection, target.count, target.period, changed)
    return before | changed
