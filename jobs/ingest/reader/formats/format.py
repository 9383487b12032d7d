"""What a format provides."""

from collections.abc import Callable
from dataclasses import dataclass

from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.cells.place_columns import country_columns
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions


@dataclass(frozen=True)
class Format:
    claims: Callable[[Header, ReadOptions], bool]
    """Judges by the header alone, and is also how a header is told from a title."""
    read: Callable[[Table, ReadOptions], Reading]
    country_columns: Callable[[Header, ReadOptions], list[int]] = country_columns
    """Where --country is looked for."""


def published(convention: Convention, *keys: str) -> Format:
    """A publisher's long table, known by header keys that it always has."""
    return Format(
        claims=lambda header, _: header.has(*keys),
        read=lambda table, options: read_dated(table, options, convention),
    )
