"""Weeks, months and years as people write them: 2026-W05, 202605, Jan 2026, 2026SunW1."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from jobs.ingest.reader.cells.dates import CENTURY_PIVOT, EARLIEST_YEAR, month_number
from jobs.ingest.reader.files.table import Column
from jobs.ingest.reader.questions import Answer, Question, Unsettled
from jobs.ingest.reader.spacing import MONDAY, SUNDAY
from jobs.options.sources import ReadOptions

FIRST_WEEKDAYS = {"mmwr": SUNDAY, "iso": MONDAY}
SCHEME_ANSWERS = {
    "mmwr": Answer("if weeks run Sunday to Saturday, as in the Americas", {"weeks": "mmwr"}),
    "iso": Answer("if weeks run Monday to Sunday, as in Europe", {"weeks": "iso"}),
}
# DHIS2 writes the day on which a week starts.
DHIS2_WEEKDAYS = {"sunw": SUNDAY, "wedw": 2, "thuw": 3, "satw": 5}
WEEK_WORD = r"(?:sun|wed|thu|sat|e|k)?w|wk|(?:epi[ _]?)?week|se?|sem|semana|semaine|settimana|woche"
_WEEK = rf"(?P<word>{WEEK_WORD})[-_ .]*(?P<number>\d\d?)"
WEEKS = (
    re.compile(rf"(?P<year>\d{{4}})[-_/ .]*{_WEEK}(?:-(?P<day>[1-7]))?"),
    re.compile(rf"{_WEEK}[-_/ ,]+(?P<year>\d{{4}})"),
)
NUMBERED = (
    re.compile(r"(?P<year>\d{4})(?:[-_/ ]|\.?(?=\d\d))(?P<number>\d\d?)(?:\.0)?"),
    re.compile(r"(?P<number>\d\d?)[-/.](?P<year>\d{4})"),
)
MONTHS = (
    re.compile(r"(?P<year>\d{4})(?:-?m|年)(?P<month>\d\d?)月?"),
    re.compile(r"(?P<month>[^\W\d_]{3,})(?: de |[-_/ .,]*)(?P<year>\d{4}|\d\d)"),
    re.compile(r"(?P<year>\d{4})[-_/ .]*(?P<month>[^\W\d_]{3,})\.?"),
)
LONGER = {
    "year": re.compile(r"((?:19|20)\d\d)(?:\.0)?"),
    "quarter": re.compile(r"((?:19|20)\d\d)[- ]?q[1-4]"),
}
# These are searched for in header keys.
SAYS_WEEK = re.compile(r"week|woche|semain|seman|settiman|[週周]|(^|\W|ini)(se|kw|mw|wk|sem)$|yw$")
SAYS_MONTH = re.compile(r"month|monat|mois|月份|(^|\W|ano)(mese?|mon)$")
SAYS_MMWR = re.compile(r"(?<!semaine)(?<!settimana)epi|mmwr|(^|\W)(ew|se)$")
SAYS_ISO = re.compile(r"(^|\W)(iso|[km]w$)|weekofyear|woche|semaine|settimana")


@dataclass(frozen=True)
class Label:
    period: str
    year: int
    number: int = 0
    word: str = ""
    """What a week is called in the cell."""
    day: int | None = None
    """Of the week, in 2026-W05-4."""


def week_end(year: int, week: int, first_weekday: int) -> date | None:
    """In every scheme week 1 holds 4 January, and a week belongs to the year of its fourth day."""
    fourth = date(year, 1, 4)
    start = fourth + timedelta(days=7 * (week - 1) - (fourth.weekday() - first_weekday) % 7)
    return start + timedelta(days=6) if (start + timedelta(days=3)).year == year else None


def is_year(text: str) -> bool:
    return bool(LONGER["year"].fullmatch(text))


def parse_label(text: str) -> Label | None:
    """The period of 2026-05 is "numbered": only its column can tell a week from a month."""
    found = _label(text.casefold()) if len(text) < 30 else None
    return found if found and EARLIEST_YEAR <= found.year < date.max.year else None


def _label(text: str) -> Label | None:
    for match in filter(None, (pattern.fullmatch(text) for pattern in WEEKS)):
        day = match.groupdict().get("day")
        number, year = int(match["number"]), int(match["year"])
        return Label("week", year, number, match["word"], int(day) if day else None)
    for match in filter(None, (pattern.fullmatch(text) for pattern in NUMBERED)):
        return Label("numbered", int(match["year"]), int(match["number"]))
    for match in filter(None, (pattern.fullmatch(text) for pattern in MONTHS)):
        name, year = match["month"], int(match["year"])
        if year < 100:
            year += 2000 if year < CENTURY_PIVOT else 1900
        if month := int(name) if name.isdecimal() else month_number(name):
            return Label("month", year, month, word="short" if len(match["year"]) == 2 else "")
    for period, pattern in LONGER.items():
        if whole := pattern.fullmatch(text):
            return Label(period, int(whole[1]))
    return None


def read_labels(column: Column, key: str, options: ReadOptions) -> dict[int, tuple[date, str]]:
    """The last day and the period of each word that names one. `key` is the column's header."""
    labels = {w: label for w, text in enumerate(column.texts) if (label := parse_label(text))}
    # Mar-21, Mar-22 are days without a year.
    if len({label.number for label in labels.values()}) < 3 and not SAYS_MONTH.search(key):
        labels = {word: label for word, label in labels.items() if label.word != "short"}
    numbered = {word: label for word, label in labels.items() if label.period == "numbered"}
    if numbered:
        period = _numbered_period(column, key, numbered, options)
        labels |= {word: Label(period, each.year, each.number) for word, each in numbered.items()}
    weeks = {word: label for word, label in labels.items() if label.period == "week"}
    found = _week_ends(column, key, weeks, options) if weeks else {}
    for word, label in labels.items():
        if label.period == "month" and 1 <= label.number <= 12:
            following = date(label.year + label.number // 12, label.number % 12 + 1, 1)
            found[word] = following - timedelta(days=1), "month"
        elif label.period in LONGER:
            found[word] = date(label.year, 12, 31), label.period
    return found


def _numbered_period(
    column: Column, key: str, labels: dict[int, Label], options: ReadOptions
) -> str:
    numbers = [label.number for label in labels.values()]
    if SAYS_MONTH.search(key):
        return "month"
    # One slip such as 2026-13 must not turn months into weeks.
    if SAYS_WEEK.search(key) or sum(n > 12 for n in numbers) > min(1, len(numbers) - 1):
        return "week"
    if options.period or options.weeks:
        return "month" if options.period == "month" else "week"
    is_compact = all(column.texts[word].isdecimal() for word in labels)
    has_years = len({label.year for label in labels.values()}) > 1
    if has_years or not is_compact or re.search("period|^pe$", key):
        return "month"
    cause = "may be a month or a week. Say which with --period (setting: period)."
    raise Unsettled(
        str(column.refusal(next(iter(labels)), cause)),
        [Answer(f"if they are {period}s", {"period": period}) for period in ("month", "week")],
    )


def _week_ends(
    column: Column, key: str, weeks: dict[int, Label], options: ReadOptions
) -> dict[int, tuple[date, str]]:
    ends = {
        scheme: {
            word: week_end(label.year, label.number, DHIS2_WEEKDAYS.get(label.word, first))
            for word, label in weeks.items()
        }
        for scheme, first in FIRST_WEEKDAYS.items()
    }
    words = {label.word for label in weeks.values()}
    possible = [scheme for scheme, days in ends.items() if all(days.values())]
    scheme = options.weeks or _stated_scheme(key, words) or _shown_scheme(ends, possible, words)
    if scheme is None:
        cause = (
            "is a week, and the file does not say on which day its weeks start. Say so with "
            "--weeks iso or --weeks mmwr (setting: weeks)."
        )
        raise Unsettled(str(column.refusal(next(iter(weeks)), cause)), SCHEME_ANSWERS.values())
    found = {}
    for word, day in ends[scheme].items():
        if day is None:
            cause = f"is not a date: its year has no such {scheme.upper()} week. Correct it."
            raise Question(
                str(column.refusal(word, cause)), map(SCHEME_ANSWERS.__getitem__, possible)
            )
        within = weeks[word].day
        found[word] = (day - timedelta(days=7 - within), "day") if within else (day, "week")
    return found


def _stated_scheme(key: str, words: set[str]) -> str | None:
    if SAYS_MMWR.search(key) or any(map(SAYS_MMWR.search, words)):
        return "mmwr"
    return "iso" if SAYS_ISO.search(key) or any(map(SAYS_ISO.search, words)) else None


def _shown_scheme(
    ends: dict[str, dict[int, date | None]], possible: list[str], words: set[str]
) -> str | None:
    """A week 53 settles it, by being there or by being the only week that is not."""
    if len(possible) < 2:
        return next(iter(possible), "iso")
    # 2026-W05 is ISO 8601's own notation.
    if words <= {"w", "wk", "week", *DHIS2_WEEKDAYS}:
        return "iso"
    unbroken = [
        scheme
        for scheme, days in ends.items()
        if all((b - a).days == 7 for a, b in pairwise(sorted(set(filter(None, days.values())))))
    ]
    return unbroken[0] if len(unbroken) == 1 else None
