"""From a file to its readings: unpack, find each table, recognise its format, read it."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np

from jobs.errors import Refused
from jobs.ingest.reader.cells.advice import mapping_answers
from jobs.ingest.reader.cells.countries import rows_of_country
from jobs.ingest.reader.cells.day_columns import day_columns
from jobs.ingest.reader.cells.personal import is_about_persons
from jobs.ingest.reader.cells.place_columns import country_columns
from jobs.ingest.reader.cells.roles import map_advice, missing_mapping, with_named_counts
from jobs.ingest.reader.cells.selection import shaped, shaped_header
from jobs.ingest.reader.files.archives import Member, members, refusing_damage
from jobs.ingest.reader.files.kinds import sheets
from jobs.ingest.reader.files.layout import collect, find_header, has_written_date
from jobs.ingest.reader.files.sheet import NotData, Provenance, Sheet
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.formats.google import is_of_another_country
from jobs.ingest.reader.formats.registry import find_format
from jobs.ingest.reader.geojson import with_map
from jobs.ingest.reader.questions import Question
from jobs.ingest.reader.reading import ONLY_REGION, Reading
from jobs.ingest.reader.trials import working_answers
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
        answers = next((cause.answers for cause in passed_over if cause.answers), ())
        raise NotData(causes or f"{name}: holds no table{wanted}. Fetch or pack it again.", answers)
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
    return _format_of(Header(tuple(map(str.strip, cells))), options) is not None


def _format_of(header: Header, options: ReadOptions) -> Format | None:
    return find_format(shaped_header(header, options), options)


def _read_sheet(sheet: Sheet, options: ReadOptions) -> Reading:
    header, sheet = find_header(sheet, partial(_is_header, options))
    format = _format_of(header, options)
    if format is None and has_written_date(header.names):
        raise NotData(
            f"{sheet.origin.at(header.line)}: holds dates where a header should be. Add a first "
            "row that names the columns."
        )
    find_countries = format.country_columns if format else country_columns
    if options.country and (columns := find_countries(header, options)):
        sheet = replace(sheet, rows=rows_of_country(sheet, columns, options.country))
    try:
        table = collect(sheet, header)
    except Refused:
        if format is None:
            raise NotData(_unrecognised(sheet.origin, header, options)) from None
        raise
    try:
        reading = _read_table(table, options)
    except Question as question:
        trial = partial(_read_table, table)
        question.answers = working_answers(question.answers, options, trial, table.cells.size)
        raise
    return replace(
        reading,
        understood=sheet.origin.understood + reading.understood,
        ends_mid_line=sheet.origin.ends_mid_line,
    )


def _read_table(whole: Table, options: ReadOptions) -> Reading:
    options = with_named_counts(options)
    is_private = options.counts == "rows" or is_about_persons(whole.header)
    whole = replace(whole, origin=replace(whole.origin, is_private=is_private))
    table, options = shaped(whole, options)
    format = find_format(table.header, options)
    if format is None:
        cause = _unrecognised(table.origin, table.header, options)
        raise NotData(cause, mapping_answers(table, options))
    reading = format.read(table, options)
    return replace(reading, filtered=reading.filtered + len(whole) - len(table))


def _unrecognised(origin: Provenance, header: Header, options: ReadOptions) -> str:
    lacking, role = ("counts", "cases") if day_columns(header, options).parts else ("dates", "date")
    as_list = "" if options.counts == "rows" else " If each row is one case, use --counts rows."
    cause = missing_mapping(header, options, (r for r in options.map if r != "stratum")) or (
        f"no column of {lacking} is recognised among {header.listed()}. Name it with "
        f"{map_advice(role)}; the main roles are date, region, parent, cases and deaths.{as_list}"
    )
    return f"{origin.at(header.line) if header.line else origin.name}: {cause}"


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
