"""From a file to its readings: unpack, find each table, recognise its format, read it."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np

from jobs.errors import Refused
from jobs.ingest.reader.cells.countries import rows_of_country
from jobs.ingest.reader.cells.day_columns import day_columns
from jobs.ingest.reader.cells.places import ONLY_REGION
from jobs.ingest.reader.cells.roles import map_advice, missing_mapping, with_named_counts
from jobs.ingest.reader.files.archives import Member, members, refusing_damage
from jobs.ingest.reader.files.kinds import sheets
from jobs.ingest.reader.files.layout import collect, find_header
from jobs.ingest.reader.files.sheet import NotData, Provenance, Sheet
from jobs.ingest.reader.files.table import Header
from jobs.ingest.reader.formats.google import is_of_another_country
from jobs.ingest.reader.formats.registry import find_format
from jobs.ingest.reader.geojson import with_map
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions

log = logging.getLogger(__name__)


def read_file(path: Path, options: ReadOptions, name: str | None = None) -> list[Reading]:
    """A reading for each table in the file. A fault in any of them refuses them all.

    Members and sheets that hold no data, such as a README, are passed over with a warning.
    """
    options = with_named_counts(options)
    name = name or path.name
    with refusing_damage(name):
        outcomes = [
            outcome
            for member in members(path, name)
            if not is_of_another_country(member.name, options.country)
            for outcome in with_map(member, options, _read_member(member, options))
        ]
    readings = [outcome for outcome in outcomes if isinstance(outcome, Reading)]
    passed_over = [outcome for outcome in outcomes if isinstance(outcome, NotData)]
    if not readings and len(passed_over) == 1:
        raise passed_over[0]
    if not readings:
        wanted = f" for {options.country}" if options.country else ""
        causes = " ".join(map(str, passed_over[:3]))
        raise NotData(causes or f"{name}: holds no table{wanted}. Fetch or pack it again.")
    for cause in passed_over:
        log.warning("Passed over %s", cause)
    _check_regions_are_told_apart(readings)
    return readings


def _read_member(member: Member, options: ReadOptions) -> Iterator[Reading | NotData]:
    try:
        for sheet in sheets(member, options.encoding, partial(_is_header, options)):
            try:
                yield _read_sheet(sheet, options)
            except NotData as cause:
                yield cause
    except NotData as cause:
        yield cause


def _is_header(options: ReadOptions, cells: list[str]) -> bool:
    return find_format(Header(tuple(map(str.strip, cells))), options) is not None


def _read_sheet(sheet: Sheet, options: ReadOptions) -> Reading:
    header, sheet = find_header(sheet, partial(_is_header, options))
    format = find_format(header, options)
    if format is None:
        raise _unrecognised(sheet.origin, header, options)
    if options.country and (columns := format.country_columns(header, options)):
        sheet = replace(sheet, rows=rows_of_country(sheet, columns, options.country))
    reading = format.read(collect(sheet, header), options)
    return replace(
        reading,
        understood=sheet.origin.understood + reading.understood,
        ends_mid_line=sheet.origin.ends_mid_line,
    )


def _unrecognised(origin: Provenance, header: Header, options: ReadOptions) -> NotData:
    lacking, role = ("counts", "cases") if day_columns(header, options).parts else ("dates", "date")
    cause = missing_mapping(header, options, (r for r in options.map if r != "stratum")) or (
        f"no column of {lacking} is recognised among {header.listed()}. Name it with "
        f"{map_advice(role)}; the main roles are date, region, parent, cases and deaths."
    )
    return NotData(f"{origin.at(header.line) if header.line else origin.name}: {cause}")


def _check_regions_are_told_apart(readings: list[Reading]) -> None:
    """A sheet for each region, none naming it, would pass for versions of one region."""
    unnamed = [
        (reading, reading.observations.day)
        for reading in readings
        if reading.observations and reading.places[0].path == (ONLY_REGION,)
    ]
    for (one, days), (other, other_days) in combinations(unnamed, 2):
        if one.source == other.source and np.intersect1d(days, other_days).size:
            raise Refused(
                f"{other.name}: has the same dates as {one.name}, and neither names a region. "
                "Add a column called region to each."
            )
