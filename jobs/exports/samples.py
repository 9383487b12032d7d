"""Sample paths for the quantiles of an export."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from jobs.outbreak.snapshot import Snapshot
from jobs.outbreak.targets import Target
from jobs.steps.forecast.tasks import present_day
from models.joint.paths import draw_ranks, past_counts, sample_paths
from models.quantiles import LEVELS
from models.series import Floats, Series
from models.truth import period_truth


def draw(
    snapshot: Snapshot, target: Target, stored: Sequence[Any], quantiles: Mapping[str, Floats]
) -> Floats:
    """Regions by horizons by paths. The run's draws are made again, so a replay has some too."""
    present = present_day([row.origin_date for row in stored])
    horizons = max(len(row.quantiles) for row in stored) // len(LEVELS)
    paths = []
    for region_id, own in quantiles.items():
        counts = snapshot.counts(region_id, target.count)
        truth = period_truth(counts) if counts else Series(present, np.empty(0))
        past = past_counts(truth, target.period, present)
        ranks = draw_ranks(past, target.period, horizons, region_id)
        paths.append(sample_paths(own, ranks[: len(own)]))
    return np.array(paths)
