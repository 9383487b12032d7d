"""The rows and columns that the options ask for, before a format reads the table."""

import re
from dataclasses import replace

import numpy as np

from jobs.ingest.reader.cells.accounts import is_suppressed, lacking_parts
from jobs.ingest.reader.cells.day_columns import part_column
from jobs.ingest.reader.cells.numbers import COUNT, read_numbers
from jobs.ingest.reader.cells.roles import column_named, metrics_of
from jobs.ingest.reader.files.sheet import NotData, cell_text, quoted
from jobs.ingest.reader.files.table import Header, Table, key_of
from jobs.options.sources import ReadOptions
from models.series import Floats


def shaped_header(header: Header, options: ReadOptions) -> Header:
    """With a column for each sum of columns, such as local+imported, and one for --year."""
    added = [*_sums(header, options), *["year"] * _lacks_year(header, options)]
    return replace(header, names=(*header.names, *added)) if added else header


def shaped(table: Table, options: ReadOptions) -> tuple[Table, ReadOptions]:
    """The table under `shaped_header`, and options that name its columns by their headers."""
    table, options = _without_positions(table, options)
    for name, wanted in options.wanted().items():
        table = _where(table, name, wanted)
    for name, columns in _sums(table.header, options).items():
        sums, codes = np.unique(_added(table, columns, options), return_inverse=True)
        texts = [cell_text(each) for each in sums.tolist()]
        mark = "," if options.decimal == "comma" else "."
        table = table.with_column(name, [text.replace(".", mark) for text in texts], codes)
        table = table.renamed(dict.fromkeys(columns, ""))
    if _lacks_year(table.header, options):
        table = table.with_column("year", [str(options.year)])
    return table, options


def _sums(header: Header, options: ReadOptions) -> dict[str, list[int]]:
    found = {}
    for name in (options.map.get(metric, "") for metric in metrics_of(options)):
        columns = [header.named(part.strip()) if part else None for part in name.split("+")]
        if len(columns) > 1 and None not in columns and name not in header.names:
            found[name] = [column for column in columns if column is not None]
    return found


def _added(table: Table, columns: list[int], options: ReadOptions) -> Floats:
    parts = np.array(
        [read_numbers(table, table.column(c), COUNT, options.decimal) for c in columns]
    )
    if options.blank == "zero":
        parts[np.isnan(parts) & ~np.array([is_suppressed(table, c) for c in columns])] = 0
    is_lost = np.isnan(parts).any(axis=0) & (np.nansum(parts, axis=0) != 0)
    if is_lost.any() and "incomplete_sum" not in options.skip:
        raise lacking_parts(table, is_lost, len(table))
    return parts.sum(axis=0)


def _lacks_year(header: Header, options: ReadOptions) -> bool:
    return options.year is not None and part_column(header, options, "year") is None


def _without_positions(table: Table, options: ReadOptions) -> tuple[Table, ReadOptions]:
    """Columns move when a table is reshaped, so #8 becomes a header, if need be its own."""
    roles = dict(options.map)
    for role, name in options.map.items():
        column = table.header.named(name)
        if column is not None and re.fullmatch(r"#\d+", name):
            key = table.header.keys[column]
            if key and table.header.keys.count(key) == 1:
                roles[role] = table.header.names[column]
            else:
                table = table.renamed({column: name})
    return table, options.model_copy(update={"map": roles})


def _where(table: Table, name: str, wanted: list[str]) -> Table:
    """A value matches as it is spelled, or failing that in any case and spacing."""
    cells = table.column(column_named(table, name, "--where (setting: where)"))
    is_kept = np.zeros(len(cells.texts), bool)
    for value in wanted:
        matches = [_folded(text) == _folded(value) for text in cells.texts]
        is_kept |= matches if any(matches) else [key_of(t) == key_of(value) for t in cells.texts]
    if not is_kept.any():
        found = "" if table.origin.is_private else f" It has {Header(tuple(cells.texts)).listed()}."
        raise NotData(
            f"{table.origin.name}: no row has {table.origin.shown(wanted[0])} in column "
            f"{quoted(cells.name)}, which --where (setting: where) asks for.{found}"
        )
    return table.where(is_kept[cells.codes])


def _folded(text: str) -> str:
    return " ".join(text.casefold().split()).removesuffix(".0")
