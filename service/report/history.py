"""A region's reports, summed as the charts show them."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from sqlalchemy import Row

WEEK = timedelta(days=7)


@dataclass(frozen=True)
class ReportedWeeks:
    ends: list[date]
    cases: list[float | None]
    """None for a week without a report, or one that a correction took below zero."""

    def last(self, count: int) -> "ReportedWeeks":
        return ReportedWeeks(self.ends[-count:], self.cases[-count:])


def reported_weeks(daily: Row[Any] | None, last_day: date) -> ReportedWeeks:
    """The cases reported in each 7 days, counting back from `last_day`."""
    sums: dict[int, float] = {}
    for day, cases in zip(daily.dates, daily.new_cases, strict=True) if daily else ():
        if cases is not None and day <= last_day:
            back = (last_day - day).days // 7
            sums[back] = sums.get(back, 0) + cases
    weeks_back = range(max(sums, default=-1), -1, -1)
    counts = {back: cases for back, cases in sums.items() if cases >= 0}
    return ReportedWeeks(
        [last_day - back * WEEK for back in weeks_back], [*map(counts.get, weeks_back)]
    )


def sparkline(weeks: ReportedWeeks, width: int, height: int) -> str:
    """An SVG path from zero to the highest week, broken where a week has no report."""
    top = max([1, *filter(None, weeks.cases)])
    step, pen, path = width / max(len(weeks.cases) - 1, 1), "M", []
    for position, cases in enumerate(weeks.cases):
        if cases is not None:
            path.append(f"{pen}{position * step:.1f},{height * (1 - cases / top):.1f}")
        pen = "M" if cases is None else "L"
    return "".join(path)
