"""A table with a column for each week or month of a year: Semana 01, KW 1, Jan."""

import re
from itertools import accumulate, pairwise

from jobs.ingest.reader.cells.advice import year_answers
from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.cells.dates import month_number
from jobs.ingest.reader.cells.day_columns import day_columns, part_column
from jobs.ingest.reader.cells.period_labels import SAYS_ISO, SAYS_MMWR, WEEK_WORD, is_year
from jobs.ingest.reader.cells.place_columns import has_places
from jobs.ingest.reader.files.table import Header, Table, key_of
from jobs.ingest.reader.formats.by_date import with_region
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions

WEEK = re.compile(rf"({WEEK_WORD})(\d\d?)")
FEWEST_COLUMNS = 3


def _numbered(header: Header) -> tuple[str, dict[int, int]]:
    """What the columns are, as a header would say it, and each one's number."""
    weeks = {c: match for c, key in enumerate(header.keys) if (match := WEEK.fullmatch(key))}
    if len(weeks) >= FEWEST_COLUMNS:
        word = next(iter(weeks.values()))[1]
        unit = (
            "epiweek" if SAYS_MMWR.search(word) else "isoweek" if SAYS_ISO.search(word) else "week"
        )
        return unit, {column: int(match[2]) for column, match in weeks.items()}
    months = {c: number for c, key in enumerate(header.keys) if (number := month_number(key))}
    return "month", months if len(months) >= FEWEST_COLUMNS else {}


def claims(header: Header, options: ReadOptions) -> bool:
    return bool(_numbered(header)[1]) and not day_columns(header, options).parts


def read(table: Table, options: ReadOptions) -> Reading:
    unit, numbers = _numbered(table.header)
    if _starts_with_years(table, options):
        table = table.renamed({0: "year"})
    year = part_column(table.header, options, "year")
    if year is None:
        raise table.question(
            "it has a column for each week or month, but no year. Give it with --year (setting: "
            "year).",
            year_answers(table),
        )
    # A season's columns run past the new year: ..., 51, 52, 1, 2, ...
    steps = [after < before for before, after in pairwise(numbers.values())]
    turns = [0, *accumulate(steps)] if sum(steps) == 1 else [0] * len(numbers)
    if any(turns) and options.year is None:
        raise table.refusal(
            "its columns run past the new year. Remove the column of years, and load each season "
            "with its first year as --year (setting: year)."
        )
    labels = {
        column: f"{options.year + turn}-{number:02}" if options.year and any(turns) else str(number)
        for (column, number), turn in zip(numbers.items(), turns, strict=True)
    }
    melted = with_region(table, options, {*numbers, year}).melted(labels, unit, "value")
    melted = melted if options.blank == "zero" else melted.without_blanks()
    return read_dated(melted, options, Convention("by-date"))


def _starts_with_years(table: Table, options: ReadOptions) -> bool:
    """Under any header: they would otherwise be taken for regions."""
    texts = [text for text in table.column(0).texts if key_of(text) != "total"]
    is_open = part_column(table.header, options, "year") is None
    return is_open and not has_places(table.header, options) and all(map(is_year, texts))


FORMAT = Format(claims, read)
