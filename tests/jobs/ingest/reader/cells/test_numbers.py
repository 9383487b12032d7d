import pytest

from jobs.errors import Refused
from tests.jobs.ingest.reader.tables import read, values


def counts(*cells, delimiter=",", rate=""):
    rows = [["date", "new_cases", "rate"]]
    rows += [[f"2021-03-{day:02}", f'"{cell}"', f'"{rate}"'] for day, cell in enumerate(cells, 1)]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def test_scientific_notation_is_read_beside_decimal_commas(tmp_path):
    text = "date;new_cases\n2021-03-01;9.55E+02\n2021-03-02;1,5\n2021-03-03;2,5\n"
    assert values(read(tmp_path, text)) == [955, 1.5, 2.5]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "987"], [1234, 987]),
        (["12,34,567", "1,234.0"], [1234567, 1234]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1.234", "0.5"], [1.234, 0.5]),
        (["1.234", "12,0"], [1234, 12]),
        (
            ["1 234", "1’234", "1e+05", "+7", "−3", "007", "12*", "१२"],
            [1234, 1234, 1e5, 7, -3, 7, 12, 12],
        ),
        (["NA", "-", "n/a", "NaN", "..", "0"], [0]),
    ],
)
def test_numbers_are_read_as_their_writer_meant_them(tmp_path, cells, expected):
    assert values(read(tmp_path, counts(*cells))) == expected


def test_the_rest_of_the_file_settles_a_point(tmp_path):
    assert values(read(tmp_path, counts("1.234", "987", rate="0,5"))) == [1234, 987]
    assert values(read(tmp_path, counts("1.234", "987", delimiter=";"))) == [1234, 987]


@pytest.mark.parametrize(("cell", "rate"), [("1.234", ""), ("1.234", "0.5"), ("1,234", "0,5")])
def test_a_count_that_could_be_a_fraction_asks_for_the_decimal_mark(tmp_path, cell, rate):
    text = counts("987", cell, rate=rate)
    with pytest.raises(Refused, match=rf'line 3: "{cell}".*--decimal .*\(setting: decimal\)'):
        read(tmp_path, text)
    both = {values(read(tmp_path, text, decimal=mark))[1] for mark in ("point", "comma")}
    assert both == {1.234, 1234}


def test_one_slip_does_not_turn_thousands_into_fractions(tmp_path):
    with pytest.raises(Refused, match='line 4: "1,23"'):
        read(tmp_path, counts("1,234", "1,345", "1,23"))


@pytest.mark.parametrize(
    "cell",
    ["inf", "1e999", "9" * 400, "123456789012", "12%", "1_000", "#DIV/0!", "1,2,3", "(5)", "e5"],
)
def test_text_and_absurd_counts_are_refused_with_their_line(tmp_path, cell):
    with pytest.raises(Refused, match=r'line 3: .* in column "new_cases" is not a'):
        read(tmp_path, counts("5", cell))


def test_a_withheld_count_is_missing_and_listed(tmp_path):
    reading = read(tmp_path, counts("12", "<5"))
    (entry,) = reading.set_aside
    assert (values(reading), entry.kind, entry.line, entry.metric) == (
        [12],
        "suppressed",
        3,
        "cases",
    )
    assert "<5" in entry.detail
