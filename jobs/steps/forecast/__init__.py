"""Forecast every region, and store each model's quantiles and the published daily path."""

from jobs.runs.run import Run
from jobs.runs.versions import Rows, refresh_regions
from jobs.steps.forecast.tasks import Planner, Status, Task
from models.forecast.calendar import daily_path
from models.forecast.region import forecast_region
from models.quantiles import position

PATH_LEVELS = [position(level) for level in (0.025, 0.25, 0.5, 0.75, 0.975)]


def update(run: Run) -> None:
    planner = Planner(run.outbreak, run.options.forecast.max_silent_days)
    refresh_regions(run, "forecast", lambda region: {"": planner.task(region)}, _rows)


def _rows(task: Task) -> Rows:
    history = task.history
    row = {"region_id": task.region_id, "origin_date": task.origin, "status": task.status.value}
    if task.status is not Status.OK:
        return {"forecasts": [row]}
    made, last_week = forecast_region(history, task.learned), history.weeks()[-1]
    path = daily_path(made.by_model[made.published][:, PATH_LEVELS], last_week)
    numbers = {
        "model": made.published,
        "population": history.population,
        "last_week_cases": round(last_week),
        "total_cases": task.total_cases,
        "daily_path": path.ravel() if history.cadence_days == 1 else None,
    }
    return {
        "forecasts": [row | numbers],
        "model_forecasts": [
            {"model": name, "quantiles": quantiles.ravel().astype(int)}
            for name, quantiles in made.by_model.items()
        ],
    }
