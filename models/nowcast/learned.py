"""Nowcasts of a source's regions, from the delays that its releases show."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from models.nowcast.completion import Basis, Nowcast
from models.nowcast.delays import learn_delays
from models.nowcast.errors import final_quantiles
from models.nowcast.level import estimate
from models.nowcast.revisions import EPOCH, RECENT, Revisions
from models.nowcast.steps import FEWEST_REVISED, Steps, find_late, find_steps, may_be_late
from models.nowcast.triangle import Cadence, Triangle, lay_out
from models.series import Counts


@dataclass
class Learned:
    late: dict[str, Nowcast] = field(default_factory=dict)
    watched: set[str] = field(default_factory=set)
    """The regions with enough releases to show late reports, had there been any."""


def learn(counts: Mapping[str, Counts], revisions: Mapping[str, Revisions]) -> Learned:
    """Regions learn from each other if they have the same source and kind of report."""
    pools = defaultdict(list)
    for region, each in revisions.items():
        if region in counts and len(each.day):
            its = counts[region]
            pools[each.source, Cadence.of(its), its.is_cumulative].append(region)
    learned = Learned()
    for (_, cadence, is_cumulative), regions in pools.items():
        days = RECENT * cadence.block * cadence.days
        learned.watched.update(e for e in regions if revisions[e].releases(days) > FEWEST_REVISED)
        if not may_be_late([revisions[each] for each in regions]):
            continue
        triangle = lay_out([revisions[each] for each in regions], cadence, is_cumulative)
        steps, names = find_steps(triangle), np.array(regions)
        is_late = find_late(steps, cadence)
        if is_late.any():
            learned.late |= _nowcasts(
                {each: counts[each] for each in names[is_late].tolist()},
                replace(triangle, counts=triangle.counts[is_late]),
                Steps(steps.before[is_late], steps.after[is_late]),
            )
    return learned


def _nowcasts(counts: Mapping[str, Counts], triangle: Triangle, steps: Steps) -> dict[str, Nowcast]:
    cadence, delays = triangle.cadence, learn_delays(triangle, steps)
    made = estimate(triangle.counts, delays, cadence)
    quantiles = final_quantiles(triangle, made)
    nowcasts, variance = {}, made.variance[:, 0]
    for row, (region, each) in enumerate(counts.items()):
        new = each.new()
        positions = np.flatnonzero(new.values >= 0)
        lags = cadence.lag(triangle.present, (new.start - EPOCH).days + positions)
        is_open = (lags >= 0) & (lags < cadence.lags)
        is_open[is_open] = np.isfinite(triangle.counts[row, 0, lags[is_open]])
        positions, lags = positions[is_open], lags[is_open]
        if not positions.size:
            continue
        reported, week = new.values[positions], lags // cadence.block
        nowcasts[region] = Nowcast(
            each,
            Basis.LEARNED,
            positions,
            delays.share[row, 0, lags],
            made.expected[row, 0, lags] - reported,
            variance[row, lags],
            week,
            quantiles[row] - np.bincount(week, reported, quantiles.shape[1])[:, None],
        )
    return nowcasts
