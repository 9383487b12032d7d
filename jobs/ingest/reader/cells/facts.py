"""Populations, areas and coordinates, in a table of their own or beside the counts."""

import numpy as np

from jobs.ingest.reader.cells.numbers import Quantity, read_numbers
from jobs.ingest.reader.cells.roles import find_role
from jobs.ingest.reader.files.table import Header, Table
from jobs.options.sources import ReadOptions
from models.series import Floats

QUANTITIES = {
    "population": Quantity("population", 0, 2e10, is_whole=True),
    "area_km2": Quantity("area", 0, 5.1e8),  # The surface of the Earth.
    "latitude": Quantity("latitude", -90, 90, suffix="°"),
    "longitude": Quantity("longitude", -180, 180, suffix="°"),
}


def fact_columns(header: Header, options: ReadOptions) -> dict[str, int]:
    found = {name: find_role(header, options, name) for name in QUANTITIES}
    return {name: column for name, column in found.items() if column is not None}


def read_facts(table: Table, options: ReadOptions) -> dict[str, Floats]:
    """A value for each row. Publishers write 0 for an unknown size, and 0, 0 for no position."""
    facts = {
        name: read_numbers(table, table.column(column), QUANTITIES[name], options.decimal)
        for name, column in fact_columns(table.header, options).items()
    }
    nowhere = (facts.get("latitude", 1) == 0) & (facts.get("longitude", 1) == 0)
    for name, values in facts.items():
        values[nowhere if name in ("latitude", "longitude") else values == 0] = np.nan
    return facts
