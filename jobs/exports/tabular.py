"""Rows as CSV or JSON, for people who will open them in a spreadsheet."""

import csv
import json
import math
import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TextIO

import numpy as np
import pandas as pd

# A spreadsheet runs a cell that starts like this as a formula, unless it is just a number.
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")


def plain(value: Any) -> Any:
    """The value as JSON can hold it. Missing is None, and a whole number has no `.0`."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float | Decimal):
        number = float(value)
        if not math.isfinite(number):
            return None
        return int(number) if number.is_integer() and abs(number) < 1e15 else number
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return value if isinstance(value, str | int | dict) else str(value)


def spreadsheet_text(text: str) -> str:
    """`=1+1` becomes `'=1+1`, which stays text."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def write_csv(file: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(spreadsheet_text, columns))
    writer.writerows([_cell(plain(value)) for value in row] for row in rows)


def records(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[dict[str, Any]]:
    """A name that repeats, as in `SELECT max(a), max(b)`, gets a number so that none is lost."""
    names = [
        f"{name}_{position + 1}" if name in columns[:position] else name
        for position, name in enumerate(columns)
    ]
    return [dict(zip(names, map(plain, row), strict=True)) for row in rows]


def _cell(value: Any) -> Any:
    if isinstance(value, bool | list | dict):
        return json.dumps(value)
    return spreadsheet_text(value) if isinstance(value, str) else value
