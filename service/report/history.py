"""A region's reports, summed as the charts show them."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from sqlalchemy import Row

from models.periods import Period


@dataclass(frozen=True)
class ReportedPeriods:
    period: Period
    ends: list[date]
    counts: list[float | None]
    """None for a period without a report, or one that a correction took below zero."""
    nowcasts: Sequence[Row[Any]] = ()
    """Of the last periods, if their reports are still coming in."""

    @property
    def completed(self) -> list[float | None]:
        medians = {row.end_date: row.median for row in self.nowcasts}
        return [medians.get(*each) for each in zip(self.ends, self.counts, strict=True)]

    def last(self, count: int) -> "ReportedPeriods":
        return replace(self, ends=self.ends[-count:], counts=self.counts[-count:])

    def drawn_at(self, end: date) -> date:
        """A month is drawn at its middle: its last day would sit beside the next one's name."""
        return end.replace(day=15) if self.period is Period.MONTH else end


def reported_periods(reports: Row[Any] | None, period: Period, last_day: date) -> ReportedPeriods:
    """What was reported in each week or month, counting back from `last_day`."""
    pairs = zip(reports.dates, reports.value, strict=True) if reports else ()
    known = [(day, value) for day, value in pairs if value is not None and day <= last_day]
    ends: list[date] = []
    while known and (end := period.end(last_day, -len(ends))) >= known[0][0]:
        ends.append(end)
    ends.reverse()
    sums: dict[int, float] = {}
    for day, value in known:
        place = bisect_left(ends, day)
        sums[place] = sums.get(place, 0) + value
    counts = {place: total for place, total in sums.items() if total >= 0}
    return ReportedPeriods(period, ends, [*map(counts.get, range(len(ends)))])


def sparkline(periods: ReportedPeriods, width: int, height: int) -> str:
    """An SVG path from zero to the highest period, broken where one has no report."""
    top = max([1, *filter(None, periods.completed)])
    step, pen, path = width / max(len(periods.completed) - 1, 1), "M", []
    for position, count in enumerate(periods.completed):
        if count is not None:
            path.append(f"{pen}{position * step:.1f},{height * (1 - count / top):.1f}")
        pen = "M" if count is None else "L"
    return "".join(path)
