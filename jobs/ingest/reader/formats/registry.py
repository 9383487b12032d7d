"""Every format, in the order in which they are tried: the more particular first."""

from jobs.ingest.reader.files.table import Header
from jobs.ingest.reader.formats import (
    by_date,
    by_place_and_metric,
    by_region,
    by_week,
    by_year,
    flusight,
    google,
    hubverse,
    india,
    line_list,
    links,
    long,
    opendengue,
    owid,
    pinned_waves,
    regions,
    triangle,
    tycho,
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
    opendengue.FORMAT,
    tycho.FORMAT,
    triangle.FORMAT,
    by_date.FORMAT,
    by_week.FORMAT,
    long.FORMAT,
    by_year.FORMAT,
    by_place_and_metric.FORMAT,
    by_region.FORMAT,
    regions.FORMAT,
)


def find_format(header: Header, options: ReadOptions) -> Format | None:
    formats = (line_list.FORMAT,) if options.counts == "rows" else FORMATS
    return next((format for format in formats if format.claims(header, options)), None)
