"""The rows that every stored forecast has, whatever its target and horizons."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from jobs.outbreak.targets import Target
from models.series import Floats


def periods_row(
    region_id: str, target: Target, origin: date, horizons: Sequence[int]
) -> dict[str, Any]:
    ends = [target.period.end(origin, horizon) for horizon in horizons]
    return {
        "region_id": region_id,
        "metric": target.count,
        "period": target.period.value,
        "origin_date": origin,
        "horizons": horizons,
        "start_dates": [target.period.start(end) for end in ends],
        "end_dates": ends,
        "last_date": max(ends),
    }


def model_rows(by_model: Mapping[str, Floats]) -> list[dict[str, Any]]:
    """Each model's quantiles are periods by levels."""
    return [{"model": name, "quantiles": each.ravel()} for name, each in by_model.items()]
