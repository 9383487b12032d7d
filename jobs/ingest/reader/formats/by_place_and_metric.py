"""A table with a column for each region and metric: Ashmere_cases, Ashmere_deaths..."""

import re

import numpy as np

from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.cells.day_columns import day_columns
from jobs.ingest.reader.cells.labels import are_parts, meaning_of
from jobs.ingest.reader.cells.place_columns import has_places
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.formats.by_region import MEASUREMENT
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions

SEPARATOR = re.compile(r"[-_ .:]+")


def _split(name: str) -> tuple[str, str] | None:
    """The place, and the longest end or start of the header that names a metric."""
    cuts = [(name[: gap.start()], name[gap.end() :]) for gap in SEPARATOR.finditer(name)]
    pairs = [*cuts, *((place, label) for label, place in reversed(cuts))]
    return next(((place, label) for place, label in pairs if place and meaning_of(label)), None)


def _columns(header: Header) -> dict[int, tuple[str, str]]:
    return {column: pair for column, name in enumerate(header.names) if (pair := _split(name))}


def claims(header: Header, options: ReadOptions) -> bool:
    if has_places(header, options) or not day_columns(header, options).parts:
        return False
    pairs = list(_columns(header).values())
    places, labels = {place for place, _ in pairs}, {label for _, label in pairs}
    if options.columns == "regions" or len(places) < 2:
        return len(places) >= 2
    # In "typhoid_cases" or "Typhoid Cases" nothing shows a place.
    are_names = all(p[0].isupper() and not p.isupper() and label.islower() for p, label in pairs)
    is_shown = are_names and (len(labels) > 1 or all("_" in n for n in header.names if _split(n)))
    return is_shown and not are_parts(places) and not any(map(MEASUREMENT.search, places))


def read(table: Table, options: ReadOptions) -> Reading:
    columns = _columns(table.header)
    labels = [label for _, label in columns.values()]
    melted = table.melted({c: place for c, (place, _) in columns.items()}, "region", "value")
    melted = melted.with_column("metric", labels, np.tile(np.arange(len(labels)), len(table)))
    count = len(melted.header.names)
    melted = melted.only([count - 1, *range(count - 1)])
    return read_dated(melted, options, Convention("by-region", levels={"region": "region"}))


FORMAT = Format(claims, read)
