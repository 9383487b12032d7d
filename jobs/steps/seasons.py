"""Store the season's outlook and the endemic channel, for regions that have past years."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region
from jobs.outbreak.targets import Target, result_label
from jobs.runs.run import Run
from jobs.runs.versions import Key, Rows, refresh_targets, standing
from jobs.steps.alerts import refresh_following
from models.alerts import Alert
from models.forecast.history import History
from models.monthly.months import ended_months
from models.periods import Period
from models.quantiles import LEVELS
from models.seasons.alerts import above_channel, likely_above_channel
from models.seasons.channel import Channel, endemic_channel
from models.seasons.outlook import project_season
from models.seasons.record import PeriodCounts
from models.seasons.usual import FEWEST_YEARS, known_years, usual_year
from models.series import Floats
from store.steps import forecasts

ABOVE_CHANNEL, LIKELY_ABOVE_CHANNEL = "above_channel", "likely_above_channel"
# From the first report to the last. Two years of months span a month less than two years.
FEWEST_DAYS = 365 * FEWEST_YEARS - 31


@dataclass(frozen=True)
class SeasonTask:
    counts: PeriodCounts
    channel: Channel | None
    forecast: Floats | None
    """The published quantiles, as horizons by levels."""
    population: float | None


def update(run: Run) -> None:
    tasks: dict[Key, SeasonTask] = {}

    def plan(target: Target) -> Callable[[Region], SeasonTask | None]:
        old = [
            Key(region.id, result_label(target.count))
            for region in run.snapshot.with_target(target)
            if (counts := run.snapshot.counts(region.id, target.count))
            and len(counts.reported) >= FEWEST_DAYS
        ]
        published = _published(run, old)

        def task(region: Region) -> SeasonTask | None:
            key = Key(region.id, result_label(target.count))
            if key in published and (counts := period_counts(run.outbreak, target, region.id)):
                tasks[key] = _task(counts, published[key])
            return tasks.get(key)

        return task

    refresh_targets(run, "season", plan, _rows)
    _update_alerts(run, tasks)


def period_counts(outbreak: Outbreak, target: Target, region_id: str) -> PeriodCounts | None:
    """The counts that the forecast starts from. None without enough past years."""
    if target.period is Period.MONTH:
        today = outbreak.snapshot.as_of or date.today()
        months = ended_months(outbreak.cases(region_id, target.count), today)
        counts = PeriodCounts(target.period, months.end, months.values) if months else None
    else:
        new = outbreak.repaired(region_id, target.count).new
        weeks = History(new).weeks()
        counts = PeriodCounts(target.period, new.end, weeks) if len(weeks) else None
    return counts if counts and known_years(counts) >= FEWEST_YEARS else None


def _published(run: Run, keys: list[Key]) -> dict[Key, Any]:
    """Each key's stored forecast, or None."""
    if not keys:
        return {}
    made = standing(run, "forecast")
    ids = {key: made[key].result_id for key in keys if key in made and not made[key].error}
    found = forecasts.published(run.connection, [each for each in ids.values() if each])
    return {key: found.get(ids.get(key) or 0) for key in keys}


def _task(counts: PeriodCounts, stored: Any) -> SeasonTask:
    if stored is None or stored.origin_date != counts.origin:
        return SeasonTask(counts, endemic_channel(counts, 0), None, None)
    forecast = np.reshape(stored.quantiles, (-1, len(LEVELS))).astype(float)
    return SeasonTask(counts, endemic_channel(counts, len(forecast)), forecast, stored.population)


def _update_alerts(run: Run, tasks: dict[Key, SeasonTask]) -> None:
    above: dict[Key, tuple[Alert | None, date]] = {}
    likely = dict(above)
    for key, task in tasks.items():
        if task.channel:
            passed, coming = above_channel(task.counts, task.channel), None
            if not passed and task.forecast is not None:
                coming = likely_above_channel(task.counts, task.channel, task.forecast)
            above[key], likely[key] = (passed, task.counts.origin), (coming, task.counts.origin)
    refresh_following(run, ABOVE_CHANNEL, above)
    refresh_following(run, LIKELY_ABOVE_CHANNEL, likely)


def _rows(task: SeasonTask) -> Rows:
    channels = [_channel_row(task.counts, task.channel)] if task.channel else []
    return {"season_outlooks": [_outlook_row(task)], "endemic_channels": channels}


def _outlook_row(task: SeasonTask) -> dict[str, Any]:
    counts, usual = task.counts, usual_year(task.counts)
    row = {"origin_date": counts.origin, "years": known_years(counts)}
    if usual is None or task.forecast is None:
        return row | {"status": "no_forecast" if usual else "no_season"}
    outlook = project_season(counts, usual, task.forecast, task.population)
    return row | {
        "status": "ok",
        "start_date": counts.period.start(counts.end(outlook.first)),
        "end_date": counts.end(outlook.last),
        "so_far": outlook.so_far,
        "total": outlook.total,
        "peak_dates": [counts.end(horizon) for horizon in outlook.peak_horizon.tolist()],
        "peak_height": outlook.peak_height,
        "chance_peak_passed": outlook.chance_peak_passed,
        "usual_total": outlook.usual_total,
    }


def _channel_row(counts: PeriodCounts, channel: Channel) -> dict[str, Any]:
    ends = [counts.end(horizon) for horizon in channel.horizons.tolist()]
    return vars(channel) | {
        "horizons": channel.horizons.tolist(),
        "years": channel.years.tolist(),
        "period": counts.period.value,
        "start_dates": [counts.period.start(end) for end in ends],
        "end_dates": ends,
        "observed": counts.at(channel.horizons).round(),
    }
