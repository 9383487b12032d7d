"""Which columns date a row: one of dates, a year with a week or a month, a start, a release."""

import re
from dataclasses import dataclass, replace

from jobs.ingest.reader.cells.roles import find_date, find_role, mapped_columns
from jobs.ingest.reader.files.table import Header
from jobs.options.sources import ReadOptions

YEAR_KEYS = ("year", "isoyear", "epiyear", "mmwryear")
WEEK_KEYS = ("week", "isoweek", "epiweek", "mmwrweek", "weeknumber", "weekno", "weekofyear")
# As in `labels`, further words count only where the plain ones find no date.
FURTHER_KEYS = {
    "year": "ano anio anno annee an jahr meldejahr yr currentmmwryear calendaryear anoepi",
    "week": "semana semanaepidemiologica semanaepi se sem semaine settimana woche kalenderwoche "
    "meldewoche kw mw wk ew weeknum epiwk epidemiologicalweek calendarweek eweek "
    "semanasepidemiologicas semaineepidemiologique",
    "month": "month mon mes mois monat meldemonat mese monthname monthnumber",
    "day": "day dia jour tag giorno dayofmonth",
}
FURTHER_DATES = re.compile(
    r"timeperiod|period(id|code|name|o|e)|pe|yearmonth|monthyear|anomes|weekcommencing|weekended"
    r"|(week|month|period)(start|begin|end)(ing|ning|s)?|zeitraum|dataini(se)?"
    r"|(fecha|datum).*|.*datum"
)
STARTS = re.compile(r"start|begin|commenc|weekof|ini(ci|zi|se|$)|debut|anfang")
PARTS = ("year", "month", "week", "day")


@dataclass(frozen=True)
class DayColumns:
    parts: tuple[int, ...]
    """The date alone, or a year with a week, a month, or a month and day. Empty if none."""
    released: int | None = None
    unit: str | None = None
    """What the last of several parts numbers."""
    ends: tuple[int, int] | None = None
    """The columns of a period's first and last day, of which the date is one."""
    delay: int | None = None
    named: tuple[int, ...] | None = None
    """The parts that name the source, if not all."""

    @property
    def reports(self) -> tuple[int, ...]:
        return tuple(column for column in (self.released, self.delay) if column is not None)

    @property
    def all(self) -> tuple[int, ...]:
        return (*self.parts, *self.reports)

    def describe(self, header: Header, order: str | None) -> list[tuple[str, str]]:
        names = ", ".join(header.names[column] for column in self.ends or self.parts)
        released = [("released", header.names[column]) for column in self.reports]
        return [("date", f"{names} ({order})" if order else names), *released]


def day_columns(header: Header, options: ReadOptions) -> DayColumns:
    date, released = find_date(header, options), find_role(header, options, "released")
    if header.has("referencedate", "reportdate") and not {"date", "released"} & options.map.keys():
        date, released = header.find("referencedate"), header.find("reportdate")
    found = _plain(header, date)
    is_open = not found.parts or date == released or header.keys[found.parts[0]] == "data"
    if is_open and "date" not in options.map:
        found = _further_date(header, options) or found
    if in_parts := _in_parts(header, options, None if found.parts == (released,) else found):
        is_mapped = any(part in options.map for part in PARTS)
        found = in_parts if is_mapped or not found.parts else replace(in_parts, named=found.parts)
    return replace(
        found,
        released=None if released in found.parts else released,
        ends=_ends(header, found.parts[0], options) if len(found.parts) == 1 else None,
        delay=find_role(header, options, "delay"),
    )


def part_column(header: Header, options: ReadOptions, part: str) -> int | None:
    if part in options.map:
        return find_role(header, options, part)
    plain = {"year": YEAR_KEYS, "week": WEEK_KEYS}.get(part, ())
    column = header.find(*plain, *FURTHER_KEYS[part].split())
    return (
        None
        if column in mapped_columns(header, options) - {find_role(header, options, "date")}
        else column
    )


def _plain(header: Header, date: int | None) -> DayColumns:
    year, month, week = header.find(*YEAR_KEYS), header.find("month"), header.find(*WEEK_KEYS)
    if year is not None and month is not None and date is not None and header.keys[date] == "day":
        return DayColumns((year, month, date), unit="day")
    if year is not None and week is not None and date in (week, None):
        return DayColumns((year, week), unit="week")
    return DayColumns(() if date is None else (date,))


def _further_date(header: Header, options: ReadOptions) -> DayColumns | None:
    taken = mapped_columns(header, options)
    free = [
        c for c, key in enumerate(header.keys) if c not in taken and FURTHER_DATES.fullmatch(key)
    ]
    if header.has("startdate", "enddate"):
        return DayColumns((header.keys.index("enddate"),))
    # DHIS2 spells one period in several columns. Any other two columns may be two dates.
    is_one = len(free) == 1 or (free and all(header.keys[c].startswith("period") for c in free))
    return DayColumns((free[0],)) if is_one else None


def _in_parts(header: Header, options: ReadOptions, found: DayColumns | None) -> DayColumns | None:
    """A date in several columns, unless one that is no part of it holds the whole date."""
    year, month, week, day = (part_column(header, options, part) for part in PARTS)
    is_mapped = any(options.map.get(part) for part in PARTS) and "date" not in options.map
    choices = {"day": (year, month, day), "week": (year, week), "month": (year, month)}
    # The part that the user names comes first.
    for unit in sorted(choices, key=lambda unit: not options.map.get(unit) or unit == "month"):
        columns = tuple(column for column in choices[unit] if column is not None)
        is_free = is_mapped or not found or set(found.parts) <= set(columns)
        is_other = unit == "week" and "month" in options.map and "week" not in options.map
        if len(columns) == len(choices[unit]) and is_free and not is_other:
            return DayColumns(columns, unit=unit)
    if year is None and (is_mapped or not found or not found.parts):
        alone = (("week", week), ("month", month), ("day", day if month is None else None))
        return next((DayColumns((c,), unit=unit) for unit, c in alone if c is not None), None)
    return None


def _ends(header: Header, date: int, options: ReadOptions) -> tuple[int, int] | None:
    """Such as calendar_start_date and calendar_end_date, for either of the two."""
    key = header.keys[date]
    start, end = header.find(key.replace("end", "start")), header.find(key.replace("start", "end"))
    if start is None or end is None or start == end or (date == start and options.dates == "end"):
        return None
    return start, end
