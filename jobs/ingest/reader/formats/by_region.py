"""A table with a row for each date and a column for each region."""

import re
from dataclasses import replace

from jobs.ingest.reader.cells.advice import mapping_answers
from jobs.ingest.reader.cells.candidates import by_label
from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.cells.dates import parse_date
from jobs.ingest.reader.cells.day_columns import day_columns
from jobs.ingest.reader.cells.labels import are_parts, metrics_named
from jobs.ingest.reader.cells.numbers import is_missing, is_number
from jobs.ingest.reader.cells.personal import is_about_persons
from jobs.ingest.reader.cells.place_columns import has_places
from jobs.ingest.reader.cells.roles import PLAIN_NAMES, map_advice
from jobs.ingest.reader.files.sheet import quoted
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions

NOT_A_REGION = {
    *(key for role in ("date", "released", "metric") for key in PLAIN_NAMES[role].split()),
    *("", "year", "month", "weekday", "sno", "index", "row", "unnamed0", "x"),
    *("note", "notes", "comment", "comments", "remarks", "source"),
}
# Headers that show a column for each measurement or group, rather than for each region.
MEASUREMENT = re.compile(
    r"(?i)(?<![a-z])(tests?|tested|hosp|hospital\w*|admi[st]\w+|icu|beds|active|rate|ratio|avg"
    r"|per(?=[ _])|average|mean|smoothed|incidence|positivity|doses?|vaccin\w+|(fe)?males?|women"
    r"|men|ages?|years|population|suspected|probable|infected|temperature|price)(?![a-z])"
    r"|%|\d ?- ?\d|\d\+"
)
FEWEST_BESIDE_A_PERSONAL_WORD = 10
BY_REGION = Convention("by-region", levels={"region": "region"})


def _with_date(header: Header) -> Header:
    """A data frame's index of dates is written as a first column without a name."""
    return replace(header, names=(header.names[0] or "date", *header.names[1:]))


def _regions(header: Header, options: ReadOptions) -> list[int]:
    found = day_columns(header, options)
    dates = (*found.all, *(found.ends or ()))
    keys = enumerate(header.keys)
    return [column for column, key in keys if column not in dates and key not in NOT_A_REGION]


def claims(header: Header, options: ReadOptions) -> bool:
    header = header if day_columns(header, options).parts else _with_date(header)
    if not day_columns(header, options).parts or has_places(header, options):
        return False
    names = [header.names[column] for column in _regions(header, options)]
    if options.columns == "regions":
        return len(names) > 1
    return (
        len(names) > 1
        and not are_parts(names)
        # Mobile and Person are counties too.
        and not (is_about_persons(header) and len(names) < FEWEST_BESIDE_A_PERSONAL_WORD)
        and not by_label(header, options)
        and not any(MEASUREMENT.search(n) or metrics_named(n) or parse_date(n) for n in names)
    )


def read(table: Table, options: ReadOptions, convention: Convention = BY_REGION) -> Reading:
    if not day_columns(table.header, options).parts:
        table = replace(table, header=_with_date(table.header))
    columns = _regions(table.header, options)
    regions = [column for column in columns if _is_counts(table, column)]
    if len(regions) < 2 or (options.columns != "regions" and _is_long(table, columns)):
        raise table.question(
            f"it is not clear which of {table.header.listed()} holds the counts. Name it with "
            f"{map_advice('cases')}, and any column of regions with --map region=COLUMN.",
            mapping_answers(table, options),
        )
    names = {column: table.header.names[column] for column in regions}
    for column, name in names.items():
        if table.header.names.index(name) != column:
            raise table.refusal(f"two columns are called {quoted(name)}. Rename or remove one.")
    return read_dated(table.melted(names, "region", "value"), options, convention)


def _is_long(table: Table, columns: list[int]) -> bool:
    """Where each date has several different rows, the regions or groups are in the rows."""
    every = range(len(table.header.names))
    dates = table.groups([column for column in every if column not in columns])[1]
    return len(table.groups(every)[1]) >= 2 * len(dates)


def _is_counts(table: Table, column: int) -> bool:
    """A column of remarks is passed over; one of numbers with a slip in it is not."""
    texts = [text for text in table.column(column).texts if not is_missing(text)]
    is_row_number = column == 0 and table.header.keys[column] in ("no", "id")
    return not is_row_number and 2 * sum(map(is_number, texts[:50])) >= len(texts[:50])


FORMAT = Format(claims, read)
