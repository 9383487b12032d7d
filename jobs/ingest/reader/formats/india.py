"""India's COVID-19 feeds: covid19india.org, CoWIN and the health ministry's bulletins."""

from functools import partial

from jobs.ingest.reader.cells.dated import Convention
from jobs.ingest.reader.formats import by_region
from jobs.ingest.reader.formats.format import Format, published

indian = partial(Convention, country="India", counts="cumulative", is_one_feed=True)

STATES = {"state": "state"}
DISTRICTS = {"state": "state", "district": "district"}
CASES = {"date": "date", "cases": "confirmed", "recovered": "recovered", "deaths": "deceased"}
DOSES = {"first_doses": "firstdoseadministered", "second_doses": "seconddoseadministered"}

STATE_CASES = published(indian("covid19india-states", STATES, CASES), *STATES, *CASES.values())
DISTRICT_CASES = published(
    indian("covid19india-districts", DISTRICTS, CASES), *DISTRICTS, *CASES.values()
)
DISTRICT_DOSES = Format(
    # These names are plain enough for any table, so one that has cases too is not this feed.
    claims=lambda header, options: (
        header.has("date", *DISTRICTS, "firstdoses", "seconddoses")
        and not any("case" in key or key in ("confirmed", "country") for key in header.keys)
    ),
    read=published(indian("covid19india-district-doses", DISTRICTS)).read,
)
COWIN_DOSES = published(
    indian("cowin-states", DISTRICTS, {"date": "updatedon", **DOSES}),
    *("updatedon", "state", "firstdoseadministered"),
)
MINISTRY_DOSES = published(
    indian("mohfw-doses", DISTRICTS, {"date": "vaccinatedasof", **DOSES}),
    *("vaccinatedasof", "state", "firstdoseadministered"),
)
MINISTRY_CASES = published(
    indian("mohfw-cases", {"stateunionterritory": "state"}, CASES),
    *("date", "stateunionterritory", "confirmed"),
)
DAILY_BY_STATE = Format(
    # TT is the national total, and MH is Maharashtra.
    claims=lambda header, options: header.has("status", "tt", "mh"),
    read=partial(
        by_region.read,
        convention=indian(
            "covid19india-daily", {"region": "state"}, {"date": "dateymd"}, counts="new"
        ),
    ),
)
