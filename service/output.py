"""Results, on standard output."""

import json
import sys
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import pandas as pd
from rich.cells import cell_len

from jobs.exports.tabular import plain, records, write_csv
from service.cli.arguments import TableFormat


def print_table(table: pd.DataFrame | Sequence[Mapping[str, Any]], format: TableFormat) -> None:
    if isinstance(table, pd.DataFrame):
        print_rows(list(table.columns), list(table.itertuples(index=False, name=None)), format)
    else:
        columns = list(table[0]) if table else []
        print_rows(columns, [[row[name] for name in columns] for row in table], format)


def print_rows(columns: Sequence[str], rows: Sequence[Sequence[Any]], format: TableFormat) -> None:
    if format == TableFormat.JSON:
        is_unicode = (sys.stdout.encoding or "utf").lower().startswith("utf")
        print(json.dumps(records(columns, rows), indent=2, ensure_ascii=not is_unicode))
    elif format == TableFormat.CSV and columns:
        write_csv(sys.stdout, columns, rows)
    elif columns:
        print(_aligned(columns, rows))


def _aligned(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """Plain columns that never cut a number short, however narrow the terminal."""
    laid_out = []
    for position, name in enumerate(columns):
        values = [row[position] for row in rows]
        cells = [name, *(_shown(value) for value in values)]
        width = max(map(cell_len, cells))
        cells.insert(1, "-" * width)
        is_numeric = any(type(plain(value)) in (int, float) for value in values)
        gaps = [" " * (width - cell_len(cell)) for cell in cells]
        pairs = zip(gaps, cells, strict=True) if is_numeric else zip(cells, gaps, strict=True)
        laid_out.append(["".join(pair) for pair in pairs])
    return "\n".join("  ".join(line).rstrip() for line in zip(*laid_out, strict=True))


def _shown(value: Any) -> str:
    if isinstance(value, datetime) and value is not pd.NaT:
        return value.isoformat(" ", "seconds")
    value = plain(value)
    if isinstance(value, float):
        return f"{value:.1f}" if abs(value) >= 100 else f"{value:.4g}"
    # A control character in a name must not reach the terminal.
    return "".join(c if c.isprintable() else " " for c in ("" if value is None else str(value)))
