import bz2
import gzip
import json
import lzma
from datetime import date
from decimal import Decimal

import pandas as pd
import pytest

from jobs.errors import Refused, WrongCall
from tests.jobs.ingest.reader.forms import workbook, zipped
from tests.jobs.ingest.reader.tables import contents, read, values

TABLE = b"date,region,new_cases\n2021-03-01,Goa,5\n2021-03-02,Goa,7\n"
FRAME = pd.DataFrame(
    {"date": pd.to_datetime(["2021-03-01", "2021-03-02"]), "region": "Goa", "new_cases": [5, 7]}
)
RECORDS = json.loads(FRAME.to_json(orient="records", date_format="iso"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n\r\n", "is empty"),
        (gzip.compress(b"", mtime=0), "is empty"),
        (zipped({}), "holds no table"),
        (b"date,region,cases\n", "a header but no rows"),
        (b"date,region,new_cases\n2021-03-01,Goa,\n", "has no values"),
        (b"\n<!DOCTYPE html><html>date,region,cases</html>", "HTML"),
        (b'{"error": "rate limit exceeded"}', "no list of records.*rate limit"),
        (b'[{"date": "2021-03-01", "cases": 1},\n{"da', "line 2: the JSON is cut short"),
        (b"[" * 100_000, "nested too deeply"),
        (b"%PDF-1.7", "a PDF"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        (gzip.compress(TABLE, mtime=0)[:-5], "cut short"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_what_is_no_table_is_refused_for_what_it_is(tmp_path, content, cause):
    with pytest.raises(Refused, match=f"^f.csv.*{cause}"):
        read(tmp_path, content)


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress])
def test_packing_is_known_by_content(tmp_path, pack):
    assert values(read(tmp_path, pack(TABLE), "f.xlsx")) == [5, 7]


@pytest.mark.parametrize(
    "text",
    [
        *(
            FRAME.to_json(orient=o, date_format="iso")
            for o in ("columns", "index", "split", "table")
        ),
        FRAME.to_json(orient="records", lines=True, date_format="iso"),
        json.dumps({"meta": {"pages": 1}, "data": RECORDS}),
        json.dumps({"features": [{"attributes": record} for record in RECORDS]}),
        json.dumps(
            {"date": [1614556800000, 1614643200000], "region": ["Goa"] * 2, "new_cases": [5, 7]}
        ),
    ],
    ids=["columns", "index", "split", "table", "lines", "wrapped", "arcgis", "lists"],
)
def test_json_tables_of_the_usual_shapes_read_alike(tmp_path, text):
    assert contents(read(tmp_path, text)) == contents(read(tmp_path, TABLE))


def test_a_bad_json_value_is_refused_with_its_record(tmp_path):
    with pytest.raises(Refused, match='record 2: "True"'):
        read(tmp_path, json.dumps([RECORDS[0], RECORDS[1] | {"new_cases": True}]))


def test_parquet_keeps_the_meaning_of_its_types(tmp_path):
    frame = FRAME.assign(
        date=FRAME["date"].dt.tz_localize("Asia/Kolkata"),
        region=pd.Categorical(["Goa", "Goa"]),
        new_cases=[Decimal("1.234"), None],
        tags=[[1], [2]],
    )
    reading = read(tmp_path, frame.set_index("date").to_parquet())
    assert contents(reading) == {(("Goa",), date(2021, 3, 1), "cases", False, 1.234, None)}


def test_a_workbook_is_read_as_it_is_seen(tmp_path):
    rows = [["region", "date", "new_cases"], ["Goa", date(2021, 3, 1), 5], [None, 44257, 7]]

    def change(book):
        book["Data"].merge_cells("A2:A3")
        book["Old"].sheet_state = "hidden"

    sheets = {"About": [["Read me"]], "Blank": [], "Data": rows, "Old": rows}
    assert contents(read(tmp_path, workbook(sheets, change))) == contents(read(tmp_path, TABLE))


def test_a_bad_workbook_cell_is_refused_with_its_sheet_and_row(tmp_path):
    rows = [[], [], [None, "date", "new_cases"], [None, date(2021, 3, 1), "many"]]
    with pytest.raises(Refused, match=r'f\.xlsx/Data row 4: "many"'):
        read(tmp_path, workbook({"Data": rows}), "f.xlsx")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Île-de-France", "Provence-Alpes-Côte d’Azur"]),
        ("cp1252", ["Curaçao", "Åland", "São Tomé", "Höfuðborgarsvæði"]),
        ("cp1250", ["Łódzkie", "Śląskie"]),
        ("cp1250", ["Plzeňský", "Středočeský"]),
        ("cp1254", ["İstanbul", "Muğla", "Şanlıurfa"]),
        ("cp1251", ["Москва", "Тверская область"]),
        ("cp1253", ["Αττική", "Κρήτη", "Ήπειρος"]),
        ("cp932", ["東京都", "北海道", "さいたま市"]),
        ("cp949", ["서울", "부산"]),
        ("gbk", ["浙江省", "新疆维吾尔自治区"]),
    ],
)
def test_a_code_page_is_worked_out_and_reported(tmp_path, caplog, encoding, names):
    text = "region,population\n" + "".join(f"{name},10\n" for name in names)
    assert [place.path[0] for place in read(tmp_path, text.encode(encoding)).places] == names
    assert "--encoding" in caplog.text


def test_a_stated_encoding_is_used(tmp_path):
    content = "region,population\nZürich,10\n".encode("mac_roman")
    assert read(tmp_path, content, encoding="mac_roman").places[0].path == ("Zürich",)
    with pytest.raises(WrongCall, match="not a text encoding"):
        read(tmp_path, content, encoding="klingon")


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page(tmp_path):
    content = "region,population\nZürich,10\nGenève,5\n".encode() + b"Ber\xffn,3\n"
    with pytest.raises(Refused, match=r"line 4: is not valid utf-8.*--encoding"):
        read(tmp_path, content)
