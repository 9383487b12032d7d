"""A table with a row for each region and a column for each date, as Johns Hopkins published."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.cells.dates import parse_date, read_days
from jobs.ingest.reader.cells.numbers import is_number
from jobs.ingest.reader.cells.place_columns import has_places
from jobs.ingest.reader.cells.roles import find_role
from jobs.ingest.reader.files.table import Column, Header, Table
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions

BY_DATE = Convention("by-date")
JOHNS_HOPKINS = Convention(
    "jhu",
    levels={"countryregion": "country", "provincestate": "province", "admin2": "county"},
    counts="cumulative",
)
# A header that was surely meant as a date, and so must be refused if it is none.
NEARLY_A_DATE = re.compile(r"\d+[-/.]\w+[-/.]\d")


def _dated(header: Header) -> list[int]:
    names = enumerate(header.names)
    return [column for column, name in names if parse_date(name) or NEARLY_A_DATE.match(name)]


def claims(header: Header, options: ReadOptions) -> bool:
    dated = _dated(header)
    if not dated or find_role(header, options, "date") is not None:
        return False
    # A row of data can hold a date and a word such as "State" too, but it has numbers beside them.
    if sum(is_number(name) and not parse_date(name) for name in header.names) >= len(dated):
        return False
    # Without a known header, dates must be written out: a row of counts can pass for serials.
    written = [
        column for column in dated if not re.fullmatch(r"[\d,]+(\.\d*)?", header.names[column])
    ]
    return has_places(header, options) or len(written) > max(2, len(header.names) / 2)


def read(table: Table, options: ReadOptions) -> Reading:
    header, dated = table.header, _dated(table.header)
    names = pa.array([header.names[column] for column in dated])
    lines = np.full(len(dated), header.line, np.int32)
    headers = Column("", names, np.arange(len(dated)), lines, table.origin)
    (days,), order = read_days([headers], options.date_order)
    if not has_places(header, options) and 0 not in dated:
        table = replace(table, header=replace(header, names=("region", *header.names[1:])))
    reading = read_dated(
        table.melted(dict(zip(dated, map(str, days), strict=True)), "date", "value"),
        options,
        JOHNS_HOPKINS if header.has("countryregion", "provincestate") else BY_DATE,
    )
    dates = f"a column for each ({order})" if order else "a column for each"
    return replace(reading, understood=tuple((dict(reading.understood) | {"date": dates}).items()))


FORMAT = Format(claims, read)
