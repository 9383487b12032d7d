import pytest

from jobs.errors import Refused
from jobs.ingest.reader.reading import Place
from tests.jobs.ingest.reader.tables import read, values


def places(folder, header, *rows, **options):
    text = f"date,{header},new_cases\n" + "".join(f"2021-03-01,{row},5\n" for row in rows)
    return read(folder, text, **options).places


@pytest.mark.parametrize(
    ("header", "rows", "last"),
    [
        (
            "county,state,fips",
            ["Lee,Iowa,19111", "Lee,Alabama,01081"],
            Place(("Alabama", "Lee"), ("state", "county"), "01081"),
        ),
        (
            "location,location_name",
            ["01,Alabama", "02,Alaska"],
            Place(("Alaska",), ("region",), "02"),
        ),
        ("areaCode,areaName", ["E06,York"], Place(("York",), ("region",), "E06")),
        (
            "Country_code,Country,WHO_region",
            ["NA,Namibia,AFRO"],
            Place(("Namibia",), ("country",), "NA"),
        ),
        ("fips", ['="01"', "002"], Place(("002",), ("region",))),
        ("region", ["Goa", "NA"], Place(("NA",), ("region",))),
        ("region,parent", ["ZA,Africa", "NA,Africa"], Place(("Africa", "NA"), ("region",) * 2)),
        ("state,district", ["Goa,North Goa", "Goa,NA"], Place(("Goa",), ("state",))),
        ("region,state", ["South,Kerala", "South,Goa"], Place(("Goa",), ("state",))),
        (
            "region,country",
            ["Bavaria,Germany", "Hesse,Germany"],
            Place(("Germany", "Hesse"), ("country", "region")),
        ),
        (
            "region,parent",
            ["Peru,", "Lima,Peru", "Ate,Lima"],
            Place(("Peru", "Lima", "Ate"), ("region",) * 3),
        ),
    ],
)
def test_names_levels_and_codes_are_found(tmp_path, header, rows, last):
    assert places(tmp_path, header, *rows)[-1] == last


def test_a_mapped_region_keeps_the_levels_above_it(tmp_path):
    found = places(tmp_path, "state,ward", "Goa,A", "Goa,B", map={"region": "ward"})
    assert [place.path for place in found] == [("Goa", "A"), ("Goa", "B")]


def test_two_places_of_one_name_are_not_merged(tmp_path):
    with pytest.raises(Refused, match="--map region=fips"):
        places(tmp_path, "county,fips", "Lee,19111", "Lee,01081", "Polk,19153")


def test_a_table_without_regions_is_one_region(tmp_path):
    text = "date,new_cases\n2021-03-01,5\n"
    assert read(tmp_path, text).places == (Place(("Whole area",), ("region",)),)
    assert read(tmp_path, text, country="Peru").places == (Place(("Peru",), ("country",)),)


def test_a_row_without_a_region_is_set_aside(tmp_path):
    text = "date,state,district,new_cases\n2021-03-01,Goa,A,1\n2021-03-01,,B,2\n"
    reading = read(tmp_path, text)
    assert (values(reading), [entry.kind for entry in reading.set_aside]) == ([1], ["unnamed"])


@pytest.mark.parametrize("country", ["Namibia", "namibia", "NA"])
def test_a_country_is_picked_by_name_or_code(tmp_path, country):
    rows = [f"{name},R{n}" for n in range(300) for name in ("India", "Namibia")]
    found = places(tmp_path, "country,region", *rows, country=country)
    assert [place.path for place in found] == [("Namibia", f"R{n}") for n in range(300)]


def test_a_country_that_is_not_there_is_refused(tmp_path):
    with pytest.raises(Refused, match='no rows for "Peru"'):
        places(tmp_path, "country", "India", country="Peru")


def test_the_latest_population_beside_the_counts_is_kept(tmp_path):
    text = "date,region,new_cases,population\n2022-01-01,Goa,1,20\n2021-01-01,Goa,1,10\n"
    assert [(fact.name, fact.value) for fact in read(tmp_path, text).facts] == [("population", 20)]
