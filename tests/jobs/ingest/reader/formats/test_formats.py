"""What is particular to a format. What they share is tested for all of them in test_read."""

import pytest

from jobs.errors import Refused
from jobs.ingest.reader.read import read_file
from jobs.ingest.reader.reading import Place
from jobs.options.sources import ReadOptions
from tests.jobs.ingest.reader.forms import zipped
from tests.jobs.ingest.reader.tables import contents, kinds, read, values

GOOGLE = (
    "country_region_code,country_region,sub_region_1,sub_region_2,metro_area,date,"
    "parks_percent_change_from_baseline\n"
)
JHU = "Province/State,Country/Region,Lat,Long,1/22/20,1/23/20\n,Peru,-9.19,-75.0152,1,2\n"


def test_only_the_wanted_members_of_googles_zip_are_opened(tmp_path):
    members = {
        "2020_IN_Region_Mobility_Report.csv": GOOGLE + "IN,India,Goa,,,2020-03-01,-4\n",
        "2021_IN_Region_Mobility_Report.csv": GOOGLE + "IN,India,Goa,,,2021-03-01,-5\n",
        "2021_NZ_Region_Mobility_Report.csv": GOOGLE + "NZ,New Zealand,,,,never,3\n",
    }
    (tmp_path / "g.zip").write_bytes(zipped(members))
    readings = read_file(tmp_path / "g.zip", ReadOptions(country="India"))
    assert [values(reading, "parks") for reading in readings] == [[-4], [-5]]
    with pytest.raises(Refused, match="never"):
        read_file(tmp_path / "g.zip", ReadOptions())


def test_a_metro_area_is_kept_apart_from_its_country(tmp_path):
    rows = "PE,Peru,,,,2020-03-01,1\nPE,Peru,,,Lima Metropolitan Area,2020-03-01,2\n"
    assert read(tmp_path, GOOGLE + rows).places == (
        Place(("Peru",), ("country",), "PE"),
        Place(("Peru", "Lima Metropolitan Area"), ("country", "metro")),
    )


def test_mobility_cannot_fall_by_more_than_all_of_it(tmp_path):
    with pytest.raises(Refused, match="not a possible percent change"):
        read(tmp_path, GOOGLE + "PE,Peru,,,,2020-03-01,-101\n")


def test_johns_hopkins_files_are_told_apart_by_name(tmp_path):
    cases = read(tmp_path, JHU, "time_series_covid19_confirmed_global.csv")
    deaths = read(tmp_path, JHU, "time_series_covid19_deaths_global.csv")
    assert (kinds(cases), kinds(deaths)) == ({"cases": "cumulative"}, {"deaths": "cumulative"})
    assert cases.source != deaths.source
    assert read(tmp_path, JHU, map={"deaths": "value"}).source == deaths.source
    with pytest.raises(Refused, match="cases or deaths"):
        read(tmp_path, JHU, "cases_and_deaths.csv")


def test_a_bad_cell_in_a_wide_table_is_refused_with_its_own_header(tmp_path):
    with pytest.raises(Refused, match='line 2: "x" in column "2020-01-23"'):
        read(tmp_path, JHU.replace(",2\n", ",x\n"))
    with pytest.raises(Refused, match='line 1: "2/30/20" is not a date'):
        read(tmp_path, JHU.replace("1/23/20", "2/30/20"))


@pytest.mark.parametrize(
    "text",
    [
        "date,Goa,Total\n2021-03-01,1,4\n2021-03-02,2,5\n2021-03-03,3,6\n",
        ",Goa,Total,Notes\n2021-03-01,1,4,late\n2021-03-02,2,5,\n2021-03-03,3,6,\n",
        "Ort,2021-03-01,2021-03-02,2021-03-03\nGoa,1,2,3\nTotal,4,5,6\n",
        "region,2021-03-01,2021-03-02,2021-03-03,Total cases\nGoa,1,2,3,6\nTotal,4,5,6,15\n",
    ],
)
def test_any_table_may_have_a_column_for_each_region_or_date(tmp_path, text):
    rows = (f"2021-03-0{n % 3 + 1},{'Goa' if n < 3 else 'Total'},{n + 1}\n" for n in range(6))
    expected = contents(read(tmp_path, "date,region,new_cases\n" + "".join(rows)))
    assert contents(read(tmp_path, text, counts="new")) == expected


@pytest.mark.parametrize("header", ["tests,icu", "male,female", "0-17,18+", "Goa cases,Goa deaths"])
def test_columns_of_measurements_are_not_taken_for_regions(tmp_path, header):
    with pytest.raises(Refused, match="--map cases=COLUMN"):
        read(tmp_path, f"date,{header}\n2021-03-01,1,2\n", counts="new")


