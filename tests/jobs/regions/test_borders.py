from hypothesis import given
from hypothesis import strategies as st

from jobs.options.regions import RegionOptions
from jobs.regions.borders import match
from jobs.regions.names import path_key
from store.outbreak.regions import Region
from tests.support.maps import geojson

HILLS = ("Hill", "Hill/Ash", "Hill/Elm", "Hill/Oak", "Vale", "Vale/Ash", "Vale/Côte-Nord")


def matched(features, paths=HILLS, codes=(), **options):
    """Each feature's region, or why it has none."""
    regions = {}
    for path in paths:
        names = path.split("/")
        key, level = path_key(names), ("state", "district", "ward")[len(names) - 1]
        regions[key] = Region(key, names[-1], path, level, code=dict(codes).get(path))
    return [
        each.region_id or each.status for each in match(features, regions, RegionOptions(**options))
    ]


@given(st.permutations(range(6)))
def test_the_parent_tells_namesakes_apart_in_any_order(order):
    cases = [
        ({"st": "HILL", "dt": "Ash"}, "hill/ash"),
        ({"st": "Vale", "dt": "Ash"}, "vale/ash"),
        ({"st": "Vale", "dt": "Cote Nord"}, "vale/côte-nord"),
        ({"st": "Vale"}, "vale"),
        ({"st": "Vale", "dt": "Yew"}, "unmatched"),
        ({"st": "Moor", "dt": "Elm"}, "unmatched"),
    ]
    features, wanted = zip(*(cases[each] for each in order), strict=True)
    assert matched(features) == list(wanted)


def test_a_name_that_fits_two_regions_is_not_guessed():
    assert matched([{"n": "Ash"}, {"n": "Elm"}]) == ["ambiguous", "hill/elm"]


def test_two_namesakes_do_not_share_one_region_but_islands_do():
    others = [{"n": "Elm", "in": "Hill"}, {"n": "Oak", "in": "Hill"}]
    namesakes = [{"n": "Ash", "in": "Hill"}, {"n": "Ash", "in": "Vale"}]
    islands = [{"n": "Ash", "in": "Hill", "part": part} for part in "12"]
    assert matched(namesakes + others, ("Ash", "Elm", "Oak"))[:2] == ["ambiguous"] * 2
    assert matched(islands + others, ("Ash", "Elm", "Oak"))[:2] == ["ash"] * 2


def test_a_code_matches_and_a_row_number_does_not():
    codes = {"Hill": "01", "Vale": "02"}
    features = [{"OBJECTID": "1", "fips": "2"}, {"OBJECTID": "2", "fips": "1"}]
    assert matched(features, codes=codes) == ["vale", "hill"]
    features = [{"id": "1", "name": "Vale"}, {"id": "2", "name": "Hill"}, {"id": "02", "name": "X"}]
    assert matched(features, codes=codes) == ["vale", "hill", "unmatched"]


def test_aliases_merges_and_known_spellings_match():
    features = [{"n": "Upland"}, {"n": "Dale"}, {"n": "Glen"}]
    options = {"aliases": {"Upland": "Hill"}, "merges": {"Vale": ["Dale", "Glen"]}}
    assert matched(features, **options) == ["hill", "vale", "vale"]
    india = ("India", "India/Haryana", "India/Haryana/Gurugram")
    assert matched([{"s": "HR", "d": "Gurgaon"}], india) == ["india/haryana/gurugram"]


def test_districts_make_up_their_states_where_only_states_have_counts():
    features = [{"st": "Hill", "dt": name} for name in ("Ash", "Elm", "Oak", "Yew")]
    assert matched([*features, {"st": "Vale", "dt": "Fir"}], ("Hill", "Vale")) == [
        *["hill"] * 4,
        "vale",
    ]


def test_a_map_in_a_folder_follows_its_newest_version_and_the_aliases(cli, home, query):
    folder, listed = home / "data", "SELECT name, region FROM analytics.borders ORDER BY feature"
    folder.mkdir()
    (folder / "cases.csv").write_text(
        "date,region,new_cases\n2021-03-01,Hill,1\n2021-03-01,Vale,2\n"
    )
    (folder / "wards.geojson").write_text(geojson({"name": "Hill"}, {"name": "Dale"}))
    assert "1 of 2 features match no one region: Dale." in cli("ingest", folder).stderr
    assert query(listed) == [("Hill", "Hill"), ("Dale", None)]

    (home / "wavecast.toml").write_text('[regions]\naliases = { Dale = "Vale" }\n')
    assert cli("ingest", folder).exit_code == 0
    assert query(listed) == [("Hill", "Hill"), ("Dale", "Vale")]

    (folder / "wards.geojson").write_text(geojson({"name": "Vale"}))
    assert cli("ingest", folder).exit_code == 0
    assert query(listed) == [("Vale", "Vale")]
