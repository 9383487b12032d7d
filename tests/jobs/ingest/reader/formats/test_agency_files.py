"""Tables with the headers of real agencies load right, as they are or as their refusal says."""

from datetime import date, timedelta

import pytest

from jobs.ingest.reader.questions import Question
from jobs.options.sources import ReadOptions
from tests.jobs.ingest.reader.tables import contents, read, values

COUNTS = [9, 4, 12, 3, 8, 2, 11, 5, 7, 1, 10, 6]
MONDAY = date(2024, 1, 1)
DAYS = (("sun", -1), ("mon", 0), ("sat", 5), ("next_mon", 7))


def table(header, *rows):
    """Each row is written for each of twelve weeks, `w`, which has the count `n`."""
    lines = [
        row.format(w=w, n=n, **{name: MONDAY + timedelta(7 * (w - 1) + d) for name, d in DAYS})
        for w, n in enumerate(COUNTS, start=1)
        for row in rows
    ]
    return "\n".join([header, *lines, ""])


def suggested(tmp_path, text, **options):
    """The reading that each suggestion gives."""
    with pytest.raises(Question) as refusal:
        read(tmp_path, text, **options)
    given = (answer.given(ReadOptions(**options)) for answer in refusal.value.answers)
    return [read(tmp_path, text, **each.model_dump()) for each in given]


def first_day(reading):
    return str(reading.observations.day.min())


def paths(reading):
    return [place.path for place in reading.places]


@pytest.mark.parametrize("roles", [{}, {"cases": "CountValue"}])
def test_tychos_flags_mark_deaths_and_running_totals(tmp_path, roles):
    text = table(
        "Fatalities,Admin1Name,PeriodStartDate,PeriodEndDate,PartOfCumulativeCountSeries,CountValue",
        *("0,OHIO,{sun},{sat},0,{n}", "1,OHIO,{sun},{sat},0,1", "0,OHIO,2023-12-31,{sat},1,{w}00"),
    )
    reading = read(tmp_path, text, map=roles)
    assert (values(reading), values(reading, "deaths")) == (COUNTS, [1] * 12)
    assert reading.filtered == 12


@pytest.mark.parametrize(
    "text",
    [
        table("Year,Epi. Week (a),Dengue Cases (b),Deaths", "2024,{w},{n},0"),
        table("Year_of_Onset,Week_of_Onset,Number_of_confirmed_cases", "2024,{w},{n}"),
        table("發病年份,發病週別,確定病例數", "2024,{w},{n}"),
        table("onset_week_code,cases", "2024{w:02},{n}"),
    ],
)
def test_weeks_under_unknown_headers_are_suggested(tmp_path, text):
    reading = suggested(tmp_path, text)[0]
    assert (values(reading), first_day(reading)) == (COUNTS, "2024-01-06")


def test_french_epidemiological_weeks_are_iso(tmp_path):
    text = table("année,semaine épidémiologique,cas", "2024,{w},{n}")
    assert first_day(read(tmp_path, text)) == "2024-01-07"


@pytest.mark.parametrize(
    "text",
    [
        "Ano notificação,Jan,Fev,Mar\n2023,1,2,3\n2024,4,5,6\n",
        "Month,2023,2024\n1,1,4\n2,2,5\n3,3,6\n",
    ],
)
def test_years_are_not_regions(tmp_path, text):
    found = sorted(contents(read(tmp_path, text, counts="new")))
    assert [row[4] for row in found] == [1, 2, 3, 4, 5, 6]
    assert found[4][:2] == (("Whole area",), date(2024, 2, 29))


def test_beside_whole_dates_a_header_like_a_year_is_a_region(tmp_path):
    reading = read(tmp_path, table("week,2001,2002", "{sat},{n},{n}"))
    assert paths(reading) == [("2001",), ("2002",)]


def test_a_monday_beside_its_weeks_number_starts_the_week(tmp_path):
    reading = read(tmp_path, table("year,epiweek,date,cases", "2024,{w},{mon},{n}"))
    assert first_day(reading) == "2024-01-07"


def test_a_list_of_mondays_is_offered_as_weeks_that_start_on_them(tmp_path):
    reading = suggested(tmp_path, table("onset_week,report_week,gender", "{mon},{next_mon},F"))[0]
    assert (first_day(reading), str(reading.observations.released.min())) == (
        "2024-01-07",
        "2024-01-14",
    )


