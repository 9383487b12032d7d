"""Where data come from, and how a file is to be read."""

import re
from datetime import date
from typing import Literal

from pydantic import Field

from jobs.options.section import Section


class ReadOptions(Section):
    """What a file cannot say about itself."""

    map: dict[str, str] = Field(default_factory=dict)
    """Columns by role, such as { date = "day", region = "area", cases = "n" }."""
    count: dict[str, str] = Field(default_factory=dict)
    """Further counts by the name to give them, such as { icu = "ICU admissions" }."""
    count_each: str | None = None
    """A column, such as one of diseases, each of whose labels is a count of its own."""
    counts: Literal["cumulative", "new"] | None = None
    """Whether the counts are running totals or new each day or week."""
    date_order: Literal["day-first", "month-first"] | None = None
    """How to read 01/02/2021 when no date in the file settles it."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, when no number in the file settles what 1.234 means."""
    encoding: str | None = None
    """The text encoding, such as "cp1250", when detection gets it wrong."""
    country: str | None = None
    """The country that the regions lie in. From a file of many countries, only it is read."""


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
