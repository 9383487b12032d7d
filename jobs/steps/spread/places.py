"""Which regions are compared with one another, and where they lie."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from jobs.outbreak.snapshot import Region, Snapshot
from models.periods import Period
from models.series import Floats
from models.spread.neighbours import centre


def lineage(snapshot: Snapshot, region_id: str | None) -> Iterator[Region]:
    """The region, then its parent, and so on outwards."""
    while region_id is not None:
        region = snapshot.regions[region_id]
        yield region
        region_id = region.parent_id


def outermost(snapshot: Snapshot) -> list[Region]:
    """The regions whose cases no other region counts. Unassigned cases are cases too."""
    counted = {
        r.id
        for r in snapshot.regions.values()
        if not r.is_total and (counts := snapshot.counts(r.id)) and counts.period is Period.WEEK
    }
    return [
        region
        for region in map(snapshot.regions.__getitem__, sorted(counted))
        if not any(outer.id in counted for outer in lineage(snapshot, region.parent_id))
    ]


def levels(snapshot: Snapshot) -> list[list[Region]]:
    """The real regions that have cases, level by level, the finest level first."""
    by_level = defaultdict(list)
    for region in sorted(snapshot.with_cases(), key=lambda region: region.id):
        if not region.is_total:
            by_level[region.level].append(region)

    def fineness(regions: list[Region]) -> tuple[int, int]:
        return max(len(list(lineage(snapshot, region.id))) for region in regions), len(regions)

    ordered = sorted(by_level.values(), key=fineness, reverse=True)
    countries = by_level.get("country", [])
    if len(countries) > 1:
        divided = {list(lineage(snapshot, region.id))[-1].id for region in ordered[0]}
        if len(divided) < len(countries) / 2:
            # A table of the world that divides a few countries is about the countries.
            return [[region for region in outermost(snapshot) if not region.is_pseudo]]
    return ordered


def common_ancestor(snapshot: Snapshot, regions: Sequence[Region]) -> Region | None:
    """The smallest region that holds them all, which for one region is itself."""
    shared = set.intersection(*({r.id for r in lineage(snapshot, one.id)} for one in regions))
    return next((r for r in lineage(snapshot, regions[0].id) if r.id in shared), None)


def coordinates(snapshot: Snapshot, regions: Sequence[Region]) -> Floats:
    """Rows of (latitude, longitude): a region's own, else the centre of its parts, else NaN."""
    parts = defaultdict(list)
    for part in sorted(snapshot.regions.values(), key=lambda region: region.id):
        if part.latitude is not None and part.longitude is not None:
            parts[part.parent_id].append((part.latitude, part.longitude))
    rows = np.array([(r.latitude, r.longitude) for r in regions], dtype=float).reshape(-1, 2)
    for row, region in zip(rows, regions, strict=True):
        if np.isnan(row).any():
            row[:] = centre(np.array(parts[region.id])) if parts[region.id] else np.nan
    return rows


def links(snapshot: Snapshot, regions: Sequence[Region]) -> NDArray[np.intp]:
    """Linked pairs of positions in `regions`. A link between districts joins their states too."""
    positions = {region.id: position for position, region in enumerate(regions)}

    @cache
    def position(region_id: str) -> int:
        return next(
            (positions[r.id] for r in lineage(snapshot, region_id) if r.id in positions), -1
        )

    pairs = {(position(link.region_id), position(link.other_id)) for link in snapshot.links}
    joining = sorted((one, other) for one, other in pairs if one != other and min(one, other) >= 0)
    return np.array(joining, dtype=np.intp).reshape(-1, 2)
