"""Excel and OpenDocument workbooks: a sheet of rows for each visible worksheet."""

import io
import re
import zipfile
from collections.abc import Iterator

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from jobs.errors import Refused
from jobs.ingest.reader.files import limits
from jobs.ingest.reader.files.archives import BLOCK_BYTES, Member, open_entry
from jobs.ingest.reader.files.sheet import Provenance, Row, Sheet, cell_text

FAR_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
ROW = re.compile(rb'row r="(\d{1,9})"')


def read_workbook(member: Member) -> Iterator[Sheet]:
    content = member.in_memory()
    if zipfile.is_zipfile(content):
        _check_extent(member.name, content)
    content.seek(0)
    try:
        with CalamineWorkbook.from_filelike(content) as book:
            for entry in book.sheets_metadata:
                if (
                    entry.visible == SheetVisibleEnum.Visible
                    and entry.typ == SheetTypeEnum.WorkSheet
                ):
                    origin = Provenance(f"{member.name}/{entry.name}", unit="row")
                    yield Sheet(origin, _rows(book.get_sheet_by_name(entry.name)))
    except CalamineError as error:
        raise Refused(
            f"{member.name}: the workbook is damaged or has a password ({error}). "
            "Save it again as xlsx or CSV."
        ) from error


def _check_extent(name: str, content: io.BytesIO) -> None:
    """The reader makes room for a sheet's whole rectangle, which one stray cell can make vast."""
    with zipfile.ZipFile(content) as archive:
        for part in (part for part in archive.namelist() if part.startswith("xl/worksheets/")):
            columns = rows = 0
            with open_entry(archive, archive.getinfo(part), name) as stream:
                while block := stream.read(BLOCK_BYTES):
                    columns = max([columns, *map(_column_number, set(FAR_CELL.findall(block)))])
                    rows = max([rows, *map(int, ROW.findall(block))])
            limits.check_columns(name, columns)
            limits.check_cells(name, columns * rows, limits.WORKSHEET_CELLS)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(letters[::-1]))


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    rows = sheet.to_python(skip_empty_area=False)
    # A name or date merged down several rows stands for each of them; a count does not.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        merged = [row for row in rows[top : bottom + 1] if left < len(row)]
        if merged and not isinstance(merged[0][left], int | float):
            for row in merged:
                row[left] = merged[0][left]
    for line, row in enumerate(rows, start=1):
        yield line, [cell_text(value) for value in row]