@pytest.mark.parametrize(
    ("header", "cells", "are_reports"),
    [("sent", (8, 25, 4), True), ("sent", (8, 33, 37), False), ("as_of", (8, 25, 4), None)],
)
def test_additions_are_told_from_counts_as_they_stood(tmp_path, header, cells, are_reports):
    rows = (
        f"2021-03-{day:02},2021-03-{day + delay:02},{count}\n"
        for day in range(1, 9)
        for delay, count in enumerate(cells)
    )
    text, roles = f"date,{header},new_cases\n" + "".join(rows), {"released": header}
    if are_reports is None:
        with pytest.raises(Refused, match="--reports added"):
            read(tmp_path, text, map=roles)
    else:
        assert read(tmp_path, text, map=roles).observations.are_reports == are_reports


def test_an_indian_header_implies_india_unless_another_country_is_set(tmp_path):
    text = "Date,State,Confirmed,Recovered,Deceased\n2021-03-01,Punjab,3,2,1\n"
    assert read(tmp_path, text).country == read(tmp_path, text, country="IN").country == "India"
    assert read(tmp_path, text, country="Pakistan").country is None


def test_forecasts_are_not_data_even_when_mapped(tmp_path):
    text = (
        "reference_date,location,output_type,output_type_id,value\n2021-03-06,AT,quantile,0.5,9\n"
    )
    with pytest.raises(Refused, match="hubverse table of forecasts"):
        read(tmp_path, text, map={"date": "reference_date", "cases": "value"}, counts="new")


def test_counts_under_unknown_headers_are_not_loaded_for_their_population_alone(tmp_path):
    for header in ("date,region,n_pos,population", "when,region,cases,population"):
        with pytest.raises(Refused, match="--map"):
            read(tmp_path, f"{header}\n2021-03-01,Goa,1,1540000\n")


def test_two_populations_for_one_region_are_both_set_aside(tmp_path):
    reading = read(tmp_path, "region,population\nGoa,10\nGoa,10\nBihar,5\nBihar,6\nAssam,0\n")
    assert contents(reading) == {(("Goa",), "population", 10)}
    assert [(entry.kind, entry.line) for entry in reading.set_aside] == [
        ("conflict", 4),
        ("conflict", 5),
    ]


def test_a_last_region_without_a_population_keeps_its_parent(tmp_path):
    reading = read(tmp_path, "region,parent,population\nPeru,,33\nLima,Peru,\n")
    assert reading.places[-1].path == ("Peru", "Lima")


@pytest.mark.parametrize("header", ["region,other_region", "from,to", "Region,Neighbour"])
def test_links_between_plain_regions_are_borders(tmp_path, header):
    reading = read(tmp_path, f"{header}\nAT,CH\nAT,CH\nAT,AT\n")
    assert (contents(reading), len(reading.links)) == ({(("AT",), ("CH",), "border")}, 1)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Goa,2,2021-05-01,2021-04-01", "before it starts"),
        ("Goa,2,2021-02-01,2021-05-01", "overlaps wave 1"),
        ("Goa,1,2021-04-01,2021-05-01", "repeats"),
        ("Goa,2,,2021-05-01", "a start date"),
        ("Goa,2.5,2021-04-01,", "a whole number"),
        (",2,2021-04-01,", "names no region"),
    ],
)
def test_an_impossible_pin_is_refused(tmp_path, row, cause):
    with pytest.raises(Refused, match=f"line 3: .*{cause}"):
        read(tmp_path, f"region,wave,start,end\nGoa,1,2021-01-01,2021-03-01\n{row}\n")


@pytest.mark.parametrize(
    ("header", "row", "path"),
    [
        ("Meldedatum,Landkreis_id,Faelle_gesamt", "2021-03-07,01001,5", ("01001",)),
        ("city,year,weekofyear,new_cases", "Iquitos,2021,9,5", ("Iquitos",)),
        (
            "adm_0_name,adm_1_name,calendar_start_date,calendar_end_date,new_cases",
            "Peru,Lima,2021-03-01,2021-03-07,5",
            ("Peru", "Lima"),
        ),
    ],
)
def test_the_headers_of_surveillance_tables_are_known(tmp_path, header, row, path):
    found = contents(read(tmp_path, f"{header}\n{row}\n"))
    assert [(place, str(day), value) for place, day, _, _, value, _ in found] == [
        (path, "2021-03-07", 5)
    ]


def test_a_row_with_a_date_and_a_level_is_not_taken_for_the_header(tmp_path):
    text = "kind,where,when,figure\nState,Goa,2021-03-01,5\nState,Goa,2021-03-02,6\n"
    with pytest.raises(Refused, match="line 1: no column of dates"):
        read(tmp_path, text)


def test_deaths_without_cases_point_to_the_columns_that_were_ignored(tmp_path):
    reading = read(tmp_path, "date,region,numconf,new_deaths\n2021-03-01,Goa,50,1\n")
    assert dict(reading.understood)["ignored"] == '"numconf"'
    assert 'If one of "numconf" holds them' in reading.cautions[0]
