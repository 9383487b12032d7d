"""The pages' numbers as CSV, unrounded and safe to open in a spreadsheet."""

import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from urllib.parse import quote

from jobs.exports.tabular import write_csv
from service.report.history import ReportedPeriods
from service.report.situation import Situation
from service.report.standing import RegionStanding

_FORECAST = (
    "expected", "median", "lower_50", "upper_50", "lower_95", "upper_95",
    "per_100k", "chance_of_rise",
)  # fmt: skip


def all_forecasts(situation: Situation, simulated: bool) -> str:
    """A region without a forecast has one row, with its status."""
    names = ("region_id", "region", "level", "parent", "target", "trend", "status")
    periods = ("origin_date", "last_count", "horizon", "start_date", "end_date", *_FORECAST)

    def rows() -> Iterator[list[Any]]:
        for each in situation.standings.values():
            region, target = each.region, each.subject.target.name
            parent = situation.regions.get(region.parent_id or "")
            about = [region.id, region.name, region.level, parent and parent.name, target]
            about += [each.trend.value, each.status]
            numbers = [[getattr(row, name) for name in periods] for row in each.shown]
            yield from ([*about, *row] for row in numbers or [[None] * len(periods)])

    return _csv((*names, *periods), rows(), simulated)


def region_link(standing: RegionStanding, reported: ReportedPeriods, simulated: bool) -> str:
    """A data URL with the reports and the forecast, which spares the report a file per page."""
    unknown = [None] * len(_FORECAST)
    rows: list[list[Any]] = [
        [*known, *unknown]
        for known in zip(reported.ends, reported.counts, reported.completed, strict=True)
    ]
    rows += [
        [row.end_date, None, None, *(getattr(row, name) for name in _FORECAST)]
        for row in standing.shown
    ]
    text = _csv(("end_date", "reported", "completed", *_FORECAST), rows, simulated)
    return "data:text/csv;charset=utf-8," + quote(text, safe=",")


def _csv(columns: Sequence[str], rows: Iterable[list[Any]], simulated: bool) -> str:
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    file = io.StringIO()
    file.write("\N{BYTE ORDER MARK}")
    if simulated:
        columns, rows = [*columns, "simulated"], ([*row, True] for row in rows)
    write_csv(file, columns, rows)
    return file.getvalue()
