"""Settings for thresholds and the track record."""

from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from jobs.options.section import Section

Amount = Annotated[float, Field(ge=0, allow_inf_nan=False, strict=True)]
Name = Annotated[str, StringConstraints(pattern=r"^\w[\w .%-]{0,59}$")]


class Threshold(Section):
    """A count in one week or month that matters, such as a hospital's capacity."""

    target: str | None = None
    """Such as weekly_admissions. Else the main count."""
    count: Amount | dict[str, Amount] = Field(default_factory=dict)
    """One number for all regions, or some by region, such as { Kerala = 5000 }."""
    per_100k: Amount | dict[str, Amount] = Field(default_factory=dict)
    """The same for each 100,000 people. A region's own number comes before one for all."""
    level: str | None = None
    """Keeps a number for all regions to one level, such as district."""
    alert_chance: float = Field(default=0.5, gt=0, le=1)
    """An alert is raised when the chance of passing it reaches this at any horizon."""

    @model_validator(mode="after")
    def _has_one_number_for_a_region(self) -> Self:
        if self.count == {} == self.per_100k:
            raise ValueError("give it a count or a per_100k, such as count = 500")
        if isinstance(self.count, float) and isinstance(self.per_100k, float):
            raise ValueError("count and per_100k are both for all regions; keep one of them")
        both = self.count, self.per_100k
        if isinstance(both[0], dict) and isinstance(both[1], dict):
            for name in both[0].keys() & both[1].keys():
                raise ValueError(f"{name} has both a count and a per_100k; keep one of them")
        return self


class ThresholdOptions(Section):
    """Thresholds, each with its chance of being passed and an alert."""

    named: dict[Name, Threshold] = Field(default_factory=dict)
    """Thresholds by name, such as { surge = { target = "weekly_cases", per_100k = 50 } }."""


class TrackRecordOptions(Section):
    """The backtest that gives a new home a track record."""

    origins: int = Field(default=8, ge=0, le=104)
    """How many past weeks, or months, to forecast from. With 0 nothing is filled in."""
    time_limit_seconds: float = Field(default=600, gt=0, allow_inf_nan=False)
    """After this long it starts no further origin, and leaves the rest for its next turn."""
