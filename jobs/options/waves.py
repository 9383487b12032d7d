"""Settings for repairs and for finding waves."""

from datetime import date

from pydantic import Field

from jobs.options.section import Section


class RepairOptions(Section):
    """Repairs to the copy of each count that forecasts, Rt and wave detection use."""

    falling_totals: bool = True
    """Estimate a day on which the total fell, and cancel a jump that was undone."""

    missing_reports: bool = True
    """Take zeros that are very unlikely for a region as days without a report."""

    copied_days: bool = True
    """Estimate a day whose new cases were copied from the day before."""

    backlogs: bool = True
    """Bring a backlog dumped on one day down to the expected count."""

    backlog_ratio: float = Field(4.0, ge=2, allow_inf_nan=False)
    """How many times its expected count a lone day must be to count as a backlog."""

    keep_days: dict[str, tuple[date, ...]] = Field(default_factory=dict)
    """Days of the main count to leave as reported, by region, such as { Kerala = [2021-04-07] }."""

    backlog_days: dict[str, tuple[date, ...]] = Field(default_factory=dict)
    """Days of the main count to treat as a backlog whatever their size, by region."""


class WaveOptions(Section):
    """Finding waves."""

    swing: float = Field(2.0, ge=1.2, allow_inf_nan=False)
    """Two waves are separate when 14-day cases fall by this factor and rise by it again."""
