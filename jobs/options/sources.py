"""Where data come from, and how a file is to be read."""

import re
from datetime import date
from typing import Literal

from pydantic import Field

from jobs.options.section import Section

Skippable = Literal[
    "undated", "unnamed", "conflicting_rows", "incomplete_sum", "lone_part", "future_date"
]


class ReadOptions(Section):
    """What a file cannot say about itself."""

    map: dict[str, str] = Field(default_factory=dict)
    """Columns by role, such as { date = "day", region = "area", cases = "n" }."""
    count: dict[str, str] = Field(default_factory=dict)
    """Further counts by the name to give them, such as { icu = "ICU admissions" }."""
    count_each: str | None = None
    """A column, such as one of diseases, each of whose labels is a count of its own."""
    counts: Literal["cumulative", "new", "rows"] | None = None
    """Whether the counts are running totals, new each period, or one for each row of a list."""
    where: dict[str, str | list[str]] = Field(default_factory=dict)
    """Only the rows with these values are read, such as { pathogen = "RSV" }."""
    sum: bool = False
    """Whether rows with one region and date are parts, to be added up."""
    absent: Literal["zero", "missing"] | None = None
    """What a period without a row means. It is zero in a line list, and else missing."""
    blank: Literal["zero", "missing"] | None = None
    """What an empty count means. The default is missing."""
    reports: Literal["added", "whole"] | None = None
    """Whether a count beside a day of report is what that report added, or the whole so far."""
    columns: Literal["regions", "delays"] | None = None
    """What the columns of a wide table are, when their headers do not show it."""
    skip: list[Skippable] = Field(default_factory=list)
    """Kinds of rows that are set aside however many they are, such as ["undated"]."""
    keep_far_dates: bool = False
    """Whether to load a date that lies years from all others."""
    period: Literal["day", "week", "month"] | None = None
    """What each date covers. Of a file with several periods, only these rows are read."""
    dates: Literal["start", "end"] | None = None
    """Which day of its week or month a date is."""
    weeks: Literal["iso", "mmwr"] | None = None
    """Whether numbered weeks run Monday to Sunday (iso) or Sunday to Saturday (mmwr)."""
    year: int | None = Field(default=None, ge=1800, le=9000)
    """The year of weeks or months that are written without one."""
    date_order: Literal["day-first", "month-first"] | None = None
    """How to read 01/02/2021 when no date in the file settles it."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, when no number in the file settles what 1.234 means."""
    encoding: str | None = None
    """The text encoding, such as "cp1250", when detection gets it wrong."""
    country: str | None = None
    """The country that the regions lie in. From a file of many countries, only it is read."""

    def wanted(self) -> dict[str, list[str]]:
        """`where`, with a list of values for every column."""
        return {name: [v] if isinstance(v, str) else v for name, v in self.where.items()}


class Source(ReadOptions):
    """A file, folder or URL that every run loads."""

    location: str
    """A path, relative to the home, or an http(s) URL."""
    name: str | None = None
    """Files with one source name are versions of one another. The default is the format."""
    released: date | None = None
    """The day the file was published. The default is the day it is loaded."""
    priority: int = 0
    """Where two sources have the same series, the higher priority supplies it."""
    archive: bool = False
    """True for a feed that has ended, which is then never reported as late."""
    late_after_days: int | None = Field(default=None, ge=0)
    """The age at which its data are late. The default is 3 days plus its reporting interval."""

    @property
    def is_url(self) -> bool:
        return re.match(r"[a-z][a-z0-9+.-]*://", self.location, re.IGNORECASE) is not None


class DownloadOptions(Section):
    """Limits on fetching a URL."""

    timeout_seconds: float = Field(default=30, gt=0)
    """The longest wait for a connection or for the next bytes."""
    deadline_seconds: float = Field(default=1800, gt=0)
    """The longest time one download may take, retries included."""
    retries: int = Field(default=3, ge=0, le=10)
    """Further tries after a failure that may pass, each after a longer wait."""
    backoff_seconds: float = Field(default=1, ge=0)
    """The wait before the first retry. It doubles each time, unless Retry-After says otherwise."""
