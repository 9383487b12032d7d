"""Project Tycho's tables, where two flags mark the rows of deaths and of running totals."""

from dataclasses import replace

import numpy as np

from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.files.table import Mask, Table
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions

DEATHS, TOTALS = "fatalities", "partofcumulativecountseries"


def read(whole: Table, options: ReadOptions) -> Reading:
    """The totals start again each year, and are read only where --where leaves nothing else."""
    is_total = _is_flagged(whole, TOTALS)
    table = whole if is_total.all() else whole.where(~is_total)
    labelled = table.renamed({table.header.keys.index(DEATHS): ""}).with_column(
        "metric", ["cases", "deaths"], _is_flagged(table, DEATHS).astype(np.int32)
    )
    convention = Convention("table", counts="cumulative" if is_total.all() else "new")
    reading = read_dated(labelled, options, convention)
    return replace(reading, filtered=reading.filtered + len(whole) - len(table))


def _is_flagged(table: Table, key: str) -> Mask:
    cells = table.column(table.header.keys.index(key))
    return np.array([text in ("1", "1.0") for text in cells.texts])[cells.codes]


FORMAT = Format(lambda header, _: header.has(DEATHS, TOTALS, "countvalue"), read)
