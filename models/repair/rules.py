"""What a repair may do, and the record of what it did."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum


@dataclass(frozen=True)
class Rules:
    falling_totals: bool = True
    missing_reports: bool = True
    copied_days: bool = True
    backlogs: bool = True
    # Doubling every two days puts a day at 4 times the median of the week before it.
    backlog_ratio: float = 4.0
    kept_days: tuple[date, ...] = ()
    backlog_days: tuple[date, ...] = ()


class Kind(StrEnum):
    FALLING_TOTAL = "falling_total"
    UNDONE_JUMP = "undone_jump"
    BACKLOG = "backlog"
    MISSING_DAYS = "missing_days"
    WEEKEND_GAPS = "weekend_gaps"
    WEEKLY_REPORTS = "weekly_reports"
    COPIED_DAY = "copied_day"
    STOPPED = "stopped"
    POSSIBLY_INCOMPLETE = "possibly_incomplete"


@dataclass(frozen=True)
class Fault:
    """New cases over the days from `start` to `end`, as reported and as repaired.

    `reported` is None without rows, and `repaired` where no repaired copy holds the days.
    """

    kind: Kind
    start: date
    end: date
    reported: float | None
    repaired: float | None
    detail: str


@dataclass(frozen=True)
class Finding:
    """A fault by position in the series, before its sums are known."""

    kind: Kind
    first: int
    last: int
    detail: str
