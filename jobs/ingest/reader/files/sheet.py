"""Rows of text: the one shape to which every kind of file is brought."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from jobs.ingest.reader.questions import Question

Row = tuple[int, list[str]]
"""The line on which a row starts, and its cells."""


MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "none", "nd", "nr", "\\n"}
    | {"-", "--", "---", "\u2013", "\u2014", "\u2212", ".", "..", "...", "…", ":", "?"}
)
"""How people and programs write that a value is not known, in lower case."""

EDGE_ROWS = 200
"""How far from the top a title, and from the bottom a footnote, may lie."""


@dataclass(frozen=True)
class Block:
    """Many rows of one width, as columns of text: several times faster than row by row."""

    lines: NDArray[np.int32]
    columns: list[pa.Array]

    def rows(self) -> Iterator[Row]:
        cells = zip(*(column.to_pylist() for column in self.columns), strict=True)
        return zip(self.lines.tolist(), map(list, cells), strict=True)


class NotData(Question):
    """Holds no table that could be loaded. Beside others in an archive, it is passed over."""


class HoldsForecasts(NotData):
    """Unlike an empty or unknown file, no sign of a fault. In a folder, it is passed over."""


@dataclass(frozen=True)
class Provenance:
    """Where rows came from, and how they were written."""

    name: str
    unit: str = "line"
    """What its row numbers count: line, row or record."""
    delimiter: str | None = None
    ends_mid_line: bool = False
    understood: tuple[tuple[str, str], ...] = ()
    is_private: bool = False
    """Its rows are persons, so no cell may be quoted."""

    def shown(self, cell: str) -> str:
        return "a cell" if self.is_private else quoted(cell)

    def at(self, line: int) -> str:
        return f"{self.name} {self.unit} {line}"


@dataclass(frozen=True)
class Sheet:
    origin: Provenance
    rows: Iterator[Row | Block]
    """Wherever a title, header or footnote may be, rows come one by one."""


def cell_text(value: object) -> str:
    """A typed value as text that can be read back in only one way."""
    if value is None:
        return ""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float | Decimal):
        text = repr(float(value)).removesuffix(".0")
        # With a fourth decimal, 1.234 cannot be taken for a thousands separator.
        return f"{text}0" if text[-4:-3] == "." and text[-3:].isdigit() else text
    return str(value).encode(errors="replace").decode()


def quoted(text: str, width: int = 60) -> str:
    """A user's text as it is shown in a message."""
    return f'"{text}"' if len(text) <= width else f'"{text[:width]}..."'
