"""The copy of a count that forecasts, Rt and wave detection use, and what was changed."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from models.repair.backlogs import repair_backlogs
from models.repair.copies import find_copies
from models.repair.falls import repair_falls
from models.repair.rules import Fault, Finding, Kind, Rules
from models.repair.silences import STOPPED_AFTER_DAYS, is_weekly, repair_silences
from models.repair.windows import Days, Flags, find_runs, flag_days
from models.series import Counts, Floats, Series

__all__ = ["Fault", "Kind", "Repaired", "Rules", "list_falls", "list_stop", "repair"]

DEFAULT_RULES = Rules()


@dataclass(frozen=True)
class Repaired:
    """Daily new cases: finite, not negative, without gaps, ending on the last real report.

    `new` is empty for a single cumulative value, which is history and no day's cases.
    `cadence_days` is 7 for a series that is now reported weekly, and otherwise 1.
    """

    new: Series
    cadence_days: int
    faults: tuple[Fault, ...]
    report_days: Days | None = None
    """The positions in `new` on which a report ends."""


def repair(counts: Counts, rules: Rules = DEFAULT_RULES) -> Repaired:
    reported = _days_covered(counts)
    if not len(reported):
        return Repaired(reported, 1, ())
    new, kept = reported.values, flag_days(reported, rules.kept_days)
    forced = flag_days(reported, rules.backlog_days)

    copies = find_copies(new) & ~kept & ~forced & rules.copied_days
    new, falls = repair_falls(new, kept | (not rules.falling_totals))
    new = new[: np.flatnonzero(~copies)[-1] + 1]
    reports, silences = repair_silences(
        new, kept[: len(new)], is_cumulative=counts.is_cumulative, doubt_zeros=rules.missing_reports
    )
    daily, backlogs = repair_backlogs(reports, rules.backlog_ratio, ~kept & rules.backlogs, forced)
    daily, copied = _replace_copies(daily, copies)

    repaired = Series(reported.start, daily)
    findings = sorted(falls + silences + backlogs + copied, key=lambda found: found.first)
    return Repaired(
        repaired,
        7 if is_weekly(reports.spans[-3:]) else 1,
        tuple(_as_fault(found, reported, repaired) for found in findings),
        reports.days,
    )


def list_falls(counts: Counts) -> tuple[Fault, ...]:
    """The days on which a total fell, for a series that is not repaired."""
    new = counts.new()
    falls = [
        (new.day(day), float(new.values[day])) for day in map(int, np.flatnonzero(new.values < 0))
    ]
    return tuple(
        Fault(Kind.FALLING_TOTAL, day, day, change, None, f"The total fell by {-change:,.0f}.")
        for day, change in falls
    )


def list_stop(counts: Counts, newest: date, cadence_days: int = 1) -> tuple[Fault, ...]:
    """Missing days or a stop, if the values end before the `newest` date of the regions around."""
    last = counts.reported.end
    if (lag := (newest - last).days) <= cadence_days:
        return ()
    kind = Kind.STOPPED if lag > STOPPED_AFTER_DAYS else Kind.MISSING_DAYS
    detail = f"No values after {last}, while the regions around it went on reporting."
    return (Fault(kind, last + timedelta(days=1), newest, None, None, detail),)


def _days_covered(counts: Counts) -> Series:
    """Reported new cases over the days that the reports speak for."""
    new = counts.new()
    if counts.is_cumulative:
        return Series(new.day(1), new.values[1:])
    if is_weekly(np.diff(np.flatnonzero(np.isfinite(new.values))[:4])):
        return new.between(new.start - timedelta(days=6), new.end)
    return new


def _replace_copies(daily: Floats, copies: Flags) -> tuple[Floats, list[Finding]]:
    if not copies.any():
        return daily, []
    days, own = np.arange(len(daily)), ~copies[: len(daily)]
    detail = "The count repeats that of the day before."
    return np.interp(days, days[own], daily[own]), [
        Finding(Kind.COPIED_DAY, first, stop - 1, detail)
        for first, stop in zip(*find_runs(copies), strict=True)
    ]


def _as_fault(found: Finding, reported: Series, repaired: Series) -> Fault:
    days = slice(found.first, found.last + 1)
    return Fault(
        found.kind,
        reported.day(found.first),
        reported.day(found.last),
        float(np.nansum(reported.values[days])),
        round(float(repaired.values[days].sum()), 2) if found.first < len(repaired) else None,
        found.detail,
    )
