"""Forecast every target and region, and store each model's quantiles."""

from collections.abc import Callable

from jobs.outbreak.snapshot import Region
from jobs.outbreak.targets import Target
from jobs.runs.run import Run
from jobs.runs.versions import Rows, refresh_targets
from jobs.steps.forecast.monthly import MonthlyPlanner, MonthlyTask
from jobs.steps.forecast.rows import model_rows, periods_row
from jobs.steps.forecast.tasks import Planner, Status, Task
from models.forecast.calendar import daily_path
from models.forecast.ensemble import ENSEMBLE
from models.forecast.history import HORIZONS
from models.forecast.region import forecast_region
from models.periods import Period
from models.quantiles import mean_of, position

PATH_LEVELS = [position(level) for level in (0.025, 0.25, 0.5, 0.75, 0.975)]


def update(run: Run) -> None:
    def plan(target: Target) -> Callable[[Region], Task | MonthlyTask]:
        if target.period is Period.MONTH:
            return MonthlyPlanner(run.outbreak, target, run.options.forecast.months).task
        return Planner(run.outbreak, target, run.options.forecast.max_silent_days).task

    refresh_targets(run, "forecast", plan, _rows)


def _rows(task: Task | MonthlyTask) -> Rows:
    return _monthly_rows(task) if isinstance(task, MonthlyTask) else _weekly_rows(task)


def _monthly_rows(task: MonthlyTask) -> Rows:
    row = periods_row(task.region_id, task.target, task.origin, list(range(1, task.horizons + 1)))
    row["status"] = task.caveat or task.status.value
    if task.months is None:
        return {"forecasts": [row]}
    by_model = task.by_model()
    row |= {
        "model": ENSEMBLE,
        "population": task.population,
        "last_week_cases": round(task.months.values[-1]),
        "total_cases": task.months.total(),
        "expected": mean_of(by_model[ENSEMBLE]),
    }
    return {"forecasts": [row], "model_forecasts": model_rows(by_model)}


def _weekly_rows(task: Task) -> Rows:
    history = task.history
    row = periods_row(task.region_id, task.target, task.origin, list(range(1, task.weeks + 1)))
    row["status"] = task.caveat or task.status.value
    if task.status is not Status.OK:
        return {"forecasts": [row]}
    made, last_week = forecast_region(history, task.learned, task.weeks), history.weeks()[-1]
    published = made.by_model[made.published]
    row |= {
        "model": made.published,
        "population": history.population,
        "last_week_cases": round(last_week),
        "total_cases": task.total_cases,
        "expected": mean_of(published),
    }
    if task.is_main and history.cadence_days == 1:
        row["daily_path"] = daily_path(published[: len(HORIZONS), PATH_LEVELS], last_week).ravel()
    return {"forecasts": [row], "model_forecasts": model_rows(made.by_model)}
