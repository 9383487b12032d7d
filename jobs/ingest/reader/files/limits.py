"""How large a file may be. docs/data.md states the same figures."""

from jobs.errors import Refused

MB = 1000**2
GB = 1000**3

# Google's global mobility report, the largest file in common use, has about 1 GB and 175
# million cells.
FILE_BYTES = 8 * GB
UNPACKED_BYTES = 8 * GB
CELLS = 1_000_000_000
# Workbooks and JSON are parsed in one piece, which takes several times their size in memory.
IN_MEMORY_BYTES = 1 * GB
WORKSHEET_CELLS = 100_000_000
# Real tables pack to between a fifth and a fiftieth; small ones are cheap at any ratio.
PACKING_RATIO = 200
PACKING_RATIO_FROM_BYTES = 200 * MB
MEMBERS = 10_000
# A column a day for more than 27 years.
COLUMNS = 10_000
CELL_CHARACTERS = 32_767  # Excel's own limit
LINE_CHARACTERS = 4_000_000


def check_size(name: str, size: int, limit: int, what: str = "the file") -> None:
    if size > limit:
        raise Refused(
            f"{name}: {what} is larger than the limit of {limit / GB:g} GB. "
            "Split it, for example by year or by country."
        )


def check_unpacked(name: str, unpacked: int, packed: int) -> None:
    check_size(name, unpacked, UNPACKED_BYTES, "the unpacked content")
    if unpacked > max(PACKING_RATIO_FROM_BYTES, PACKING_RATIO * packed):
        raise Refused(
            f"{name}: the unpacked content is over the limit of {PACKING_RATIO} times the packed "
            "size, which no real table reaches. If it is one, unpack it and load that."
        )


def check_columns(where: str, columns: int) -> None:
    if columns > COLUMNS:
        raise Refused(
            f"{where}: {columns:,} columns are over the limit of {COLUMNS:,}. "
            "Save the table with a row for each region and date."
        )


def check_cells(name: str, cells: int, limit: int | None = None) -> None:
    limit = limit or CELLS
    if cells > limit:
        raise Refused(
            f"{name}: the table is over the limit of {limit:,} cells. "
            "Remove the rows and columns that are not needed, or split it."
        )


def long_cell(where: str) -> Refused:
    return Refused(
        f"{where}: a cell is longer than the limit of {CELL_CHARACTERS:,} characters. "
        "Shorten it, or look for a quotation mark that is never closed."
    )
