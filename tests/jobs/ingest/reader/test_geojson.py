import gzip
import json
import math

import pytest
import shapely

from jobs.errors import Refused
from jobs.ingest.reader.read import read_file
from jobs.options.sources import ReadOptions
from tests.support.maps import geojson, square


@pytest.fixture
def read(tmp_path):
    def read_text(content, name="wards.geojson", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_file(tmp_path / name, ReadOptions(**options))

    return read_text


@pytest.mark.parametrize(
    ("name", "encode"),
    [
        ("wards.geojson", str.encode),
        ("wards.json", lambda text: text.encode("utf-16")),
        ("wards.geojson.gz", lambda text: gzip.compress(text.encode("utf-8-sig"))),
    ],
)
def test_a_map_is_known_by_its_content(read, name, encode):
    (reading,) = read(encode(geojson({"NAME": "Zürich", "n": 6.0, "area": 1.5, "x": None})), name)
    assert (reading.source, reading.places) == ("map wards", ())
    assert reading.borders[0].labels == {"NAME": "Zürich", "n": "6"}


def test_an_outline_loses_its_detail_and_keeps_its_shape(read):
    ring = [[math.cos(i * math.tau / 5000), math.sin(i * math.tau / 5000), 9] for i in range(5000)]
    circle = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
    outline = read(geojson({"name": "Round"}, geometry=circle))[0].borders[0].outline
    assert shapely.from_geojson(outline).area == pytest.approx(math.pi, rel=0.01)
    assert len(outline) < 1500


def test_counts_in_a_map_are_read_too_and_each_outline_once(read):
    rows = [{"date": f"2021-03-0{day}", "region": "A", "new_cases": day} for day in (1, 2, 3)]
    borders, counts = read(geojson(*rows, geometry=square(0)))
    assert len(borders.borders) == 1
    assert counts.observations.measures[0].values.tolist() == [1, 2, 3]


def test_the_user_can_say_which_property_names_a_region(read):
    (reading,) = read(geojson({"A": "North", "B": "South"}), map={"region": "b"})
    assert reading.borders[0].labels == {"B": "South"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (geojson({"name": "A"})[:-9], "line 1: the JSON is cut short"),
        (geojson({}), "no feature has a name"),
        (geojson({"name": "A"}, geometry=square(math.nan)), "feature 1: the geometry is not valid"),
        (geojson({"name": "A"}, geometry={"type": "Polygon"}), "feature 1: the geometry is not"),
        (json.dumps({"type": "Topology", "objects": {"a": {"type": "Polygon"}}}), "is TopoJSON"),
    ],
)
def test_a_faulty_map_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(Refused, match=cause):
        read(content)
