import gzip

import pytest

from jobs.errors import Refused
from jobs.ingest.reader.files import limits
from jobs.ingest.reader.read import read_file
from jobs.options.sources import ReadOptions
from tests.jobs.ingest.reader.forms import Form, workbook, zipped
from tests.jobs.ingest.reader.tables import SAMPLES, read

TABLE = b"date,region,new_cases\n" + b"2021-03-01,Goa,5\n" * 20_000


def test_a_file_over_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(Refused, match="larger than the limit of 8 GB"):
        read_file(tmp_path / "huge.csv", ReadOptions())


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"a.csv": content})])
@pytest.mark.parametrize("limit", ["UNPACKED_BYTES", "PACKING_RATIO_FROM_BYTES"])
def test_an_archive_that_unpacks_to_too_much_is_refused(tmp_path, monkeypatch, pack, limit):
    monkeypatch.setattr(limits, limit, len(TABLE) - 1)
    with pytest.raises(Refused, match=r"unpacked content is .* the limit"):
        read(tmp_path, pack(TABLE))


@pytest.mark.parametrize("kind", ["csv", "xlsx", "parquet", "json"])
@pytest.mark.parametrize(("limit", "cause"), [("COLUMNS", "columns"), ("CELLS", "cells")])
def test_too_large_a_table_is_refused_in_every_kind(tmp_path, monkeypatch, kind, limit, cause):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(Refused, match=f"{cause} are over the limit|over the limit of 3 {cause}"):
        read(tmp_path, Form(kind).save(SAMPLES["long"].header, SAMPLES["long"].rows))


@pytest.mark.parametrize("kind", ["xlsx", "json"])
def test_kinds_that_are_read_in_one_piece_have_a_lower_limit(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(limits, "IN_MEMORY_BYTES", 500)
    with pytest.raises(Refused, match="larger than the limit"):
        read(tmp_path, Form(kind).save(SAMPLES["long"].header, SAMPLES["long"].rows))


def test_a_stray_cell_in_a_far_corner_is_refused_before_room_is_made_for_it(tmp_path):
    content = workbook({"a": [["date", "cases"]]}, lambda book: book["a"].cell(10**6, 200, "x"))
    with pytest.raises(Refused, match="over the limit of 100,000,000 cells"):
        read(tmp_path, content)


def test_a_line_without_end_is_refused(tmp_path):
    with pytest.raises(Refused, match="line 2: is longer than the limit"):
        read(tmp_path, b"date,cases\n" + b"1" * (limits.LINE_CHARACTERS + 1))


def test_packing_without_end_is_refused(tmp_path):
    content = TABLE
    for _ in range(4):
        content = gzip.compress(content)
    with pytest.raises(Refused, match="packed more than 3 times"):
        read(tmp_path, content)