def test_no_day_of_report_is_suggested_that_would_lose_cases(tmp_path):
    text = table("onset,reported,sex", "{sat},{next_mon},F", "{sat},{next_mon},M", "{sun},,M")
    assert sum(values(suggested(tmp_path, text)[0])) == 36


def test_dhis2s_data_elements_are_not_one_series(tmp_path):
    text = table(
        "Data,Period,Organisation unit,Value", "Malaria,2024W{w},A,{n}", "ANC,2024W{w},B,1"
    )
    assert values(suggested(tmp_path, text)[0]) == COUNTS


def test_a_column_of_numbers_called_target_is_ignored(tmp_path):
    assert values(read(tmp_path, table("date,cases,target", "{sat},{n},{w}0"))) == COUNTS


@pytest.mark.parametrize("label", ["flu_positivityByWeek", "Admissions per 100k", "caseRateByDay"])
def test_a_rate_is_never_suggested_as_the_cases(tmp_path, label):
    text = table("date,metric,value", f"{{sat}},{label},1.{{n}}", "{sat},flu_casesByWeek,{n}")
    assert [values(each) for each in suggested(tmp_path, text)] == [COUNTS]


def test_fractions_that_are_called_cases_get_a_warning(tmp_path):
    assert "fractions" in read(tmp_path, table("date,cases", "{sat},{n}.25")).cautions[0]


def test_each_of_nhsns_admissions_is_offered_by_state(tmp_path):
    header = "Week Ending,Geographic aggregation,COVID Admissions,Flu Admissions,RSV Admissions"
    readings = suggested(tmp_path, table(header, "{sat},AK,1,2,{n}"), counts="new")
    assert (values(readings[2], "admissions"), paths(readings[2])) == (COUNTS, [("AK",)])


def test_a_sum_of_columns_loses_no_part_beside_an_empty_one(tmp_path):
    text = table("date,local,imported", "{sat},{n},") + "2024-04-06,1,2\n"
    readings = suggested(tmp_path, text, map={"cases": "local+imported"})
    assert values(readings[-1]) == [*COUNTS, 3]


def test_empty_parts_can_be_zero_under_a_header_that_says_total(tmp_path):
    text = table("date,district,facility,malaria_tot", "{sat},Bolo,A,{n}", "{sat},Bolo,B,NA")
    readings = suggested(tmp_path, text + "2024-04-06,Bolo,B,3\n", map={"cases": "malaria_tot"})
    assert [*COUNTS, 3] in [values(each) for each in readings]


def test_the_columns_of_a_long_table_are_not_regions(tmp_path):
    text = table("date,dep,P", "{sat},1,{n}", "{sat},2,{n}")
    assert [("1",), ("2",)] in [paths(each) for each in suggested(tmp_path, text)]


@pytest.mark.parametrize(
    ("header", "row"),
    [("name,lat,lon,onset", "Ann {w},1.5,2.5,{sat}"), ("name,age,lat,lon", "Ann {w},{n},1.5,2.5")],
)
def test_persons_with_coordinates_are_not_a_table_of_regions(tmp_path, header, row):
    with pytest.raises(Question, match="seem to be persons") as refusal:
        read(tmp_path, table(header, row))
    assert "Ann" not in str(refusal.value)


@pytest.mark.parametrize(
    ("header", "cell"), [("Estado", "Fallecido"), ("location_name", "{w} Mill Lane")]
)
def test_a_patients_condition_or_address_is_not_a_region(tmp_path, header, cell):
    text = table(f"date,{header},departamento", f"{{sat}},{cell},Cauca")
    assert paths(read(tmp_path, text, counts="rows")) == [("Cauca",)]


def test_a_row_for_each_week_may_have_a_column_for_each_year(tmp_path):
    reading = read(tmp_path, table("Week,2023,2024", "{w},{n},"), weeks="iso")
    assert (values(reading), first_day(reading)) == (COUNTS, "2023-01-08")


def test_a_name_with_a_row_for_each_sex_is_a_region(tmp_path):
    text = table("date,name,sex,value", "{sat},Goa,F,{n}", "{sat},Goa,M,0")
    assert values(read(tmp_path, text, map={"stratum": "sex"})) == COUNTS
