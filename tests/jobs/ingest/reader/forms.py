"""The ways in which one table gets saved."""

import csv
import gzip
import io
import json
import re
import zipfile
from dataclasses import dataclass
from datetime import date
from functools import partial

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq

DATES = {
    "iso": date.isoformat,
    "timestamps": lambda day: f"{day}T23:30:00+05:30",
    "day first": lambda day: f"{day:%d/%m/%Y}",
    "month first": lambda day: f"{day.month}/{day.day}/{day.year} 6:00 PM",
    "dots": lambda day: f"{day:%d.%m.%Y}",
    "month names": lambda day: f"{day:%B} {day.day}, {day.year}",
    "short month names": lambda day: f"{day:%d-%b-%y}",
    "two-digit years": lambda day: f"{day:%d/%m/%y}",
    "serials": lambda day: str((day - date(1899, 12, 30)).days),
    "compact": lambda day: f"{day:%Y%m%d}",
}
NUMBERS = {
    "plain": str,
    "thousands": lambda number: f"{number:,}",
    "lakhs": lambda number: re.sub(r"(\d)(?=(\d\d)*\d{3}(\.|$))", r"\1,", str(number)),
    "floats": lambda number: str(float(number)),
    "decimal commas": lambda number: f"{float(number):,}".translate(str.maketrans(",.", ".,")),
    "spaces": lambda number: f"{number:,}".replace(",", "\u00a0"),
}
HEADERS = {
    "as published": str,
    "upper case": str.upper,
    "spaced": lambda name: f"  {name.replace('_', ' ').replace('/', ' / ').title()} ",
}


@dataclass(frozen=True)
class Form:
    kind: str = "csv"
    packing: str | None = None
    encoding: str = "utf-8"
    ending: str = "\n"
    delimiter: str = ","
    quoting: int = csv.QUOTE_MINIMAL
    dates: str = "iso"
    numbers: str = "plain"
    missing: str = ""
    headers: str = "as published"
    has_title: bool = False
    has_empty_rows: bool = False
    has_footnotes: bool = False
    is_reversed: bool = False
    has_extra_columns: bool = False

    def save(self, header, rows):
        # In a table with a column for each region, the headers are the regions' names.
        respell = HEADERS[self.headers]
        header = [respell(h) if isinstance(h, str) and not h.isupper() else h for h in header]
        table = [header, *rows]
        if self.has_extra_columns:
            table = [[n or "", *row, "checked" if n else "Remarks"] for n, row in enumerate(table)]
        if self.is_reversed:
            table = [row[::-1] for row in table]
        content = getattr(self, f"_{self.kind}")(table)
        return {
            None: bytes,
            "gzip": partial(gzip.compress, mtime=0),
            "zip": lambda c: zipped({"a": c}),
        }[self.packing](content)

    def _decorated(self, table):
        if self.has_empty_rows:
            table = [*table[:2], [], [None] * len(table[0]), *table[2:], []]
        if self.has_title:
            table = [["Weekly report, all areas"], ["Last updated:", "2021-04-01"], [], *table]
        if self.has_footnotes:
            table = [*table, [], ["Source: the ministry", "2021"], ["Provisional figures"]]
        return table

    def _text(self, cell):
        if isinstance(cell, date):
            return DATES[self.dates](cell)
        if isinstance(cell, int | float):
            return NUMBERS[self.numbers](cell)
        return self.missing if cell is None else cell

    def _csv(self, table):
        text = io.StringIO()
        options = {"delimiter": self.delimiter, "quoting": self.quoting}
        writer = csv.writer(text, lineterminator=self.ending, **options)
        writer.writerows(map(self._text, row) for row in self._decorated(table))
        return text.getvalue().encode(self.encoding)

    def _xlsx(self, table):
        return workbook({"Sheet1": self._decorated(table)})

    def _parquet(self, table):
        content = io.BytesIO()
        columns = [pa.array(column) for column in zip(*table[1:], strict=True)]
        pq.write_table(pa.table(columns, names=[*map(str, table[0])]), content)
        return content.getvalue()

    def _json(self, table):
        records = [dict(zip(map(str, table[0]), row, strict=True)) for row in table[1:]]
        return json.dumps(records, default=DATES[self.dates]).encode(self.encoding)


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def workbook(sheets, change=lambda book: None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    change(book)
    book.save(content)
    # Without the time of saving, the same table always gives the same bytes.
    with zipfile.ZipFile(content) as parts:
        return zipped({n: parts.read(n) for n in parts.namelist() if n != "docProps/core.xml"})


FORMS = {
    **{kind: Form(kind=kind) for kind in ("csv", "xlsx", "parquet", "json")},
    "xlsx with notes": Form("xlsx", has_title=True, has_empty_rows=True, has_footnotes=True),
    **{packing: Form(packing=packing) for packing in ("gzip", "zip")},
    **{e: Form(encoding=e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "crlf": Form(ending="\r\n"),
    "cr": Form(ending="\r"),
    "semicolons": Form(delimiter=";"),
    "tabs": Form(delimiter="\t"),
    "bars": Form(delimiter="|"),
    "all quoted": Form(quoting=csv.QUOTE_ALL),
    "title rows": Form(has_title=True),
    "empty rows": Form(has_empty_rows=True),
    "footnotes": Form(has_footnotes=True),
    "reordered columns": Form(is_reversed=True),
    "extra columns": Form(has_extra_columns=True),
    **{f"headers {name}": Form(headers=name) for name in HEADERS},
    **{f"numbers {name}": Form(numbers=name) for name in NUMBERS},
    "semicolons and decimal commas": Form(delimiter=";", numbers="decimal commas"),
    **{f"missing as {mark}": Form(missing=mark) for mark in ("NA", "-", "null")},
    **{f"dates {name}": Form(dates=name) for name in DATES},
}
