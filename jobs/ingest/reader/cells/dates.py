"""Dates as people write them. The order of day and month is decided once for a whole file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from jobs.ingest.reader.cells.numbers import OTHER_SIGNS, is_missing
from jobs.ingest.reader.files.table import Column, key_of
from jobs.ingest.reader.questions import Answer, Question
from jobs.ingest.reader.spacing import Days

ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
ORDER_ADVICE = "--date-order day-first or --date-order month-first (setting: date_order)"
UNDATED = frozenset({"total", "totals", "grandtotal", "sum", "all", "unknown", "missing"})
# English, German, French, Spanish, Portuguese and Italian; a name may be cut to three letters.
MONTHS = (
    "january januar janvier enero janeiro gennaio",
    "february februar fevrier febrero fevereiro febbraio",
    "march marz mrz mars marzo marco",
    "april avril abril aprile",
    "may mai mayo maio maggio",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
TIME = re.compile(
    r"(?i)(T|[ ,:]+(at )?)\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?([a-z]{1,4})? ?"
    r"([-+]\d\d(:?\d\d)?)?(?=$| \d{4}$)|(?<=\d)Z$"
)
FILLERS = re.compile(
    r"(?i)^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|(?<=\d)(st|nd|rd|th)\b"
    r"|\b(of|de)\b|[年月日]|^[X'](?=\d)"  # R puts an X before a header that starts with a digit.
)
SERIAL_ZERO = date(1899, 12, 30)  # Spreadsheets count days from here.
SERIALS = (20_000, 80_000)  # 1954 to 2119; a smaller number is a day's index, not a date.
EARLIEST_YEAR = 1800
CENTURY_PIVOT = 69  # As in POSIX: 68 is 2068 and 69 is 1969.


@dataclass(frozen=True)
class Written:
    """A date's three numbers as they stand, and their order if the writing shows it."""

    parts: tuple[int, int, int]
    order: str | None = None

    def day(self, order: str) -> date | None:
        year, month, day = (self.parts[index] for index in ORDERS[self.order or order])
        if year < 100:
            year += 2000 if year < CENTURY_PIVOT else 1900
        try:
            return date(year, month, day) if year >= EARLIEST_YEAR else None
        except ValueError:
            return None


def parse_date(text: str) -> Written | None:
    """None if the text does not have the shape of a date. It may still be no real day."""
    if len(text) > 60:
        return None
    if day := _counted_day(text):
        return Written((day.year, day.month, day.day), "year-first")
    text = FILLERS.sub(" ", TIME.sub("", text.translate(OTHER_SIGNS))).strip()
    if compact := re.fullmatch(r"([12]\d{3})(\d\d)(\d\d)(?:\.0|T\d{4,6})?", text):
        text = "-".join(compact.groups())
    tokens = re.findall(r"\d+|[^\W\d_]+|[^-/.,_' \w]", text)
    numbers = [token for token in tokens if token.isdecimal()]
    if len(tokens) != 3 or any(len(number) not in (1, 2, 4) for number in numbers):
        return None
    first, second, third = (int(t) if t.isdecimal() else month_number(t) for t in tokens)
    if first is None or second is None or third is None or not tokens[2].isdecimal():
        return None
    if len(numbers) < 2 or any(len(number) == 4 and number[0] == "0" for number in numbers):
        return None
    parts = (first, second, third)
    if not tokens[0].isdecimal():
        return Written(parts, "month-first")
    if len(tokens[0]) == 4:
        return Written(parts, "year-first")
    if len(tokens[2]) == 1:
        return None
    return Written(parts, None if tokens[1].isdecimal() else "day-first")


def month_number(name: str) -> int | None:
    key = key_of(name)
    found = [
        number
        for number, names in enumerate(MONTHS, start=1)
        if len(key) >= 3 and any(full.startswith(key) for full in names.split())
    ]
    return found[0] if len(found) == 1 else None


