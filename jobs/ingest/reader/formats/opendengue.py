"""OpenDengue's extracts, whose "total" is a period's cases of every definition."""

from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.files.table import Table
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions


def read(table: Table, options: ReadOptions) -> Reading:
    options = options.model_copy(update={"counts": options.counts or "new"})
    return read_dated(table, options, Convention("table", roles={"cases": "denguetotal"}))


FORMAT = Format(lambda header, _: header.has("adm0name", "calendarenddate", "denguetotal"), read)
