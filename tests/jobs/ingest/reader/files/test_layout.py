"""Rows are found, numbered and checked alike in short files and in those read in blocks."""

import pytest

from jobs.errors import Refused
from jobs.ingest.reader.files import archives
from tests.jobs.ingest.reader.tables import read, values

HEADER = "date,region,new_cases,note\n"


def rows(count):
    return [f"2021-03-01,R{number},{number},\n" for number in range(count)]


@pytest.fixture(params=[10, 1500], ids=["short", "long"])
def lines(request, monkeypatch):
    monkeypatch.setattr(archives, "BLOCK_BYTES", 3000)
    return rows(request.param)


def with_row(lines, row):
    """The text with a row put in the middle, and that row's line."""
    middle = len(lines) // 2
    return "".join([HEADER, *lines[:middle], row, *lines[middle:]]), middle + 2


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("31/02/2021,X,1,\n", '"31/02/2021" is not a date'),
        ("soon,X,many,\n", '"soon" is not a date'),
        ("2021-03-01,X,many,\n", '"many" in column "new_cases" is not a number'),
        ("2021-03-01,Korea, South,1,ok\n", "has 5 cells, but the header has 4"),
        ("2021-03-01,X,1,234,\n", "has 5 cells, but the header has 4"),
        ("2021-03-01,5,\n", "has only 3 of the header's 4 cells"),
        ('2021-03-01,"X,1,\n', "a quotation mark is never closed"),
        ('2021-03-01,X,1,"a\n2021-03-01,Y,1,b"\n', "a quotation mark is never closed"),
        ("2021-03-01,X\0,1,\n", "holds zero bytes"),
        (f"2021-03-01,X,1,{'x' * 40_000}\n", "a cell is longer than the limit"),
        (f"2021-03-01,X,1,{'x' * 200_000}\n", "a cell is longer than the limit"),
    ],
    ids=lambda text: text[:28],
)
def test_a_bad_row_is_refused_with_its_true_line(tmp_path, lines, row, cause):
    lines[1] = '2021-03-01,R1,1,"two\nlines"\n\n'
    text, line = with_row(lines, row)
    with pytest.raises(Refused, match=f"f.csv line {line + 3}: {cause}"):
        read(tmp_path, "Title\n" + text)


@pytest.mark.parametrize("row", [HEADER, "\n", " , ,,\n", "# checked, twice, by, us, all\n"])
def test_rows_that_hold_no_data_are_skipped_anywhere(tmp_path, lines, row):
    assert values(read(tmp_path, with_row(lines, row)[0])) == list(range(len(lines)))


@pytest.mark.parametrize(
    "cell", [' "Korea, South"', '"Korea,\nSouth"', '"Korea,\u00a0South\u200b "']
)
def test_a_quoted_name_is_one_cell(tmp_path, lines, cell):
    text, line = with_row(lines, f"2021-03-01,{cell},7,\n")
    reading = read(tmp_path, text)
    row = reading.observations.line.tolist().index(line)
    assert reading.places[reading.observations.place[row]].path == ("Korea, South",)


def test_cells_of_several_lines_may_straddle_blocks(tmp_path, lines):
    lines = [line.replace(",\n", ',"one\ntwo\nthree"\n') for line in lines]
    reading = read(tmp_path, HEADER + "".join(lines))
    assert reading.observations.line.tolist() == list(range(2, 3 * len(lines), 3))


@pytest.mark.parametrize(
    "note",
    [
        "Source: MoHFW, India, 2021\n",
        "* Provisional,,,\n",
        "Last updated:,2021-04-01,,\n",
        "Counts may change, as labs report late, or twice, or never, or so\n",
    ],
)
def test_footnotes_are_skipped(tmp_path, lines, note):
    assert len(values(read(tmp_path, HEADER + "".join(lines) + note))) == len(lines)


def test_a_bad_last_row_is_not_taken_for_a_footnote(tmp_path):
    with pytest.raises(Refused, match='line 3: "Tuesday" is not a date'):
        read(tmp_path, HEADER + "2021-03-01,Goa,1,\nTuesday,Goa,many,\n")


@pytest.mark.parametrize("end", ["2021-03-0", "2021-03-02,Go", '2021-03-02,Goa,1,"o'])
def test_a_file_that_stops_inside_a_row_is_refused(tmp_path, lines, end):
    with pytest.raises(Refused, match=f"line {len(lines) + 2}: .*cut short"):
        read(tmp_path, HEADER + "".join(lines) + end)


@pytest.mark.parametrize("end", ["\n", ",,\n"], ids=["left out", "one too many"])
def test_empty_cells_at_the_end_of_every_row_do_not_matter(tmp_path, lines, end):
    text = HEADER + "".join(lines).replace(",\n", end)
    assert values(read(tmp_path, text)) == list(range(len(lines)))


@pytest.mark.parametrize(
    "top", ["sep=;\n", "Cases, by day, and region\n;;\n", "Date:;2021-04-01\n"]
)
def test_what_stands_above_the_header_does_not_decide_the_delimiter(tmp_path, top):
    text = top + "date;region;new_cases\n;;(count)\n2021-03-01;Korea, South;1,0\n"
    assert values(read(tmp_path, text)) == [1]
