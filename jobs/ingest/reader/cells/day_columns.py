"""Which columns date a row: one of dates, a year with a week or a month and day, a release."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from jobs.ingest.reader.cells.dates import Days, read_days
from jobs.ingest.reader.cells.numbers import is_missing
from jobs.ingest.reader.cells.roles import find_date, find_role
from jobs.ingest.reader.files.table import Column, Header, Table
from jobs.options.sources import ReadOptions

YEAR_KEYS = ("year", "isoyear", "epiyear", "mmwryear")
WEEK_KEYS = ("week", "isoweek", "epiweek", "mmwrweek", "weeknumber", "weekno", "weekofyear")


@dataclass(frozen=True)
class DayColumns:
    parts: tuple[int, ...]
    """The date alone, or the year and week, or the year, month and day. Empty if there is none."""
    released: int | None = None

    @property
    def all(self) -> tuple[int, ...]:
        return self.parts if self.released is None else (*self.parts, self.released)

    def describe(self, header: Header, order: str | None) -> list[tuple[str, str]]:
        names = ", ".join(header.names[column] for column in self.parts)
        released = [] if self.released is None else [("released", header.names[self.released])]
        return [("date", f"{names} ({order})" if order else names), *released]


def day_columns(header: Header, options: ReadOptions) -> DayColumns:
    date, released = find_date(header, options), find_role(header, options, "released")
    year, month, week = header.find(*YEAR_KEYS), header.find("month"), header.find(*WEEK_KEYS)
    parts: tuple[int, ...] = () if date is None else (date,)
    if year is not None and month is not None and date is not None and header.keys[date] == "day":
        parts = (year, month, date)
    elif year is not None and week is not None and date in (week, None):
        parts = (year, week)
    return DayColumns(parts, None if released == date else released)


def read_row_days(
    table: Table, columns: DayColumns, options: ReadOptions
) -> tuple[Days, Days | None, str | None]:
    """Each row's day and release day, and the order of day and month if one was needed."""
    dates = _joined(table, columns.parts)
    if columns.released is None:
        (day,), order = read_days([dates], options.date_order)
        return day, None, order
    (day, released), order = read_days([dates, table.column(columns.released)], options.date_order)
    # A change that belongs to no release cannot be placed in the history.
    day[np.isnat(released)] = np.datetime64("NaT", "D")
    return day, released, order


def _joined(table: Table, parts: tuple[int, ...]) -> Column:
    if len(parts) == 1:
        return table.column(parts[0])
    group, first_rows = table.groups(parts)
    texts = []
    for row in table.cells[first_rows][:, parts]:
        cells = [cell.removesuffix(".0") for cell in table.words.take(row).to_pylist()]
        is_whole_date = len(cells[-1]) > len("W53")
        text = cells[-1] if is_whole_date else "-".join(cells)
        texts.append("" if any(map(is_missing, cells)) else text)
    name = " ".join(table.header.names[column] for column in parts)
    return Column(name, pa.array(texts), group, table.lines, table.origin)
