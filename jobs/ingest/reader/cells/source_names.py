"""The default source of a table: its format, the columns that are read, and its filters."""

import hashlib
from collections.abc import Iterable

from jobs.ingest.reader.cells.candidates import Candidate
from jobs.ingest.reader.files.table import Table, key_of
from jobs.ingest.reader.reading import METRICS
from jobs.options.sources import ReadOptions


def column_list(table: Table, keys: Iterable[int], candidates: list[Candidate]) -> str:
    parts = {table.header.keys[column] for column in keys}
    # A count that joins a file later must not part it from the releases before.
    lasting = [c for c in candidates if c.metric in METRICS and c.metric != "admissions"]
    for candidate in [c for c in lasting if not c.is_one_of_each] or candidates:
        key, metric = key_of(candidate.label), key_of(candidate.metric)
        if candidate.is_one_of_each and candidate.label_column is not None:
            parts |= {table.header.keys[c] for c in (candidate.column, candidate.label_column)}
        else:
            # Files of cases and of deaths can both call their column "value".
            is_plain = metric in key or metric == "cases" or candidate.stands_for_cases
            parts.add(key if is_plain else f"{metric}={key}")
    return ",".join(sorted(parts))


def filter_list(table: Table, options: ReadOptions, period: str | None) -> str:
    """Different rows of one file are not versions of one another."""
    filters = [
        f"{key_of(name)}={'|'.join(sorted(value.casefold() for value in values))}"
        for name, values in options.wanted().items()
    ]
    listed = ",".join(sorted([*filters, *([f"period={period}"] if period else [])]))
    if listed and table.origin.is_private:
        listed = hashlib.sha256(listed.encode()).hexdigest()[:8]
    return f" where {listed}" if listed else ""
