"""Every format reads the same in every form, and no file makes the reader crash."""

import csv
import gzip
from contextlib import suppress
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jobs.errors import Refused, WrongCall
from jobs.ingest.reader.read import read_file
from jobs.options.sources import ReadOptions
from tests.jobs.ingest.reader.forms import DATES, FORMS, HEADERS, NUMBERS, Form, workbook, zipped
from tests.jobs.ingest.reader.tables import SAMPLES, contents, read, values

TABLE = "date,region,new_cases\n2021-03-01,Goa,5\n2021-03-02,Goa,7\n"

forms = st.builds(
    Form,
    kind=st.sampled_from(["csv", "csv", "csv", "xlsx", "parquet", "json"]),
    packing=st.sampled_from([None, "gzip", "zip"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    delimiter=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    dates=st.sampled_from(list(DATES)),
    numbers=st.sampled_from(list(NUMBERS)),
    missing=st.sampled_from(["", "NA", "-"]),
    headers=st.sampled_from(list(HEADERS)),
    has_title=st.booleans(),
    has_empty_rows=st.booleans(),
    has_footnotes=st.booleans(),
    is_reversed=st.booleans(),
    has_extra_columns=st.booleans(),
)
samples = st.sampled_from(list(SAMPLES)).map(SAMPLES.get)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", SAMPLES)
def test_each_kind_of_table_reads_the_same_in_each_form(folder, kind, form):
    sample = SAMPLES[kind]
    reading = read(folder, FORMS[form].save(sample.header, sample.rows))
    assert (contents(reading), reading.source) == (sample.contents, sample.source)
    assert not reading.set_aside


@settings(max_examples=150)
@given(samples, forms)
def test_forms_in_any_combination_change_nothing(folder, sample, form):
    reading = read(folder, form.save(sample.header, sample.rows))
    assert (contents(reading), reading.source) == (sample.contents, sample.source)


@settings(max_examples=150)
@given(
    st.dictionaries(
        st.tuples(
            st.sampled_from(["Goa", "NA", "007", "=1+1", 'The "Cape"', "a;b|c", "Łódź", "#1"]),
            st.integers(0, 900).map(lambda days: date(2020, 1, 1) + timedelta(days)),
        ),
        st.integers(-2000, 2000) | st.integers(0, 10**10),
        min_size=1,
    ),
    forms.filter(lambda form: form.encoding != "cp1252"),
)
def test_any_values_come_back_unchanged_or_a_setting_is_asked_for(folder, cells, form):
    rows = [[name, day, count] for (name, day), count in cells.items()]
    try:
        reading = read(folder, form.save(["region", "date", "new_cases"], rows))
    except Refused as refusal:
        assert "(setting: date_order)" in str(refusal)
        assert all(day.day <= 12 for _, day in cells)
    else:
        assert contents(reading) == {((n,), d, "cases", False, c, None) for n, d, c in rows}


@settings(max_examples=400)
@given(samples, forms, st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(folder, sample, form, data):
    content = bytearray(form.save(sample.header, sample.rows))
    pieces = st.binary(max_size=3) | st.sampled_from([b'"', b",", b"\n", b"-", b"9" * 30, b"e9"])
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(content)))
        content[start : start + data.draw(st.sampled_from([0, 1, 3, 40]))] = data.draw(pieces)
    try:
        reading = read(folder, bytes(content))
    except Refused as refusal:
        assert str(refusal).startswith("f.csv")
    else:
        assert reading.places


@pytest.mark.parametrize("form", ["csv", "gzip", "zip", "xlsx", "parquet", "json"])
def test_a_file_cut_anywhere_is_refused_or_flagged_or_loses_only_whole_rows(folder, form):
    sample = SAMPLES["districts"]
    content = FORMS[form].save(sample.header, sample.rows)
    for size in range(0, len(content), len(content) // 60):
        with suppress(Refused):
            reading = read(folder, content[:size])
            assert form == "csv"
            assert reading.ends_mid_line or contents(reading) <= sample.contents


def test_each_table_in_a_zip_is_read_and_other_files_are_passed_over(tmp_path, caplog):
    members = {
        "b.csv.gz": gzip.compress(TABLE.encode()),
        "a/people.csv": "region,population\nGoa,1540000\n",
        "README.txt": "These are the files.\n",
        "__MACOSX/._b.csv": b"\0\5\26\7",
    }
    (tmp_path / "x").write_bytes(zipped(members))
    readings = read_file(tmp_path / "x", ReadOptions(), "all.zip")
    assert [reading.name for reading in readings] == ["all.zip/a/people.csv", "all.zip/b.csv.gz"]
    assert "README.txt" in caplog.text and "MACOSX" not in caplog.text


def test_one_bad_member_refuses_the_whole_zip(tmp_path):
    members = {"a.csv": TABLE, "b.csv": TABLE + "2021-02-31,Goa,1\n"}
    with pytest.raises(Refused, match=r'f\.zip/b\.csv line 4: "2021-02-31" is not a date'):
        read(tmp_path, zipped(members), "f.zip")


def test_sheets_that_name_no_region_are_not_taken_for_versions_of_one(tmp_path):
    rows = [["date", "new_cases"], [date(2021, 3, 1), 5]]
    with pytest.raises(Refused, match="neither names a region"):
        read(tmp_path, workbook({"Goa": rows, "Kerala": rows}))


def test_an_unknown_header_is_refused_with_its_columns_and_the_remedy(tmp_path):
    with pytest.raises(Refused, match=r'line 1: .*"wann", "wo", "wieviele".*--map date=COLUMN'):
        read(tmp_path, "wann,wo,wieviele\n2021-03-01,Bonn,4\n")


def test_mapped_columns_are_found_below_a_title_in_any_case(tmp_path):
    roles = {"date": "wann", "region": "wo", "cases": "wie viele"}
    text = "Bericht\nWANN;WO;Wie_Viele;deaths\n2021-03-01;Bonn;4;1\n"
    reading = read(tmp_path, text, map=roles, counts="new")
    assert (reading.places[0].path, values(reading), values(reading, "deaths")) == (
        ("Bonn",),
        [4],
        [1],
    )


@pytest.mark.parametrize("role", ["date", "region", "cases", "deaths", "population", "released"])
def test_a_role_mapped_to_a_missing_column_is_refused(tmp_path, role):
    with pytest.raises(Refused, match=f'no column "typo", which --map {role}=typo'):
        read(tmp_path, TABLE, map={role: "typo"})


def test_an_unknown_role_is_a_wrong_call(tmp_path):
    with pytest.raises(WrongCall, match='Did you mean "cases"'):
        read(tmp_path, TABLE, map={"case": "new_cases"})


def test_a_missing_file_is_refused_by_name(tmp_path):
    with pytest.raises(Refused, match=r"gone\.csv: cannot be read"):
        read_file(tmp_path / "gone.csv", ReadOptions())


def test_the_reading_says_how_the_file_was_understood(tmp_path):
    text = "Date;County;Total cases\r\n13.03.2021;Kent;5".encode("utf-16")
    reading = read(tmp_path, text)
    assert reading.ends_mid_line
    assert dict(reading.understood) == {
        "encoding": "utf-16",
        "delimiter": "semicolon",
        "date": "Date (day-first)",
        "region": "County",
        "cases": "Total cases (cumulative, by its name)",
    }