def _counted_day(text: str) -> date | None:
    """A spreadsheet serial, or Unix time in seconds or milliseconds."""
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and SERIALS[0] <= int(text[:5]) <= SERIALS[1]:
        return SERIAL_ZERO + timedelta(days=int(text[:5]))
    if re.fullmatch(r"1\d{9}(\d{3})?(\.0)?", text):
        return date(1970, 1, 1) + timedelta(seconds=int(text[:10]))
    return None


def read_days(
    columns: Sequence[Column],
    stated: str | None,
    known: Sequence[Mapping[int, date]] = (),
    is_lenient: bool = False,
) -> tuple[list[Days], str | None]:
    """Each column's days, NaT where undated, and the order of day and month if one was needed.

    `known` has, for each column, the words that were read as periods. If `is_lenient`, a cell
    that is no date is undated.
    """
    known = known or [{}] * len(columns)
    written = [_parse_column(*each, is_lenient) for each in zip(columns, known, strict=True)]
    open_dates = [w for dates in written for w in dates.values() if w.order is None]
    order = stated or _likelier_order(open_dates)
    days: list[Days] = []
    for column, dates in zip(columns, written, strict=True):
        distinct = np.full(len(column.texts), np.datetime64("NaT", "D"))
        for word, writing in dates.items():
            if day := writing.day(order):
                distinct[word] = day
            elif not is_lenient or writing.day("day-first") or writing.day("month-first"):
                raise column.refusal(word, _no_such_day(writing, order))
        days.append(distinct[column.codes])
    open_dates = [w for w in open_dates if w.day(order)]
    if not stated and all(writing.day("month-first") for writing in open_dates):
        for column, dates in zip(columns, written, strict=True):
            for word, writing in dates.items():
                if order == "day-first" and writing.day(order) != writing.day("month-first"):
                    raise _which_order(column, word, open_dates)
    return days, order if open_dates else None


def _which_order(column: Column, word: int, dates: list[Written]) -> Question:
    """The likelier order is the one that puts the dates closer together, or on first days."""

    def oddness(order: str) -> tuple[bool, int]:
        days = [day for writing in dates if (day := writing.day(order))]
        return any(day.day > 1 for day in days), (max(days) - min(days)).days

    cause = (
        "may have the day or the month first, and no date in the file settles it. Say which with "
        f"{ORDER_ADVICE}."
    )
    orders = sorted(("day-first", "month-first"), key=oddness)
    answers = [Answer(f"if the {o.replace('-', ' comes ')}", {"date_order": o}) for o in orders]
    return Question(str(column.refusal(word, cause)), answers)


def _parse_column(
    column: Column, known: Mapping[int, date], is_lenient: bool
) -> dict[int, Written]:
    dates = {}
    for word, text in enumerate(column.texts):
        if day := known.get(word):
            dates[word] = Written((day.year, day.month, day.day), "year-first")
        elif writing := parse_date(text):
            dates[word] = writing
        elif not is_lenient and not is_missing(text) and key_of(text) not in UNDATED:
            raise column.refusal(
                word,
                "is not a date. Write it like 2021-03-31, or name the column of dates with "
                "--map date=COLUMN (setting: map).",
            )
    return dates


def _likelier_order(dates: list[Written]) -> str:
    """The order that makes real days of the most dates; day-first on a tie."""
    days = {order: [day for w in dates if (day := w.day(order))] for order in ORDERS}
    order = max(("day-first", "month-first"), key=lambda order: len(days[order]))
    # 21-03-01, 21-03-02... are days in a row, and not the same day in year after year.
    if len(days["year-first"]) == len(dates) > 2:
        years = {order: len({day.year for day in found}) for order, found in days.items()}
        if years["year-first"] + 1 < years[order]:
            return "year-first"
    return order


def _no_such_day(writing: Written, order: str) -> str:
    if writing.day("day-first") or writing.day("month-first"):
        return (
            f"is not a date when read {order}, as the file is. Correct it, or set the order with "
            f"{ORDER_ADVICE}."
        )
    return "is not a date. Correct it, or leave the cell empty to have the row set aside."
