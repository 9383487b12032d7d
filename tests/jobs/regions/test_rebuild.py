from itertools import permutations

import pytest

from jobs.errors import WrongCall
from jobs.outbreak.snapshot import load_snapshot
from tests.support.case_files import day, write_totals

DISTRICTS = """date,state,district,total_cases
2021-01-01,Maharashtra,Mumbai,5
2021-01-01,Maharashtra,Aurangabad,2
2021-01-01,Bihar****,Aurangabad,3
2021-01-01,NCT of Delhi,Delhi,4
2021-01-01,Orissa,Unknown,1
"""
POPULATIONS = "region,population\nMumbai,12\nDelhi,19\nBihar/Aurangabad,2\nAurangabad,7\n"
STATES = "date,region,total_cases\n2021-01-01,Telengana,1\n2021-01-01,Total,9\n2021-01-01,Delhi,4\n"


@pytest.fixture
def load(cli, tmp_path):
    def run(text, *flags):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        path.write_text(text)
        result = cli("ingest", path, *flags)
        assert result.exit_code == 0, result.stderr

    return run


@pytest.fixture
def totals(cli, tmp_path):
    def run(values, *flags):
        path = write_totals(tmp_path / f"{len(list(tmp_path.iterdir()))}.csv", values)
        assert cli("ingest", path, *flags).exit_code == 0

    return run


@pytest.fixture
def cases(query):
    def read(region):
        rows = query("SELECT date, cases FROM analytics.daily WHERE region = :r", r=region)
        return {when.day: value for when, value in rows}

    return read


@pytest.mark.parametrize("files", list(permutations([DISTRICTS, POPULATIONS, STATES])))
def test_the_order_of_loading_does_not_matter(load, query, files):
    for text in files:
        load(text)
    assert query(
        "SELECT region_id, label, level, population FROM analytics.regions ORDER BY 1"
    ) == [
        ("india", "India", "country", None),
        ("india/bihar", "Bihar", "state", None),
        ("india/bihar/aurangabad", "Bihar/Aurangabad", "district", 2),
        ("india/delhi", "Delhi", "state", 19),
        ("india/delhi/delhi", "Delhi/Delhi", "district", None),
        ("india/maharashtra", "Maharashtra", "state", None),
        ("india/maharashtra/aurangabad", "Maharashtra/Aurangabad", "district", None),
        ("india/maharashtra/mumbai", "Mumbai", "district", 12),
        ("india/odisha", "Odisha", "state", None),
        ("india/odisha/unknown", "Unknown", "unassigned", None),
        ("india/telangana", "Telangana", "state", None),
    ]
    assert query("SELECT kind FROM analytics.data_issues") == [("ambiguous_region",)]


def test_a_name_is_looked_up_by_any_known_spelling(load, engine):
    load(DISTRICTS)
    with engine.connect() as connection:
        find = load_snapshot(connection).find
    assert find("orissa").id == "india/odisha"
    assert find("Maharashtra/Mumbai") == find("MUMBAI")
    with pytest.raises(WrongCall, match="Bihar/Aurangabad, Maharashtra/Aurangabad"):
        find("Aurangabad")
    with pytest.raises(WrongCall, match="Did you mean Mumbai"):
        find("Mumbay")


def test_a_code_means_what_its_file_is_about(totals, cases):
    totals({code: [1] for code in ("HR", "KL", "MH", "TN", "WB", "UP")})
    totals({code: [2] for code in ("HR", "AT", "BE", "CH", "SK", "DE")})
    assert (cases("Haryana"), cases("HR")) == ({1: 1}, {1: 2})


def test_a_later_file_of_one_region_follows_its_source(totals, cases):
    totals({"Punjab": [1], "Kerala": [1]})
    totals({"Punjab": [None, 3]})
    assert cases("Punjab") == {1: 1, 2: 3}


def test_a_near_miss_is_reported_and_an_alias_mends_it(totals, cases, query, home, cli):
    totals({"Kerala": [1, 2], "Keral": [None, None, 3], "Goa": [1, 1, 1]})
    [(region, detail)] = query("SELECT region, detail FROM analytics.data_issues")
    assert (region, '"Kerala"' in detail) == ("Keral", True)
    assert cases("Kerala") == {1: 1, 2: 2}
    (home / "wavecast.toml").write_text('[regions.aliases]\n"India/Keral" = "Kerala"')
    totals({"Goa": [1]})
    assert (cases("Kerala"), cases("Keral")) == ({1: 1, 2: 2, 3: 3}, {})
    (home / "wavecast.toml").unlink()
    totals({"Goa": [1]})
    assert cases("Keral") == {3: 3}


