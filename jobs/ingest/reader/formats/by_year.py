"""A table with a row for each week or month, and a column for each year."""

from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.cells.dates import parse_date
from jobs.ingest.reader.cells.day_columns import day_columns
from jobs.ingest.reader.cells.period_labels import SAYS_MONTH, SAYS_WEEK, is_year, parse_label
from jobs.ingest.reader.cells.roles import metrics_of
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.formats import by_region, long
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions


def _years(header: Header) -> dict[int, str]:
    return {column: name for column, name in enumerate(header.names) if is_year(name)}


def claims(header: Header, options: ReadOptions) -> bool:
    dates = day_columns(header, options)
    is_mapped = any(options.map.get(metric) for metric in metrics_of(options))
    key = header.keys[dates.parts[-1]] if len(dates.parts) == 1 + bool(options.year) else ""
    is_numbered = bool(SAYS_WEEK.search(key) or SAYS_MONTH.search(key))
    return is_numbered and len(_years(header)) > 1 and not is_mapped and not options.columns


def read(table: Table, options: ReadOptions) -> Reading:
    periods = table.column(day_columns(table.header, options).parts[-1]).texts
    if any(parse_date(text) or parse_label(text) for text in periods):
        # Beside whole dates, 2001 is a region's code.
        is_wide = by_region.claims(table.header, options)
        return by_region.read(table, options) if is_wide else long.read(table, options)
    if options.year:
        raise table.refusal("it has a column for each year. Leave out --year (setting: year).")
    melted = table.melted(_years(table.header), "year", "value")
    melted = melted if options.blank == "zero" else melted.without_blanks()
    return read_dated(melted, options, Convention("by-date"))


FORMAT = Format(claims, read)
