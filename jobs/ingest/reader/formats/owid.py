"""Our World in Data's tables of countries, among which stand continents and the world."""

from dataclasses import replace

from jobs.ingest.reader.cells.dated import Convention
from jobs.ingest.reader.formats.format import published
from jobs.ingest.reader.reading import Place

# Codes of OWID's own mark aggregates, but for these places that have no ISO code.
COUNTRIES_WITHOUT_ISO_CODE = {"OWID_KOS", "OWID_CYN"}


def _mark_total(place: Place) -> Place:
    code = place.code or ""
    return replace(
        place, is_total=code.startswith("OWID_") and code not in COUNTRIES_WITHOUT_ISO_CODE
    )


_TABLE = published(
    Convention("owid", {"location": "country"}, {"code": "isocode"}, finish_place=_mark_total),
    *("isocode", "location", "date", "totalcases", "newcases"),
)
FORMAT = replace(
    _TABLE, country_columns=lambda header, _: [*map(header.keys.index, ("isocode", "location"))]
)
