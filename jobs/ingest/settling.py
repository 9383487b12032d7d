"""Read an arrival, and settle what it leaves open by its source's earlier files."""

import numpy as np
from sqlalchemy import Connection

from jobs.ingest import arrivals
from jobs.ingest.arrivals import Arrival
from jobs.ingest.continuity import continued, usual_answer
from jobs.ingest.reader.questions import Unsettled
from jobs.ingest.reader.reading import Reading
from jobs.ingest.release import today
from jobs.ingest.rows import TIME_ZONE_DAYS
from jobs.options.sources import ReadOptions


def read_arrival(arrival: Arrival, options: ReadOptions) -> list[Reading]:
    # The readers are slow to import, and a run with nothing new needs none of them.
    from jobs.ingest.reader.read import read_file

    return sorted(read_file(arrival.path, options, arrival.name), key=last_day_of)


def any_reading(arrival: Arrival, options: ReadOptions, doubt: Unsettled) -> list[Reading]:
    options = doubt.answers[0].given(options)
    try:
        return read_arrival(arrival, options)
    except Unsettled as further:
        # Another table of the same archive leaves something else open.
        if not further.answers or further.answers[0].given(options) == options:
            raise
        return any_reading(arrival, options, further)


def read_like_its_source(
    connection: Connection, arrival: Arrival, readings: list[Reading], doubt: Unsettled
) -> list[Reading]:
    """A file of a day or two has the counts and the weeks that its source's earlier files had."""
    options = arrivals.read_options(arrival.source)
    sources = [continued(connection, each, arrival.source.name).source for each in readings]
    while True:
        answers = (usual_answer(connection, source, doubt.own_answers) for source in sources)
        answer = next(filter(None, answers), None)
        if answer is None or answer.given(options) == options:
            raise doubt
        options = answer.given(options)
        try:
            return read_arrival(arrival, options)
        except Unsettled as further:
            doubt = further


def last_day_of(reading: Reading) -> np.datetime64:
    """Its last day with data, leaving out dates that are slips into the future."""
    first = np.datetime64("0001-01-01")
    table = reading.observations
    if table is None:
        return first
    days = table.day if table.released is None else table.released
    past = days[days <= np.datetime64(today()) + TIME_ZONE_DAYS]
    return past.max() if past.size else first
