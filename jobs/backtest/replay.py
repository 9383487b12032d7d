"""One origin of a backtest. It needs no database, so it can run on any worker."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import partial

import numpy as np

from jobs.exports.hubverse import Submission
from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region, Snapshot
from jobs.outbreak.targets import WAVE_TOTAL, Target
from jobs.steps.forecast.monthly import MonthlyPlanner
from jobs.steps.forecast.tasks import Planner, Status
from jobs.steps.outlook import WaveOutlook, forecast_anew, project_open_wave
from models.forecast.calendar import LONGEST_LAG_DAYS, weeks_later
from models.forecast.ensemble import ENSEMBLE
from models.forecast.history import HORIZONS, MOST_WEEKS
from models.forecast.region import forecast_region
from models.nowcast.sums import LONGEST_LAG_PERIODS, period_sums
from models.periods import Period
from models.series import Floats

Forecaster = Callable[[Region], Mapping[str, Floats]]
"""A region's quantiles by model, as horizons by levels."""


@dataclass(frozen=True)
class Wanted:
    targets: Mapping[str, Target]
    """By the name that was asked for."""
    horizons: Sequence[int] = (1, 2, 3, 4)
    has_wave_total: bool = False


@dataclass(frozen=True)
class Made:
    """One model's forecasts of one target. `ensemble` is whatever would have been published."""

    name: str
    target: Target
    model: str
    end_dates: Mapping[int, date]
    by_region: Mapping[str, Floats]


@dataclass
class Replay:
    origin: date
    made: list[Made] = field(default_factory=list)
    outlooks: list[WaveOutlook] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)

    def submissions(self, snapshot: Snapshot) -> list[Submission]:
        made = [(each.model, each.name, each.by_region, each.end_dates) for each in self.made]
        if totals := {each.region_id: each.outlook.total for each in self.outlooks}:
            made.append((ENSEMBLE, WAVE_TOTAL, totals, {}))
        return [
            Submission(
                model,
                self.origin,
                target,
                [snapshot.regions[each].label for each in by_region],
                np.array(list(by_region.values())),
                end_dates,
            )
            for model, target, by_region, end_dates in made
        ]

    @contextmanager
    def noting_failure(self, region: Region) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.failures[region.id] = f"{type(error).__name__}: {error}"


def replay(options: Options, wanted: Wanted, snapshot: Snapshot) -> Replay:
    assert snapshot.as_of is not None
    done, outbreak = Replay(snapshot.as_of), Outbreak(snapshot, options)
    for name, target in wanted.targets.items():
        for horizons, forecaster in _forecasters(outbreak, target, done.origin, wanted.horizons):
            by_model: dict[str, dict[str, Floats]] = defaultdict(dict)
            for region in snapshot.with_target(target):
                with done.noting_failure(region):
                    for model, quantiles in forecaster(region).items():
                        by_model[model][region.id] = quantiles
            ends = {horizon: target.period.end(done.origin, horizon) for horizon in horizons}
            done.made += [Made(name, target, model, ends, each) for model, each in by_model.items()]
    weeks_ahead = forecast_anew(outbreak)
    for region in snapshot.with_cases() if wanted.has_wave_total else ():
        with done.noting_failure(region):
            if outlook := project_open_wave(outbreak, region, weeks_ahead):
                done.outlooks.append(outlook)
    return done


def _forecasters(
    outbreak: Outbreak, target: Target, origin: date, horizons: Sequence[int]
) -> Iterator[tuple[list[int], Forecaster]]:
    if past := [horizon for horizon in horizons if horizon <= 0]:
        yield past, partial(_nowcast, outbreak, target, origin, past)
    if ahead := [horizon for horizon in horizons if horizon > 0]:
        plan = _months_ahead if target.period is Period.MONTH else _weeks_ahead
        yield ahead, plan(outbreak, target, origin, ahead)


def _months_ahead(
    outbreak: Outbreak, target: Target, origin: date, horizons: Sequence[int]
) -> Forecaster:
    planner = MonthlyPlanner(outbreak, target, max(horizons), origin)
    rows = np.subtract(horizons, 1)
    return lambda region: {
        model: quantiles[rows] for model, quantiles in planner.task(region).by_model().items()
    }


def _nowcast(
    outbreak: Outbreak, target: Target, origin: date, horizons: Sequence[int], region: Region
) -> dict[str, Floats]:
    counts = outbreak.reported(region.id, target.count)
    ends = [target.period.end(origin, horizon) for horizon in horizons]
    if target.period.end(counts.reported.end, LONGEST_LAG_PERIODS) < target.period.end(origin, 0):
        return {}
    return period_sums(counts, outbreak.nowcast(region.id, target.count), ends).by_model()


def _weeks_ahead(
    outbreak: Outbreak, target: Target, origin: date, horizons: Sequence[int]
) -> Forecaster:
    """A region whose data lag is forecast across the lag."""
    weeks = MOST_WEEKS if max(horizons) > len(HORIZONS) else len(HORIZONS)
    # Leaving out regions that have fallen silent would drop the hardest targets from the score.
    planner = Planner(outbreak, target, LONGEST_LAG_DAYS, origin, weeks)
    rows = np.subtract(horizons, 1)

    def forecast(region: Region) -> dict[str, Floats]:
        task = planner.task(region)
        if task.status is not Status.OK:
            return {}
        made, lag = forecast_region(task.history, task.learned, weeks), (origin - task.origin).days
        return {
            model: weeks_later(quantiles, lag, task.history.population)[rows]
            for model, quantiles in {
                **made.by_model,
                ENSEMBLE: made.by_model[made.published],
            }.items()
        }

    return forecast
