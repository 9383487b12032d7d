"""What to suggest when the header shows no dates or no counts. Only headers are ever quoted."""

import re
from datetime import date

import numpy as np

from jobs.ingest.reader.cells.candidates import by_label, has_values
from jobs.ingest.reader.cells.dates import parse_date
from jobs.ingest.reader.cells.day_columns import PARTS, day_columns, part_column
from jobs.ingest.reader.cells.labels import are_parts, is_rate_or_tests
from jobs.ingest.reader.cells.numbers import is_missing, parse_number
from jobs.ingest.reader.cells.period_labels import SAYS_MONTH, SAYS_WEEK, is_year, parse_label
from jobs.ingest.reader.cells.personal import BIRTH, PERSONAL, TRAIT
from jobs.ingest.reader.cells.place_columns import code_level, has_places
from jobs.ingest.reader.cells.roles import metrics_of
from jobs.ingest.reader.files.sheet import quoted
from jobs.ingest.reader.files.table import Table
from jobs.ingest.reader.questions import SMALL_SHARE_OF_ROWS, Answer
from jobs.ingest.reader.spacing import MONDAY
from jobs.options.sources import ReadOptions

SAMPLE = 50
ONSET = re.compile(r"onset|sympt|sintom|sinpri|erkrank|^dx|diagnos|specimen|sample")
REPORT = re.compile(r"report|notif|melde|confirm|entry|digita")
SAYS_YEAR = re.compile(r"year|yr|ann?i?o|annee|jahr|年")
LIKE_CASES = re.compile(
    r"case|cas[oi]|f(ae?)ll|all$|tot$|total|count|currentweek$|^m1$|^num|value|onset|病例"
)
NO_COUNT = re.compile(
    r"(id|code|order|index|rate|flag|yw|lat|long?)$|^(s?no|nr|x|row|pop.*|unnamed\d*)$|year|percent"
    r"|(mmwr|iso|epi)week|providers|^(indicator|ubigeo|cod.*)$|snomed|(low|lower|up|upper|min|max)$"
)
OF_MEASUREMENTS = re.compile(r"test|icu|bed|rate|avg|smooth|per|dose|temp|active")


def _sample(table: Table, column: int) -> list[str]:
    words = table.column(column).words[:SAMPLE].to_pylist()
    return [text for text in words if not is_missing(text)]


def holds_dates(table: Table, column: int) -> bool:
    """Mostly dates or periods, written out: a count or a code can pass for a serial."""
    texts = _sample(table, column)
    written = [text for text in texts if parse_number(text, "point") is None]
    return 2 * sum(bool(parse_date(text) or parse_label(text)) for text in written) > len(texts)


def date_columns(table: Table) -> list[int]:
    """The likeliest to date a case first, and none of births."""
    keys = table.header.keys
    found = [c for c, key in enumerate(keys) if not BIRTH.search(key) and holds_dates(table, c)]
    return sorted(found, key=lambda c: (bool(REPORT.search(keys[c])), not ONSET.search(keys[c])))


def name_of(table: Table, column: int) -> str:
    name = table.header.names[column]
    return name if name and table.header.names.count(name) == 1 else f"#{column + 1}"


def list_answers(table: Table, options: ReadOptions) -> list[Answer]:
    """Ways to read each row as one case: by each date, with its day of report if there is one."""
    keys, dates = table.header.keys, date_columns(table)
    is_dated = len(dates) < 2 and day_columns(table.header, options).parts
    if is_dated or not dates or "date" in options.map:
        return [Answer("if each row is one case", {"counts": "rows"})]
    # A case without a day of report would be set aside.
    reports = [c for c in dates if REPORT.search(keys[c]) and _is_filled(table, c)]
    answers = []
    for column in dates:
        roles = {"date": name_of(table, column)}
        if reports and column not in reports and "released" not in options.map:
            own = [c for c in reports if keys[c].startswith(keys[column][:2])]
            roles["released"] = name_of(table, (own or reports)[0])
        meaning = f"if each row is one case, dated by {quoted(roles['date'])}"
        starts = {"dates": "start"} if not options.dates and _holds_mondays(table, column) else {}
        answers.append(Answer(meaning, {"counts": "rows", "map": roles} | starts))
    return answers


def _is_filled(table: Table, column: int) -> bool:
    return bool(table.is_blank()[table.cells[:, column]].mean() <= SMALL_SHARE_OF_ROWS)


def _holds_mondays(table: Table, column: int) -> bool:
    """A list's weeks are written as their first days, if these are Mondays."""
    written = filter(None, map(parse_date, _sample(table, column)))
    days = [each.day("day-first") for each in written]
    return len(days) > 2 and all(day and day.weekday() == MONDAY for day in days)


