"""All monthly forecasts of one region."""

from models.forecast.ensemble import ENSEMBLE
from models.forecast.history import as_counts
from models.monthly.baselines import flat_baseline, same_month_baseline
from models.monthly.months import Months
from models.series import Floats


def monthly_models(months: Months, learned: Floats, population: float | None) -> dict[str, Floats]:
    """By model, counts as steps by levels. `learned` is the region's part of its pool's."""
    made = {
        "baseline": flat_baseline(months, len(learned)),
        "seasonal_baseline": same_month_baseline(months, len(learned)),
        ENSEMBLE: learned,
    }
    return {name: as_counts(each, population) for name, each in made.items() if each is not None}
