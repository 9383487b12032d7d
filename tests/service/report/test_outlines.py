import json
from types import SimpleNamespace

import pytest

from service.report import outlines
from service.report.situation import Group
from store.outbreak.regions import Region
from tests.support.maps import square


def drawn(*features):
    """Each argument is one region's geometries."""
    regions = {str(n): Region(str(n), "", "", "ward") for n in range(len(features))}
    texts = {key: list(map(json.dumps, own)) for key, own in zip(regions, features, strict=True)}
    situation = SimpleNamespace(regions=regions, catalogue=SimpleNamespace(outlines=texts))
    members = [SimpleNamespace(region=each) for each in regions.values()]
    return outlines.draw(situation, Group("ward", members))


@pytest.mark.parametrize(
    ("west", "east", "height"),
    [
        (square(10, -0.5), square(11, -0.5), 500),
        (square(179, -0.5), square(-180, -0.5), 500),
        (square(-1, 59.5), square(0, 59.5), 1000),
        (square(500_000, 200_000, 1000), square(501_000, 200_000, 1000), 500),
    ],
    ids=["equator", "180th meridian", "60 degrees north", "metres"],
)
def test_neighbours_stay_side_by_side_and_in_proportion(west, east, height):
    found = drawn([west], [east])
    assert (found.width, found.height) == pytest.approx((1000, height), abs=1)
    assert found.patches[0].path.startswith("M0 ")
    assert found.patches[1].path.startswith("M500 ")


def test_a_regions_features_become_one_and_a_speck_gets_a_ring():
    joined, speck = drawn([square(0), square(1.0001)], [square(3, side=0.001)]).patches
    assert (joined.path.count("M"), joined.ring) == (1, None)
    assert speck.ring == pytest.approx((1000, 333), abs=1)
