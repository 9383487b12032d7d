"""Every format, in the order in which they are tried: the more particular first."""

from jobs.ingest.reader.files.table import Header
from jobs.ingest.reader.formats import (
    by_date,
    by_region,
    flusight,
    google,
    hubverse,
    india,
    links,
    long,
    owid,
    pinned_waves,
    regions,
)
from jobs.ingest.reader.formats.format import Format
from jobs.options.sources import ReadOptions

FORMATS = (
    hubverse.FORMAT,
    google.FORMAT,
    india.DISTRICT_CASES,
    india.STATE_CASES,
    india.MINISTRY_CASES,
    india.DAILY_BY_STATE,
    india.DISTRICT_DOSES,
    india.COWIN_DOSES,
    india.MINISTRY_DOSES,
    owid.FORMAT,
    flusight.FORMAT,
    pinned_waves.FORMAT,
    links.FORMAT,
    by_date.FORMAT,
    long.FORMAT,
    by_region.FORMAT,
    regions.FORMAT,
)


def find_format(header: Header, options: ReadOptions) -> Format | None:
    return next((format for format in FORMATS if format.claims(header, options)), None)
