"""Settings for the counts that a home holds."""

from typing import Literal, get_args

from jobs.options.section import Section

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class CountOptions(Section):
    """Cases, deaths, admissions and any other counts."""

    main: str | None = None
    """The count that waves, Rt and scenarios use. Else cases, admissions, or the first loaded."""
    week_ends: Weekday = "saturday"
    """The last day of a calendar week of daily data."""

    @property
    def last_weekday(self) -> int:
        """From 0 for Monday."""
        return get_args(Weekday).index(self.week_ends)
