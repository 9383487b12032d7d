"""Settings for the forecasts."""

from pydantic import Field

from jobs.options.section import Section
from models.forecast.history import HORIZONS, MOST_WEEKS
from models.monthly.months import MOST_MONTHS


class ForecastOptions(Section):
    """Forecasts of weekly and monthly counts."""

    weeks: int = Field(default=len(HORIZONS), ge=len(HORIZONS), le=MOST_WEEKS)
    """How many weeks are forecast, from 4 to 12. The first four are the same with any number."""

    max_silent_days: int = Field(default=14, ge=0, le=28)
    """A region whose next report is more days overdue than this gets a status, not a forecast."""

    months: int = Field(default=MOST_MONTHS, ge=1, le=MOST_MONTHS)
    """How many months are forecast from monthly data, from 1 to 6."""
