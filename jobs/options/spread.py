"""Settings for the spread between regions, and for alerts."""

from pydantic import Field

from jobs.options.section import Section


class SpreadOptions(Section):
    """Speed, epicentres and transmission between regions."""

    recent_days: int = Field(default=60, ge=14, le=3650)
    """The length of the rolling window that every run analyses beside the national waves."""

    max_gap_days: int = Field(default=13, ge=0)
    """The most days without a report that are bridged; 13 allows for one missed weekly report."""

    nearest_neighbours: int = Field(default=5, ge=1)
    """Without links, how many of its nearest regions each region is joined to."""

    smoothness: float | None = Field(default=None, ge=0, le=1e6)
    """Lambda, the penalty on steps between blocks, such as 1e-6. Unset, validation chooses it."""

    import_penalty: float | None = Field(default=None, ge=0, le=1e6)
    """Rho, the penalty on beta_ext, such as 1e-6. Unset, validation chooses it."""

    max_compared_regions: int = Field(default=2000, ge=10, le=30_000)
    """With more regions than this, lead scores are estimated against a sample of this size."""


class AlertOptions(Section):
    """Alerts of a rise or a new wave, and of many regions accelerating at once."""

    wave_rise: float = Field(default=2.0, gt=1, allow_inf_nan=False)
    """A new wave is announced when a week's cases reach this many times the low before them."""

    early_rise: float = Field(default=1.3, gt=1, allow_inf_nan=False)
    """Short of that, a rise is announced at this many times the low. Set wave_rise's for none."""

    min_weekly_cases: float = Field(default=50, ge=1, allow_inf_nan=False)
    """The fewest cases in a week that are announced as a rise or a new wave."""

    accelerating_share: float = Field(default=0.3, gt=0, le=1)
    """The share of regions that must accelerate at once to raise the national alert."""
