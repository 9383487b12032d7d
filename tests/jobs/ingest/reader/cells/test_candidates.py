"""Any count can be named, and naming more of them parts no file from its source."""

import pytest

from jobs.errors import Refused, WrongCall
from tests.jobs.ingest.reader.tables import kinds, read, values


def one_day(header, *rows):
    return f"date,region,{header}\n" + "".join(f"2021-03-01,Goa,{row}\n" for row in rows)


@pytest.mark.parametrize(
    "header", ["admissions", "Hospitalisations", "new_admissions", "Hospital admissions"]
)
def test_admissions_are_known_by_their_header(tmp_path, header):
    assert values(read(tmp_path, one_day(header, 4), counts="new"), "admissions") == [4]


@pytest.mark.parametrize("cell", ["3", "some", "2.5", ""])
def test_admissions_beside_cases_change_neither_the_source_nor_the_outcome(tmp_path, cell):
    reading = read(tmp_path, one_day("new_cases,new_admissions", f"9,{cell}"))
    assert (reading.source, values(reading)) == ("table:date,newcases,region", [9])
    assert ("admissions" in kinds(reading)) == (cell == "3")


def test_any_other_count_can_be_named(tmp_path):
    reading = read(tmp_path, one_day("new_cases,ICU", "9,2"), count={"In ICU": "icu"}, counts="new")
    assert (values(reading, "in_icu"), reading.source) == ([2], "table:date,newcases,region")


@pytest.mark.parametrize("name", ["sites", "new_cases", "date", "?"])
def test_a_count_cannot_take_the_name_of_an_input_or_role(tmp_path, name):
    with pytest.raises(WrongCall, match="Choose another name"):
        read(tmp_path, one_day("n", 1), count={name: "n"})


@pytest.mark.parametrize("options", [{"count_each": "disease"}, {"map": {"metric": "disease"}}])
def test_each_disease_is_a_count(tmp_path, options):
    text = one_day("disease,count_of_cases", "Marsh fever,5", "डेंगू,7")
    reading = read(tmp_path, text + "2021-03-02,Goa,MARSH FEVER,6\n", counts="new", **options)
    assert (values(reading, "marsh_fever"), values(reading, "डेंगू")) == ([5, 6], [7])
    assert reading.source == "table:countofcases,date,disease,region"


def test_one_disease_can_be_the_cases(tmp_path):
    text = one_day("disease,count_of_cases", "Marsh fever,5", "Spotted cough,7")
    reading = read(tmp_path, text, counts="new", map={"metric": "disease", "cases": "Marsh fever"})
    assert (kinds(reading), values(reading)) == ({"cases": "new"}, [5])


@pytest.mark.parametrize("label", ["Type B+", "Sites"])
def test_a_label_never_takes_a_name_that_is_in_use(tmp_path, label):
    text = one_day("disease,value", "Type B,5", f"{label},7")
    with pytest.raises(Refused, match="not free"):
        read(tmp_path, text, counts="new", count_each="disease")
    reading = read(tmp_path, text, counts="new", count_each="disease", count={"other": label})
    assert (values(reading, "type_b"), values(reading, "other")) == ([5], [7])
