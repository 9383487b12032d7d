"""Regions within their borders, as the paths of an SVG."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from service.report.situation import Group, Situation
from service.report.standing import RegionStanding

# The longer side in the SVG's units, each about half a pixel on a wide screen.
SIZE = 1000
SMALLEST_AREA = 4
# A region that is smaller than this on both sides gets a ring, to be seen and selected.
RINGED_BELOW = 8


@dataclass(frozen=True)
class Patch:
    standing: RegionStanding
    path: str
    ring: tuple[int, int] | None


@dataclass(frozen=True)
class BorderMap:
    level: str
    width: int
    height: int
    patches: Sequence[Patch]
    blank: str
    """The path of the regions that have a border and not this count."""
    missing: Sequence[RegionStanding]
    """Those that have the count and no border."""


def draw(situation: Situation, group: Group, within: str | None = None) -> BorderMap | None:
    """None unless at least two regions have borders. `within` is the id of their parent."""
    outlines = situation.catalogue.outlines
    members = {each.region.id: each for each in group.members}
    drawn = [each for each in members if each in outlines]
    if len(drawn) < 2:
        return None
    blank = [
        each.id
        for each in situation.regions.values()
        if each.level == group.level and each.id in outlines and each.id not in members
        if within in (None, each.parent_id)
    ]
    # Among many more of them, the regions with counts would be specks.
    shown = drawn + (blank if len(blank) <= len(drawn) else [])
    shapes = _fitted({each: outlines[each] for each in shown})
    *_, east, south = shapely.total_bounds(list(shapes.values()))
    return BorderMap(
        group.level,
        math.ceil(east),
        math.ceil(south),
        patches=[Patch(members[each], _path(shapes[each]), _ring(shapes[each])) for each in drawn],
        blank="".join(_path(shapes[each]) for each in shown[len(drawn) :]),
        missing=[each for key, each in members.items() if key not in outlines],
    )


def _fitted(outlines: Mapping[str, Sequence[str]]) -> dict[str, Geometry]:
    """Each region as one shape, with north up, within SIZE."""
    features = [shapely.from_geojson(list(each)) for each in outlines.values()]
    points = shapely.get_coordinates(np.concatenate(features))
    # A national grid is in metres, and flat already.
    is_degrees = bool((np.abs(points) <= (360, 90)).all())
    # Fiji and Alaska lie across the 180th meridian, and are half as wide with it inside.
    wraps = is_degrees and np.ptp(points[:, 0] % 360) < np.ptp(points[:, 0]) / 2
    # A degree of longitude shrinks with the cosine of the latitude.
    middle = (points[:, 1].min() + points[:, 1].max()) / 2
    squeeze = max(math.cos(math.radians(middle)), 0.2) if is_degrees else 1

    def flat(xy: np.ndarray) -> np.ndarray:
        return np.column_stack([(xy[:, 0] % 360 if wraps else xy[:, 0]) * squeeze, -xy[:, 1]])

    corner, scale = flat(points).min(axis=0), SIZE / np.ptp(flat(points), axis=0).max()
    shapes = {}
    for region_id, own in zip(outlines, features, strict=True):
        parts = shapely.transform(own, lambda xy: (flat(xy) - corner) * scale)
        # Features that were simplified apart leave slivers between them, which this closes.
        whole = parts[0] if len(parts) == 1 else shapely.union_all(shapely.buffer(parts, 1))
        shapes[region_id] = whole.simplify(1)
    return shapes


def _path(shape: Geometry) -> str:
    """In whole steps from point to point, which take half the room of coordinates."""
    rings = shapely.get_rings(shapely.get_parts(shape))
    path = []
    for ring in rings[shapely.area(shapely.polygons(rings)) >= SMALLEST_AREA]:
        points = shapely.get_coordinates(ring)[:-1].round().astype(int)
        steps = " ".join(map(str, np.diff(points, axis=0).ravel())).replace(" -", "-")
        path.append(f"M{points[0, 0]} {points[0, 1]}l{steps}z")
    return "".join(path)


def _ring(shape: Geometry) -> tuple[int, int] | None:
    west, north, east, south = max(shapely.get_parts(shape), key=shapely.area).bounds
    is_small = max(east - west, south - north) < RINGED_BELOW
    return (round((west + east) / 2), round((north + south) / 2)) if is_small else None
