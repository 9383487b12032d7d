"""Read a loaded file again with a changed reader, and store what that corrects.

A correction is a release of its own with the original's date, since the publisher revised nothing.
It only appends, so the first reading stays on record.
"""

import logging
from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import Connection
from sqlalchemy.exc import DataError

from jobs.errors import Refused
from jobs.ingest.arrivals import Arrival
from jobs.ingest.reader.reading import Reading
from jobs.ingest.release import Loaded, store_release
from store.database.code import code_version
from store.ingest import readings as record
from store.ingest.readings import EarlierReading

log = logging.getLogger(__name__)


def reader_version() -> str:
    return code_version("jobs.ingest.reader.read", "jobs.ingest.release")


def is_due(connection: Connection, digest: str | None) -> bool:
    return bool(digest and record.outdated(connection, digest, reader_version()))


def correct(
    connection: Connection, arrival: Arrival, readings: Sequence[Reading], run_id: int | None
) -> tuple[Loaded, ...]:
    """Either way the file then counts as read by this reader."""
    corrections = []
    for earlier in record.outdated(connection, arrival.digest, reader_version()):
        for reading in [r for r in readings if len(readings) == 1 or r.name == earlier.name]:
            try:
                with connection.begin_nested() as attempt:
                    if loaded := _correction(connection, arrival, reading, earlier, run_id):
                        corrections.append(loaded)
                    else:
                        attempt.rollback()
            except (Refused, DataError) as refusal:
                keep_as_read(arrival, refusal)
        record.note(connection, earlier.release_id, reader_version())
    return tuple(corrections)


def keep_as_read(arrival: Arrival, cause: Exception) -> None:
    log.warning(
        "%s stays as it was first read, though this version reads it otherwise. To read it anew, "
        "retract its release and ingest it. %s",
        arrival.name,
        getattr(cause, "orig", cause),
    )


def _correction(
    connection: Connection,
    arrival: Arrival,
    reading: Reading,
    earlier: EarlierReading,
    run_id: int | None,
) -> Loaded | None:
    table, source = reading.observations, arrival.source
    if table is not None and (table.are_reports or table.is_list) and not earlier.is_newest:
        return None  # A newer copy has taken its place.
    if table is None or table.released is None:
        source = source.model_copy(update={"released": earlier.released})
    # Pins may have been lifted since, and links and borders replace one another as a whole.
    reading = replace(reading, source=earlier.source, links=(), pins=(), borders=())
    later = record.later_releases(connection, earlier.release_id)
    # The guard is against bad files, and this one has passed it.
    loaded = store_release(connection, reading, replace(arrival, source=source), run_id, True)
    old, new = earlier.release_id, loaded.release_id
    if table is not None and record.strands_values(
        connection, old, new, table.day.min().item(), table.day.max().item()
    ):
        raise Refused("Its regions, counts or dates come out differently.")
    if not record.keep_differences(connection, old, new):
        return None
    record.take_turn(connection, old, new, later)
    record.note(connection, new, reader_version(), corrects=old)
    log.info("%s is read differently by this version, which corrects release %d", reading.name, old)
    return loaded
