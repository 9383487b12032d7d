"""A table of pairs of regions that share a border, a flight or another link."""

import re
from dataclasses import replace

from jobs.ingest.reader.cells.numbers import is_missing
from jobs.ingest.reader.cells.place_columns import find_place_columns, has_plain_places
from jobs.ingest.reader.cells.places import describe_places, read_named_places
from jobs.ingest.reader.cells.roles import check_mapped, find_date, find_role
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading, StatedLink
from jobs.options.sources import ReadOptions

NEAR = re.compile(r"(?:from|origin)(.*)")
FAR = re.compile(r"(?:other|neighbou?r(?:ing)?|destination|to(?!tal|wn))(.*)")
USUAL_KIND = "border"
UNMAPPED = ReadOptions()


def _ends(header: Header) -> tuple[Header, Header]:
    """The header as each end sees it: without its own prefix, and with the other end blanked."""
    near, far = [], []
    for key in header.keys:
        is_near, is_far = NEAR.fullmatch(key), FAR.fullmatch(key)
        near.append("" if is_far else (is_near[1] or "region") if is_near else key)
        far.append((is_far[1] or "region") if is_far else "")
    return replace(header, names=tuple(near)), replace(header, names=tuple(far))


def claims(header: Header, options: ReadOptions) -> bool:
    # On its own, "other" is more often a count than a region.
    is_pair = not header.has("other") or len(header.names) <= 3
    has_ends = all(has_plain_places(end, UNMAPPED) for end in _ends(header))
    return is_pair and has_ends and find_date(header, options) is None


def read(table: Table, options: ReadOptions) -> Reading:
    check_mapped(table, options, ["kind"])
    ends = [replace(table, header=header) for header in _ends(table.header)]
    columns = [find_place_columns(end, UNMAPPED) for end in ends]
    (near, here), (far, there) = map(read_named_places, ends, columns)
    numbers = {place: number for number, place in enumerate(dict.fromkeys(near + far))}
    kinds = [USUAL_KIND] * len(table)
    if (column := find_role(table.header, options, "kind")) is not None:
        cells = table.column(column)
        texts = [USUAL_KIND if is_missing(text) else text.casefold() for text in cells.texts]
        kinds = [texts[code] for code in cells.codes]
    links = (
        StatedLink(numbers[near[one]], numbers[far[other]], kind)
        for one, other, kind in zip(here, there, kinds, strict=True)
    )
    one, other = (describe_places(table.header, end)[0][1] for end in columns)
    return Reading(
        name=table.origin.name,
        format="links",
        source="links",
        places=tuple(numbers),
        links=tuple(link for link in dict.fromkeys(links) if link.place != link.other),
        understood=(("region", one), ("linked to", other)),
    )


FORMAT = Format(claims, read)
