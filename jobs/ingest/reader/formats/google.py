"""Google's COVID-19 Community Mobility Reports, for one country or all."""

import re
from dataclasses import replace

from jobs.ingest.reader.cells.countries import country_code
from jobs.ingest.reader.cells.dated import Convention
from jobs.ingest.reader.formats.format import published
from jobs.ingest.reader.reading import Place

MEMBER_NAME = re.compile(r"/\d{4}_([A-Z]{2})_Region_Mobility_Report\.csv$")


def is_of_another_country(member_name: str, country: str | None) -> bool:
    """Whether a member of Google's zip can be passed over unopened."""
    match = MEMBER_NAME.search(member_name)
    return match is not None and country_code(country or "") not in (None, match[1])


def _code_only_countries(place: Place) -> Place:
    return place if len(place.path) == 1 else replace(place, code=None)


FORMAT = published(
    Convention(
        "google-mobility",
        levels={
            "countryregion": "country",
            "subregion1": "state",
            "subregion2": "district",
            "metroarea": "metro",
        },
        roles={"date": "date", "code": "countryregioncode"},
        is_one_feed=True,
        finish_place=_code_only_countries,
    ),
    *("countryregion", "subregion1", "date"),
)
