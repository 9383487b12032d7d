"""One origin of a backtest. It needs no database, so it can run on any worker."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

import numpy as np

from jobs.exports.hubverse import WAVE_TOTAL, WEEKLY_CASES, Submission
from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Snapshot
from jobs.steps.forecast.tasks import Planner, Status, Task
from jobs.steps.outlook import WaveOutlook, project_open_wave
from models.forecast.calendar import LONGEST_LAG_DAYS, weeks_later
from models.forecast.ensemble import ENSEMBLE
from models.forecast.region import forecast_region
from models.series import Floats


@dataclass(frozen=True)
class Replay:
    origin: date
    weekly: dict[str, dict[str, Floats]]
    """By model and region id. `ensemble` is the published forecast, whichever model made it."""
    outlooks: list[WaveOutlook]
    failures: dict[str, str]

    def submissions(self, snapshot: Snapshot) -> list[Submission]:
        made = [(model, WEEKLY_CASES, by_region) for model, by_region in self.weekly.items()]
        if totals := {each.region_id: each.outlook.total for each in self.outlooks}:
            made.append((ENSEMBLE, WAVE_TOTAL, totals))
        return [
            Submission(
                model,
                self.origin,
                target,
                [snapshot.regions[each].label for each in by_region],
                np.array(list(by_region.values())),
            )
            for model, target, by_region in made
        ]


def replay(options: Options, targets: frozenset[str], snapshot: Snapshot) -> Replay:
    assert snapshot.as_of is not None
    origin, outbreak = snapshot.as_of, Outbreak(snapshot, options)
    # Leaving out regions that have fallen silent would drop the hardest targets from the score.
    planner = Planner(outbreak, LONGEST_LAG_DAYS, origin) if WEEKLY_CASES in targets else None
    weekly: dict[str, dict[str, Floats]] = defaultdict(dict)
    outlooks, failures = [], {}
    for region in snapshot.with_cases():
        try:
            if planner:
                for model, quantiles in _weeks_after(origin, planner.task(region)).items():
                    weekly[model][region.id] = quantiles
            if WAVE_TOTAL in targets and (outlook := project_open_wave(outbreak, region)):
                outlooks.append(outlook)
        except Exception as error:
            failures[region.id] = f"{type(error).__name__}: {error}"
    return Replay(origin, dict(weekly), outlooks, failures)


def _weeks_after(origin: date, task: Task) -> dict[str, Floats]:
    """A region whose data lag is forecast across the lag."""
    if task.status is not Status.OK:
        return {}
    made = forecast_region(task.history, task.learned)
    return {
        model: weeks_later(quantiles, (origin - task.origin).days, task.history.population)
        for model, quantiles in {**made.by_model, ENSEMBLE: made.by_model[made.published]}.items()
    }
