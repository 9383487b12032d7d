"""What a request to the API may ask for. A field named after a column filters that column."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

JSON_ROWS = 1_000
# About 10 MB of CSV, which one request builds in memory.
MAX_ROWS = 100_000

# PostgreSQL's text holds no NUL, and its integer no more than 31 bits.
Text = Annotated[str, StringConstraints(pattern=r"^[^\x00]*$")]
Number = Annotated[int, Field(ge=0, lt=2**31)]


class Paging(BaseModel):
    # A misspelt filter must not quietly give every row.
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    format: Literal["json", "csv"] = "json"
    """json or csv."""
    limit: int | None = Field(None, ge=1, le=MAX_ROWS)
    """Rows in a page, up to 100,000. Without it, JSON has 1,000 and CSV has all."""
    offset: Number = 0
    """Rows to skip."""


class ByRegion(Paging):
    region: list[Text] = []
    """A region's id, name, code or Parent/Name."""
    level: list[Text] = []
    """A level, such as state or district."""
    parent: list[Text] = []
    """The region that they lie in, written like region."""


class ByDate(ByRegion):
    since: date | None = None
    """The first date, such as 2021-03-06."""
    until: date | None = None
    """The last date."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.since and self.until and self.since > self.until:
            raise ValueError("since is after until")
        return self


class ByHorizon(ByRegion):
    horizon: list[Annotated[int, Field(gt=-(2**31), lt=2**31)]] = []
    """Weeks or months ahead."""


class ByTarget(ByHorizon):
    target: list[Text] = []
    """Such as weekly_deaths."""


class ByMetric(ByDate):
    metric: list[Text] = []
    """Such as cases or admissions."""


class CountsByPeriod(ByMetric):
    period: list[Literal["day", "week", "month"]] = []
    """day, week or month."""


class ByModel(ByHorizon, ByDate):
    model: list[Text] = []
    """The model's name."""
    is_published: bool | None = None
    """true for the model that each run published."""
    run_id: list[Number] = []
    """The run that made the forecast."""


class PastScores(ByModel):
    is_counted: bool | None = None
    """true for one forecast of each origin, without refits and replays."""


class PastTargets(ByModel, ByTarget):
    pass


class TargetScores(PastScores, ByTarget):
    pass


class PastForecasts(ByModel):
    target: list[Literal["weekly_cases", "wave_total"]] = []
    """weekly_cases or wave_total."""


class Fits(ByRegion):
    wave: list[Number] = []
    """The wave's number in its region."""
    model: list[Literal["gc", "ggc", "vm1", "vggc"]] = []
    """gc, ggc, vm1 or vggc."""


class Scenarios(ByRegion):
    scenario: list[Text] = []
    """The scenario's name."""


class ScenarioPaths(Scenarios, ByDate):
    pass


class Alerts(ByDate):
    kind: list[Literal["new_wave", "acceleration", "threshold"]] = []
    """new_wave, acceleration or threshold."""
    is_active: bool | None = None
    """true for alerts that still hold, false for those that have ended."""


class Seasons(ByRegion):
    target: list[Text] = []
    """Such as monthly_cases."""


class ChannelPeriods(ByTarget, ByDate):
    is_above: bool | None = None
    """true for counts above the channel's threshold."""


class TargetAlerts(Seasons, ByDate):
    kind: list[Text] = []
    """Such as new_wave, above_channel or likely_above_channel."""
    is_active: bool | None = None
    """true for those that hold on the last day of data."""


class Freshness(ByRegion):
    source: list[Text] = []
    """The source's name."""
    is_late: bool | None = None
    """true for data that are overdue."""


class Dictionary(Paging):
    view_name: list[Text] = []
    """The view to describe."""
