"""The CDC's FluSight target data: weekly hospital admissions."""

from dataclasses import replace

from jobs.ingest.reader.cells.dated import Convention
from jobs.ingest.reader.formats.format import published
from jobs.ingest.reader.reading import Place


def _finish(place: Place) -> Place:
    if place.code == "US":
        return replace(place, is_total=True)
    # A state's FIPS code has two digits, of which a spreadsheet drops a leading zero.
    return replace(place, code=place.code and place.code.zfill(2))


FORMAT = published(
    Convention(
        "flusight",
        levels={"locationname": "state"},
        roles={"code": "location", "value": "value"},
        counts="new",
        metric="admissions",
        finish_place=_finish,
    ),
    *("date", "location", "locationname", "value", "weeklyrate"),
)
