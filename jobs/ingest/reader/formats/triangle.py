"""A reporting triangle with a column for each delay, or for each day of report."""

import re

from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.cells.dates import parse_date
from jobs.ingest.reader.cells.day_columns import day_columns
from jobs.ingest.reader.cells.numbers import is_number
from jobs.ingest.reader.cells.roles import find_role, metrics_of
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions

DELAY = re.compile(
    r"(?i)(?P<word>value|delay|lag|cases|count|[dn])?[-_ .]?(?P<over>>)?(?P<size>\d{1,3})"
    r"[_ ]?(?P<unit>d|w|days?|weeks?)?"
)
EVENT_DATES = ("date", "referencedate", "onsetdate", "dateonset", "eventdate")


def _delays(header: Header, options: ReadOptions) -> dict[int, str]:
    """Columns such as value_0d, value_1d... value_>80d, which is taken as day 81."""
    matches = {c: match for c, name in enumerate(header.names) if (match := DELAY.fullmatch(name))}
    # On their own, 0, 1, 2 or cases_0, cases_1 may be ages or regions.
    if options.columns != "delays":
        words = ("delay", "lag", "d")
        matches = {
            c: m for c, m in matches.items() if m["unit"] or (m["word"] or "").lower() in words
        }
    sizes = {column: int(match["size"]) + bool(match["over"]) for column, match in matches.items()}
    if len(sizes) < 2 or sorted(sizes.values()) != list(range(len(sizes))):
        return {}
    return {column: f"{size}{matches[column]['unit'] or ''}" for column, size in sizes.items()}


def _report_days(header: Header, options: ReadOptions) -> dict[int, str]:
    days = {c: n for c, n in enumerate(header.names) if parse_date(n) and not is_number(n)}
    is_dated = "date" in options.map or header.find(*EVENT_DATES) is not None
    return days if len(days) > 1 and is_dated else {}


def claims(header: Header, options: ReadOptions) -> bool:
    if not (_delays(header, options) or _report_days(header, options)):
        return False
    mapped = (role for role in (*metrics_of(options), "value") if role in options.map)
    is_one_column = any(find_role(header, options, role) is not None for role in mapped)
    return not is_one_column and bool(day_columns(header, options).parts)


def read(table: Table, options: ReadOptions) -> Reading:
    delays = _delays(table.header, options)
    role, label = ("delay", "delay") if delays else ("released", "reported")
    melted = table.melted(delays or _report_days(table.header, options), label, "value")
    options = options.model_copy(update={"map": options.map | {role: label}})
    return read_dated(melted.without_blanks(), options, Convention("triangle"))


FORMAT = Format(claims, read)
