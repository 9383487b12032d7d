"""Any table with a row for each region and date."""

from jobs.ingest.reader.cells.candidates import has_values
from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.cells.day_columns import day_columns
from jobs.ingest.reader.cells.place_columns import has_places
from jobs.ingest.reader.cells.roles import find_role
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.formats import by_region
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions


def claims(header: Header, options: ReadOptions) -> bool:
    if not day_columns(header, options).parts or not has_values(header, options):
        return False
    # Beside a column for each region, "Total" is one more region and not the only count.
    value = find_role(header, options, "value")
    is_sum = value is not None and header.keys[value] == "total" and not options.map
    return has_places(header, options) or not (is_sum and by_region.claims(header, options))


def read(table: Table, options: ReadOptions) -> Reading:
    return read_dated(table, options, Convention("table"))


FORMAT = Format(claims, read)
