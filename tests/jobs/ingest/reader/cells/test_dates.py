from datetime import date

import pytest

from jobs.errors import Refused
from tests.jobs.ingest.reader.tables import read, values


def dated(*cells, header="date"):
    return f"{header},new_cases\n" + "".join(f'"{cell}",{n}\n' for n, cell in enumerate(cells))


def days(reading):
    return reading.observations.day.tolist()


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2021/3/4",
            "2021.03.04",
            "2021-03-04 00:00:00.000",
            "2021-03-04T23:59:59Z",
            "2021-Mar-04",
        ),
        *("2021-03-04 23:00:00 -0800", "2021-03-04 10:00 UTC", "4th March 2021", "Mar. 4, 21"),
        *("Thursday, March 4, 2021", "Thu Mar 04 10:00:00 IST 2021", "04MAR2021", "4. März 2021"),
        *("4 de marzo de 2021", "2021年3月4日", "44259.75", "1614816000", "2021-W09-4"),
    ],
)
def test_a_date_that_shows_its_order_needs_no_other(tmp_path, cell):
    assert days(read(tmp_path, dated(cell))) == [date(2021, 3, 4)]


@pytest.mark.parametrize(
    ("settling", "first"), [("13/03/2021", date(2021, 2, 1)), ("03/13/2021", date(2021, 1, 2))]
)
def test_one_date_settles_the_order_for_the_whole_file(tmp_path, settling, first):
    assert days(read(tmp_path, dated("01/02/2021", settling)))[0] == first


def test_the_order_is_shared_between_columns(tmp_path):
    text = "released,date,new_cases\n02/13/2021,01/02/2021,5\n"
    assert days(read(tmp_path, text)) == [date(2021, 1, 2)]


def test_an_unsettled_order_is_asked_for_by_name(tmp_path):
    text = dated("01/01/2021", "02/01/2021", "03/01/2021")
    with pytest.raises(Refused, match=r'line 3: "02/01/2021".*--date-order.*setting: date_order'):
        read(tmp_path, text)
    assert days(read(tmp_path, text, date_order="day-first"))[1] == date(2021, 1, 2)
    assert days(read(tmp_path, text, date_order="month-first"))[1] == date(2021, 2, 28)


def test_a_date_in_the_other_order_is_refused(tmp_path):
    with pytest.raises(Refused, match='line 4: "03/15/2021" is not a date when read day-first'):
        read(tmp_path, dated("13/03/2021", "14/03/2021", "03/15/2021"))
    with pytest.raises(Refused, match=r"line 2: .* when read month-first"):
        read(tmp_path, dated("13/03/2021"), date_order="month-first")


def test_a_two_digit_year_in_front_is_not_taken_for_the_day(tmp_path):
    reading = read(tmp_path, dated("21-03-13", "21-03-14", "21-03-15"))
    assert days(reading) == [date(2021, 3, day) for day in (13, 14, 15)]


@pytest.mark.parametrize(
    "cell",
    ["31/02/2021", "2021-13-01", "0021-03-04", "2021-03", "March 2021", "17", "2021-W53", "4-Mar"],
)
def test_what_is_no_day_is_refused(tmp_path, cell):
    with pytest.raises(Refused, match=f'line 3: "{cell}" is not a date'):
        read(tmp_path, dated("2021-03-01", cell))


@pytest.mark.parametrize(
    ("header", "cells", "last_day"),
    [
        ("date", "2021-W05", date(2021, 2, 7)),
        ("country,year_week", "Peru,2020-53", date(2021, 1, 3)),
        ("year,week", "2026,53", date(2027, 1, 3)),
        ("year,week", "2025,53", date(2026, 1, 3)),
        ("Meldewoche", "KW 5/2021", date(2021, 2, 7)),
        ("SE", "202105", date(2021, 2, 6)),
        ("period", "2021WedW5", date(2021, 2, 2)),
        ("period", "Week 5 2021-02-01 - 2021-02-07", date(2021, 2, 7)),
        ("epiweek", "202105", date(2021, 2, 6)),
        ("MMWR year,MMWR week", "2025,53", date(2026, 1, 3)),
        ("iso_year,iso_week", "2021,5", date(2021, 2, 7)),
        ("year,month,day", "2021,2,7", date(2021, 2, 7)),
        ("year,week,week_start", "2021,5,2021-02-01", date(2021, 2, 7)),
    ],
)
def test_a_numbered_week_is_dated_by_its_last_day(tmp_path, header, cells, last_day):
    assert days(read(tmp_path, f"{header},new_cases\n{cells},5\n")) == [last_day]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("date", ["2024-01-01", "2024-02-01"]),
        ("date", ["2024-01-31", "2024-02-29"]),
        ("date", ["Jan 2024", "febrero de 2024"]),
        ("date", ["01/2024", "2024M02"]),
        ("month", ["Jan-24", "Feb-24"]),
        ("periodid", ["202401", "202402"]),
        ("Jahr,Monat", ["2024,Januar", "2024,2"]),
        ("start_date,end_date", ["2024-01-01,2024-01-31", "2024-02-01,2024-02-29"]),
    ],
)
def test_a_month_is_dated_by_its_last_day(tmp_path, header, cells):
    reading = read(tmp_path, f"{header},new_cases\n" + "".join(f"{each},5\n" for each in cells))
    assert days(reading) == [date(2024, 1, 31), date(2024, 2, 29)]
    assert reading.observations.period == "month"


@pytest.mark.parametrize(
    "text",
    [
        "date,total_cases\n2024-01-01,5\n2024-02-01,9\n2024-03-01,12\n",
        "symptom_start_date,new_cases\n2024-01-01,5\n2024-01-02,9\n",
    ],
)
def test_a_date_that_starts_no_period_stays(tmp_path, text):
    assert days(read(tmp_path, text))[0] == date(2024, 1, 1)


def test_undated_rows_are_set_aside_with_their_text(tmp_path):
    rows = "2021-03-01,Goa,1\n,Goa,41\n2021-03-02,Goa,2\n2021-03-03,Goa,3\nNA,Goa,\nTotal,,47\n"
    reading = read(tmp_path, "date,region,new_cases\n" + rows)
    assert values(reading) == [1, 2, 3]
    assert [(e.kind, e.line, e.place) for e in reading.set_aside] == [
        ("undated", 3, 0),
        ("undated", 7, None),
    ]
    assert "Goa, 41" in reading.set_aside[0].detail


def test_a_file_of_mostly_undated_rows_is_refused(tmp_path):
    with pytest.raises(Refused, match="line 3: has no date or no region, like most rows"):
        read(tmp_path, dated("2021-03-01", "", "", ""))


def test_a_column_that_numbers_the_days_gives_way_to_one_of_dates(tmp_path):
    assert days(read(tmp_path, "day,sample_date,new_cases\n1,2021-03-04,5\n")) == [date(2021, 3, 4)]


def test_a_date_column_mapped_to_another_role_leaves_none(tmp_path):
    text = "date,state,district,first_doses,second_doses\n2021-03-04,Goa,North Goa,2,1\n"
    with pytest.raises(Refused, match="no column of dates"):
        read(tmp_path, text, map={"parent": "date"})
