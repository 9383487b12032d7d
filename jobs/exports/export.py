"""Stored forecasts as hubverse model output, for weeks that end on Saturday."""

import calendar
import logging
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np
from sqlalchemy import Connection

from jobs.errors import Refused
from jobs.exports import hubverse
from jobs.exports.hubverse import Submission
from jobs.outbreak.snapshot import load_snapshot
from jobs.outbreak.targets import WEEKLY_CASES, Target
from jobs.steps.forecast.tasks import present_day
from models.forecast.calendar import LONGEST_LAG_DAYS, weeks_later
from models.forecast.ensemble import ENSEMBLE
from models.forecast.history import HORIZONS
from models.quantiles import LEVELS
from store.outbreak import regions
from store.steps import forecasts

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ExportChoice:
    model: str = ENSEMBLE
    """`ensemble` stands for whichever model is published for each region."""
    run_id: int | None = None
    """None for the latest forecasts."""
    use_codes: bool = False
    target: str | None = None
    """None for the main count, as weekly_cases, one to four weeks ahead."""


def gather(connection: Connection, selection: ExportChoice) -> Submission:
    """The reference date is the first Saturday on or after the last day of data."""
    model = None if selection.model == ENSEMBLE else selection.model
    snapshot = load_snapshot(connection)
    target = snapshot.target(selection.target) if selection.target else Target(snapshot.main_count)
    stored = forecasts.quantiles(connection, target.count, target.period, model, selection.run_id)
    if not stored:
        made_by = "" if selection.run_id is None else f" from run {selection.run_id}"
        raise Refused(
            f"There is no {selection.model} forecast{made_by}. `wavecast run FILE` makes "
            "forecasts, and analytics.forecast_quantiles lists their models and runs."
        )
    saturday = _reference_date([row.origin_date for row in stored])
    kept = [row for row in stored if 0 <= (saturday - row.origin_date).days <= LONGEST_LAG_DAYS]
    if len(kept) < len(stored):
        log.warning(
            "%d regions are left out: their forecasts do not start in the four weeks up to %s",
            len(stored) - len(kept),
            saturday,
        )
    quantiles = [
        weeks_later(
            np.reshape(row.quantiles, (-1, len(LEVELS))).astype(float),
            (saturday - row.origin_date).days,
            row.population,
        )
        for row in kept
    ]
    names = _locations(connection, [row.region_id for row in kept], selection.use_codes)
    ends = {horizon: target.period.end(saturday, horizon) for horizon in HORIZONS.tolist()}
    name = selection.target or WEEKLY_CASES
    return Submission(selection.model, saturday, name, names, np.array(quantiles), ends)


def write_to_hub(folder: Path, team: str, submission: Submission, ending: str) -> Path:
    """The layout of a hub's model-output folder: <model_id>/<round_id>-<model_id>.<ending>."""
    model_id = f"{team}-{submission.model}"
    path = folder / model_id / f"{submission.reference_date}-{model_id}.{ending}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refused(f"Cannot create {path.parent}: {error.strerror}") from None
    hubverse.write(path, [submission], with_model=False)
    return path


def _reference_date(origins: list[date]) -> date:
    """A few regions may be days ahead of the rest. One that is weeks ahead has a stray date."""
    limit = present_day(origins) + timedelta(days=7)
    day = max(origin for origin in origins if origin <= limit)
    return day + timedelta(days=(calendar.SATURDAY - day.weekday()) % 7)


def _locations(connection: Connection, region_ids: list[str], use_codes: bool) -> list[str]:
    known = regions.read(connection)
    # A region that a merge has since absorbed has only its id left.
    labels = [known[each].label if each in known else each for each in region_ids]
    if not use_codes:
        return labels
    codes = [known[each].code if each in known else None for each in region_ids]
    uses = Counter(codes)
    return [c if c and uses[c] == 1 else label for c, label in zip(codes, labels, strict=True)]
