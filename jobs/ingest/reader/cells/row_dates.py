"""Each row's day, the period that it covers, and the day on which it was reported."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from jobs.errors import Refused
from jobs.ingest.reader.cells.dates import month_number, parse_date, read_days
from jobs.ingest.reader.cells.day_columns import DayColumns
from jobs.ingest.reader.cells.numbers import is_missing
from jobs.ingest.reader.cells.period_labels import parse_label, read_labels
from jobs.ingest.reader.files.sheet import quoted
from jobs.ingest.reader.files.table import Column, Indexes, Mask, Table, key_of
from jobs.ingest.reader.questions import Answer, Question
from jobs.ingest.reader.spacing import Days, has_one_weekday, month_end, month_start
from jobs.options.sources import ReadOptions

PERIODS = ("day", "week", "month", "quarter", "year", "span of days")
RANGE = re.compile(
    r".*?(\d{4}-\d\d-\d\d)\D{1,5}(\d{4}-\d\d-\d\d)"
    r"|(.{6,20}?)(?: - | to | al? | bis | ?\u2013 ?)(.{6,20})"
)
# Columns that say of each row whether it is a week, a month or a year.
RESOLUTIONS = ("tres", "resolution", "temporalresolution", "periodtype", "temporaltype")
DELAY = re.compile(r"(?i)\D*?(\d{1,3})(?:\.0)? ?(?:([dwm])[a-z]*)?")
NO_DAY = np.datetime64("NaT", "D")


@dataclass(frozen=True)
class RowDates:
    day: Days
    period: NDArray[np.int8]
    """Indexes into PERIODS. A plain date passes for a day until its spacing is looked at."""
    released: Days | None
    order: str | None
    """Of day and month, if one was needed."""
    is_redated: bool = False
    """The days are not as they stand in the column of dates."""

    def __getitem__(self, rows: Mask | Indexes) -> "RowDates":
        released = None if self.released is None else self.released[rows]
        return replace(self, day=self.day[rows], period=self.period[rows], released=released)


def read_row_dates(table: Table, columns: DayColumns, options: ReadOptions) -> RowDates:
    dates = _joined(table, columns)
    ends = [table.column(c) for c in columns.ends] if columns.ends else _range_ends(dates)
    wanted = [
        *(ends or [dates]),
        *([] if columns.released is None else [table.column(columns.released)]),
    ]
    keys = [_key(table, columns), *(key_of(column.name) for column in wanted[1:])]
    labels = [read_labels(column, key, options) for column, key in zip(wanted, keys, strict=True)]
    days, order = read_days(
        wanted,
        options.date_order,
        [{word: day for word, (day, _) in found.items()} for found in labels],
        is_lenient=options.counts == "rows",
    )
    if ends:
        day, period = days[1], _lengths(days[0], days[1])
    else:
        by_word = np.zeros(len(dates.texts), np.int8)
        by_word[list(labels[0])] = [PERIODS.index(name) for _, name in labels[0].values()]
        day, period = days[0], by_word[dates.codes]
    is_redated = bool(period.any()) and not (columns.ends and columns.parts[0] == columns.ends[1])
    released = None if columns.released is None else days[-1]
    if columns.delay is not None:
        released = _delayed(table.column(columns.delay), day, period)
    if released is not None:
        # A change that belongs to no release cannot be placed in the history.
        day[np.isnat(released)] = NO_DAY
    return RowDates(day, period, released, order, is_redated)


def rows_of_one_period(
    table: Table, columns: DayColumns, dates: RowDates, options: ReadOptions
) -> tuple[Mask, str | None]:
    """The rows of the period that is asked for, and that period if there are others."""
    period = dates.period if dates.period.any() else _resolutions(table)
    is_dated = ~np.isnat(dates.day)
    sizes = np.bincount(period[is_dated], minlength=len(PERIODS))
    found = [PERIODS[index] for index in np.argsort(-sizes, kind="stable") if sizes[index]]
    usable = [name for name in found if name in PERIODS[:3]]
    if len(found) < 2 and usable == found:
        return np.ones(len(table), bool), None
    if options.period in usable:
        return ~is_dated | (period == PERIODS.index(options.period)), options.period
    row = int(np.argmax(is_dated & (period == PERIODS.index(found[-1]))))
    cell = table.origin.shown(" ".join(table.row(row)[c] for c in columns.ends or columns.parts))
    where = f"{table.origin.at(table.lines[row])}: {cell} is not a date but a {found[-1]}"
    if found[-1] == "day":
        where = f"{table.origin.at(table.lines[row])}: {cell} is a day"
    if not usable:
        raise Refused(f"{where}. Export the counts by day, week or month.")
    raise Question(
        f"{where}, among rows of a {found[0]} each. They are not one series. Choose with --period "
        "(setting: period).",
        [Answer(f"to read only the {name}s", {"period": name}) for name in usable],
    )


def _key(table: Table, columns: DayColumns) -> str:
    """What the headers say of the dates, as the patterns of `period_labels` search it."""
    keys = [table.header.keys[column] for column in columns.parts]
    # The ECDC's tables of countries number ISO weeks under year_week.
    is_european = keys == ["yearweek"] and any(k.startswith("country") for k in table.header.keys)
    unit = [columns.unit] if columns.unit in ("week", "month") else []
    return " ".join([*(["iso"] if is_european else []), *unit, *keys])


def _joined(table: Table, columns: DayColumns) -> Column:
    if len(columns.parts) == 1:
        return table.column(columns.parts[0])
    group, first_rows = table.groups(columns.parts)
    texts = []
    for row in table.cells[first_rows][:, columns.parts]:
        year, *rest = (cell.removesuffix(".0") for cell in table.words.take(row).to_pylist())
        if parse_date(rest[-1]) or parse_label(rest[-1]) or key_of(rest[-1]) in ("total", "all"):
            texts.append(rest[-1])
        elif any(map(is_missing, (year, *rest))):
            texts.append("")
        else:
            month = month_number(rest[0]) if columns.unit != "week" else None
            texts.append("-".join([year, str(month or rest[0]), *rest[1:]]))
    name = " ".join(table.header.names[column] for column in columns.parts)
    return Column(name, pa.array(texts, pa.string()), group, table.lines, table.origin)


def _range_ends(column: Column) -> list[Column]:
    """The first and the last days of cells such as 2026-09-07/2026-09-13, if there are any."""
    pairs = []
    for text in column.texts:
        match = RANGE.fullmatch(text)
        ends = [end for end in match.groups() if end and parse_date(end)] if match else []
        pairs.append(ends if len(ends) == 2 else [text, text])
    if all(first == text for (first, _), text in zip(pairs, column.texts, strict=True)):
        return []
    return [replace(column, words=pa.array(side)) for side in zip(*pairs, strict=True)]


def _lengths(first: Days, last: Days) -> NDArray[np.int8]:
    # Running totals all start on one day, and rolling sums end on every day.
    known = np.unique(last[~np.isnat(last)])
    is_rolling = len(known) > 2 and (np.diff(known).astype(int) == 1).all()
    if is_rolling or np.unique(first[~np.isnat(first)]).size < min(len(known), 2):
        return np.zeros(len(last), np.int8)
    length = (last - first).astype(np.int64) + 1
    is_month = (first == month_start(last)) & (last == month_end(last))
    # A week may be cut or stretched at the turn of the year.
    kinds = [length <= 1, length <= 10, is_month, np.abs(length - 91) <= 2, length >= 360]
    period = np.select(kinds, range(len(kinds)), len(kinds)).astype(np.int8)
    return np.where(np.isnat(first), np.bincount(period).argmax(), period).astype(np.int8)


def _resolutions(table: Table) -> NDArray[np.int8]:
    if (column := table.header.find(*RESOLUTIONS)) is None:
        return np.zeros(len(table), np.int8)
    cells = table.column(column)
    keys = [key_of(text).replace("annual", "year") for text in cells.texts]
    found = [next((n for n, name in enumerate(PERIODS) if name in key), 0) for key in keys]
    return np.array(found, np.int8)[cells.codes]


def _delayed(column: Column, day: Days, period: NDArray[np.int8]) -> Days:
    """A delay counts days, weeks or months: as it says, or else as the dates do."""
    matches = [DELAY.fullmatch(text) for text in column.texts]
    for word, match in enumerate(matches):
        if match is None and not is_missing(column.texts[word]):
            raise column.refusal(word, f"in column {quoted(column.name)} is not a delay such as 3.")
    known = np.unique(day[~np.isnat(day)])
    unit = PERIODS[period.max()][0]
    if unit == "d" and len(known) > 1:
        is_monthly = np.diff(known).min() >= 28 and not has_one_weekday(known)
        unit = "m" if is_monthly else "w" if has_one_weekday(known) else "d"
    said = re.search("day|week|month", key_of(column.name))
    unit = next((m[2].lower() for m in matches if m and m[2]), said[0][0] if said else unit)
    delay = np.array([int(match[1]) if match else -1 for match in matches])[column.codes]
    released = month_end(day, delay) if unit == "m" else day + delay * (7 if unit == "w" else 1)
    return np.where(delay < 0, NO_DAY, released)
