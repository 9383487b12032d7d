"""The outlines in a GeoJSON file, simplified, each with the properties that may name it."""

import json
import logging
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from jobs.errors import Refused
from jobs.ingest.reader.files import limits
from jobs.ingest.reader.files.archives import Member
from jobs.ingest.reader.files.encoding import open_text
from jobs.ingest.reader.files.sheet import NotData, cell_text, quoted
from jobs.ingest.reader.reading import Border, Reading
from jobs.options.sources import ReadOptions

log = logging.getLogger(__name__)

FORMAT = "geojson"
AREAS = ("Polygon", "MultiPolygon", "GeometryCollection")
# An outline keeps the details above this share of its size: a pixel where it fills half a map.
DETAIL = 1 / 400
# A longer text describes a place, and does not name it.
LONGEST_NAME = 120
_HAS_AREAS = re.compile(r'"type"\s*:\s*"(Multi)?Polygon"')
_DATED = re.compile(r"date|datum|fecha|day|week|month", re.IGNORECASE)


def with_map(
    member: Member, options: ReadOptions, tables: Iterator[Reading | NotData]
) -> list[Reading | NotData]:
    """A map's properties may be a table of counts or populations too, and need not be."""
    found = read_map(member, options)
    if found is None:
        return list(tables)
    try:
        return [found, *(each for each in tables if isinstance(each, Reading))]
    except Refused as refusal:
        if any(map(_DATED.search, found.borders[0].labels)):
            raise
        log.warning("Only the outlines are read from %s", refusal)
        return [found]


def read_map(member: Member, options: ReadOptions) -> Reading | None:
    """None unless the file has polygons."""
    features = _features(member, options.encoding)
    borders: dict[tuple[str, ...], Border] = {}
    without_area = 0
    for number, feature in enumerate(features, start=1):
        if outline := _outline(feature, f"{member.name} feature {number}"):
            labels = _labels(feature)
            # A feed of counts repeats each outline for every date.
            borders.setdefault((outline, *labels), Border(number, labels, outline))
        else:
            without_area += 1
    if not borders:
        return None
    if without_area:
        log.warning("%s: %d features have no area, and are left out", member.name, without_area)
    found = _as_mapped(list(borders.values()), options, member.name)
    properties = ", ".join(dict.fromkeys(key for each in found for key in each.labels))
    if not properties:
        raise Refused(f'{member.name}: no feature has a name. Give each a property such as "name".')
    source = "map " + re.sub(r"(?i)(\.(geojson|json|gz|zip))+$", "", member.name)
    understood = (("map_properties", properties),)
    return Reading(member.name, FORMAT, source, (), borders=tuple(found), understood=understood)


def _features(member: Member, encoding: str | None) -> list[Any]:
    if b"{" not in member.start(16):
        return []
    blocks: list[str] = []
    size = 0
    for block in open_text(member, encoding).blocks():
        if not blocks and not _HAS_AREAS.search(block) and '"FeatureCollection"' not in block:
            return []
        blocks.append(block)
        size += len(block)
        limits.check_size(member.name, size, limits.IN_MEMORY_BYTES, "the JSON")
    try:
        document = json.loads("".join(blocks))
    except (ValueError, RecursionError):
        return []  # The reader of JSON tables says where the fault is.
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "Topology":
        raise Refused(f"{member.name}: is TopoJSON. Save the map as GeoJSON.")
    features = document.get("features") if kind == "FeatureCollection" else [document]
    return features if isinstance(features, list) else []


def _outline(feature: Any, where: str) -> str | None:
    geometry = feature.get("geometry") if isinstance(feature, dict) else None
    if not isinstance(geometry, dict) or geometry.get("type") not in AREAS:
        return None
    import shapely

    try:
        shape = shapely.from_geojson(json.dumps(geometry, allow_nan=False))
    except (shapely.errors.ShapelyError, ValueError) as error:
        raise Refused(
            f"{where}: the geometry is not valid GeoJSON ({quoted(str(error).strip(), 100)}). "
            "Export the map again."
        ) from None
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapely.force_2d(shape))))
    area = shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])
    if not 0 < area.area < math.inf:
        return None
    tolerance = DETAIL * math.sqrt(area.area)
    digits = 1 - math.floor(math.log10(tolerance))
    simple = shapely.transform(area.simplify(tolerance), lambda points: points.round(digits))
    return json.dumps(simple.__geo_interface__, separators=(",", ":"))


def _labels(feature: dict[str, Any]) -> dict[str, str]:
    properties = feature.get("properties")
    given = {"id": feature.get("id"), **(properties if isinstance(properties, dict) else {})}
    texts = {
        _storable(key): _storable(value)
        for key, value in given.items()
        if type(value) in (str, int) or (isinstance(value, float) and value.is_integer())
    }
    return {key: text for key, text in texts.items() if 0 < len(text) <= LONGEST_NAME}


def _storable(value: object) -> str:
    return cell_text(value).replace("\0", "").strip()


def _as_mapped(borders: list[Border], options: ReadOptions, name: str) -> list[Border]:
    """Where the user says which property names the region, no other may."""
    known = {key.casefold(): key for each in borders for key in each.labels}
    wanted = [options.map[role] for role in ("region", "parent") if role in options.map]
    keys = [known[each.casefold()] for each in wanted if each.casefold() in known]
    if "region" not in options.map:
        return borders
    if options.map["region"].casefold() not in known:
        # A folder's settings are meant for its tables.
        log.warning("%s: has no property %s, so all are tried", name, quoted(options.map["region"]))
        return borders
    return [
        replace(each, labels={key: each.labels[key] for key in keys if key in each.labels})
        for each in borders
    ]
