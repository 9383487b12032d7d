"""A table with a row for each region and a column for each date, as Johns Hopkins published."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pyarrow as pa

from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.cells.dates import parse_date, read_days
from jobs.ingest.reader.cells.numbers import is_number
from jobs.ingest.reader.cells.period_labels import parse_label
from jobs.ingest.reader.cells.place_columns import further_level, has_places, has_plain_places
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
    names = list(enumerate(header.names))
    days = [column for column, name in names if parse_date(name) or NEARLY_A_DATE.match(name)]
    return sorted({*days, *_labelled(header)})


def _labelled(header: Header) -> list[int]:
    """Columns of weeks or months. One header such as 2021-22 is neither."""
    labels = {c: label for c, name in enumerate(header.names) if (label := parse_label(name))}
    periods = [column for column, label in labels.items() if label.period != "year"]
    is_shown = len(periods) > 2 or any(labels[column].period == "week" for column in periods)
    return periods if is_shown else []


def with_region(table: Table, options: ReadOptions, others: Collection[int]) -> Table:
    """Under any header, the first column of such a table names the regions."""
    is_named = has_plain_places(table.header, options) or 0 in others
    is_named |= has_places(table.header, options) and not further_level(table.header.keys[0])
    return table if is_named else table.renamed({0: "region"})


def claims(header: Header, options: ReadOptions) -> bool:
    dated = _dated(header)
    if not dated or find_role(header, options, "date") is not None:
        return False
    # A row of data can hold a date and a word such as "State" too, but it has numbers beside them.
    if sum(is_number(name) and c not in dated for c, name in enumerate(header.names)) >= len(dated):
        return False
    # Without a known header, dates must be written out: a row of counts can pass for serials.
    written = [
        column for column in dated if not re.fullmatch(r"[\d,]+(\.\d*)?", header.names[column])
    ]
    return has_places(header, options) or len(written) > max(2, len(header.names) / 2)


def read(table: Table, options: ReadOptions) -> Reading:
    header, dated = table.header, _dated(table.header)
    labels = {column: header.names[column] for column in dated}
    written = sorted(set(dated) - set(_labelled(header)))
    names = pa.array([header.names[column] for column in written], pa.string())
    lines = np.full(len(written), header.line, np.int32)
    headers = Column("", names, np.arange(len(written)), lines, table.origin)
    (days,), order = read_days([headers], options.date_order)
    labels |= dict(zip(written, map(str, days), strict=True))
    reading = read_dated(
        with_region(table, options, dated).melted(labels, "date", "value"),
        options,
        JOHNS_HOPKINS if header.has("countryregion", "provincestate") else BY_DATE,
    )
    dates = f"a column for each ({order})" if order else "a column for each"
    return replace(reading, understood=tuple((dict(reading.understood) | {"date": dates}).items()))


FORMAT = Format(claims, read)