def year_answers(table: Table) -> list[Answer]:
    named = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", table.origin.name)
    year = int(named[0]) if named else date.today().year
    return [Answer(f"if they are of {year}", {"year": year})]


def mapping_answers(table: Table, options: ReadOptions) -> list[Answer]:
    if options.counts == "rows":
        dates = date_columns(table)
        return list_answers(table, options) if len(dates) > 1 else _date_answers(table, dates)
    columns = day_columns(table.header, options)
    is_counted = has_values(table.header, options)
    counts = [] if is_counted else count_columns(table, options)
    is_list = not is_counted and (not counts or _has_persons(table))
    if is_list and (columns.parts or date_columns(table)):
        return list_answers(table, options)
    if not columns.parts:
        dated = _date_answers(table, date_columns(table))
        cases = _cases_beside_deaths(table, options)
        return [answer.joined(count) for answer in dated for count in cases] or dated
    return _count_answers(table, counts, options)


def _date_answers(table: Table, dates: list[int]) -> list[Answer]:
    names = [name_of(table, column) for column in dates]
    roles = [{"date": name} for name in names] or _numbered_periods(table)
    return [
        Answer(f"to date it by {' and '.join(map(quoted, each.values()))}", {"map": each})
        for each in roles
    ]


def _numbered_periods(table: Table) -> list[dict[str, str]]:
    """Weeks or months under headers that only mention them, such as Week_of_Onset."""
    keys, found = list(enumerate(table.header.keys)), []
    years = [
        name_of(table, column)
        for column, key in keys
        if SAYS_YEAR.search(key) and not BIRTH.search(key)
        if all(map(is_year, _sample(table, column)))
    ]
    for unit, says in (("week", SAYS_WEEK), ("month", SAYS_MONTH)):
        for column in (column for column, key in keys if says.search(key)):
            name = name_of(table, column)
            if all(map(parse_label, _sample(table, column))):
                found.append({"date": name})
            else:
                found += [{"year": year, unit: name} for year in years]
    return found


def _cases_beside_deaths(table: Table, options: ReadOptions) -> list[Answer]:
    """With its dates named, such a table would load without its cases."""
    if {each.metric for each in by_label(table.header, options)} != {"deaths"}:
        return []
    cases = [c for c in count_columns(table, options) if re.search("cas[eo]", table.header.keys[c])]
    return _count_answers(table, cases, options)


def _has_persons(table: Table) -> bool:
    """A column that describes a person beside one that tells all rows apart, or several dates."""
    if table.origin.is_private:
        return True
    keys = table.header.keys
    ids = [c for c, key in enumerate(keys) if key.endswith("id") and not code_level(key)]
    has_id = any(not table.has_repeats([column]) for column in ids)
    return any(map(TRAIT.fullmatch, keys)) and (has_id or len(date_columns(table)) > 2)


def count_columns(table: Table, options: ReadOptions) -> list[int]:
    header, found = table.header, []
    dating = {*day_columns(header, options).all, *(part_column(header, options, p) for p in PARTS)}
    for column, key in enumerate(header.keys):
        is_other = NO_COUNT.search(key) or PERSONAL.fullmatch(key) or TRAIT.fullmatch(key)
        if column in dating or is_other or code_level(key) or (not key and not column):
            continue
        numbers = np.array([parse_number(t, "point") for t in _sample(table, column)], float)
        if 2 * np.count_nonzero(numbers % 1 == 0) > len(numbers):
            found.append(column)
    return found


def _count_answers(table: Table, counts: list[int], options: ReadOptions) -> list[Answer]:
    if any(metric in options.map for metric in metrics_of(options)):
        return []
    keys, names = table.header.keys, [name_of(table, column) for column in counts]
    likely = [name_of(table, c) for c in counts if LIKE_CASES.search(keys[c])]
    likely = [name for name in likely if not is_rate_or_tests(name)]
    answers = [
        Answer(f"to read {quoted(name)}", {"map": {"cases": name}}) for name in likely or names
    ]
    if len(names) > 1 and are_parts(names):
        return [Answer("to add them up", {"map": {"cases": "+".join(names)}}), *answers]
    is_measured = any(OF_MEASUREMENTS.search(keys[column]) for column in counts)
    dates = day_columns(table.header, options).all
    is_long = 2 * len(table.groups(dates)[1]) <= len(table)
    if len(names) > 1 and not (is_measured or is_long or has_places(table.header, options)):
        answers.insert(0, Answer("if each column is a region", {"columns": "regions"}))
    if is_long and not likely and any(map(TRAIT.fullmatch, keys)):
        answers[:0] = list_answers(table, options)
    return answers