def test_similar_names_that_stand_side_by_side_are_no_near_miss(totals, query):
    totals({"East Garo Hills": [1, 2], "West Garo Hills": [1, 2]})
    assert query("SELECT * FROM analytics.data_issues") == []


def test_a_population_joins_its_region_in_a_home_without_cases(load, query):
    load("date,region,new_admissions\n2021-01-01,Alabama,5\n")
    load("region,parent,population\nAlabama,US,49\n")
    assert query("SELECT region_id, population FROM analytics.regions") == [("alabama", 49)]


def test_a_shared_suffix_makes_no_near_miss(totals, query):
    totals({'"Oakland, Michigan"': [1, 2, 3]})
    totals({'"Allegan, Michigan"': [1], '"Oaklnd, Michigan"': [1]}, "--source", "other")
    assert query("SELECT region FROM analytics.data_issues") == [("Oaklnd, Michigan",)]


def test_a_merge_adds_its_parts_on_days_when_all_report(totals, load, cases, query, home):
    (home / "wavecast.toml").write_text('[regions.merges]\nBoth = ["A", "B"]')
    totals({"A": [1, 2, 3, 4], "B": [10, None, 30], "C": [5]})
    load("region,population\nA,100\nB,50\n")
    assert cases("Both") == {1: 11, 3: 33}
    assert query("SELECT region, population FROM analytics.regions ORDER BY 1") == [
        ("Both", 150),
        ("C", None),
    ]


def test_a_row_that_sums_the_others_is_a_total(totals, query):
    parts = {name: [n, 2 * n, 4 * n, 9 * n] for n, name in enumerate("ABCD", 1)}
    totals(parts | {"US": [10, 20, 40, 90]})
    assert query("SELECT region FROM analytics.regions WHERE level = 'total'") == [("US",)]


def test_mobility_finds_regions_whose_cases_name_no_country(totals, load, query):
    totals({"Auckland": [1], "Otago": [2], "Georgia": [3]})
    rows = ["New Zealand,Auckland,-5", "New Zealand,Otago,-6", "United States,Georgia,-7"]
    load("country,state,parks,date\n" + "".join(f"{row},{day(1)}\n" for row in rows))
    assert query("SELECT region_id, parks FROM analytics.daily WHERE cases > 0 ORDER BY 1") == [
        ("auckland", -5),
        ("georgia", None),
        ("otago", -6),
    ]


def test_newer_pins_replace_a_regions_older_ones_and_can_be_lifted(load, totals, engine, cli):
    def pins(as_of=None):
        with engine.connect() as connection:
            known = load_snapshot(connection, as_of).pins
        return {key: [(pin.start, pin.end) for pin in each] for key, each in known.items()}

    load(f"region,wave,start,end\nA,1,{day(1)},{day(9)}\nB,1,{day(2)},{day(8)}\n")
    load(f"region,wave,start,end\nA,1,{day(1)},{day(7)}\nA,2,{day(20)},{day(30)}\n")
    assert pins(day(7)) == {"a": [(day(1), day(7))], "b": [(day(2), None)]}
    assert cli("unpin", "A").exit_code == 0
    assert pins() == {"b": [(day(2), day(8))]}


def test_the_kaggle_file_has_the_same_36_states(cli, shared, query):
    def states():
        return query("SELECT region_id FROM analytics.regions WHERE level = 'state' ORDER BY 1")

    assert cli("ingest", shared / "data/samples/covid_19_india.csv").exit_code == 0
    from_kaggle = states()
    assert cli("ingest", shared / "data/india/states.csv").exit_code == 0
    assert len(from_kaggle) == 36
    assert states() == from_kaggle


def test_codes_that_the_united_states_use_too_do_not_make_a_file_indian(totals, cases):
    totals({code: [1] for code in ("AR", "GA", "LA", "MN", "TN")})
    assert cases("GA") == {1: 1}


def test_groups_of_countries_are_totals(load, query):
    names = ["Asia", "EU/EEA (total)", "High-income countries", "South Africa"]
    load("date,country,new_cases\n" + "".join(f"2021-01-01,{name},1\n" for name in names))
    load("date,town,new_cases\n2021-01-01,Europe,1\n")
    real = query("SELECT region FROM analytics.regions WHERE level <> 'total' ORDER BY 1")
    assert real == [("Europe",), ("South Africa",)]
