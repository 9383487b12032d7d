"""Keep a file in step with what its source already holds."""

from dataclasses import replace

from sqlalchemy import Connection

from jobs.ingest.reader.reading import Reading
from store.ingest import observations


def continued(connection: Connection, reading: Reading, source_id: int) -> Reading:
    """A lone count continues the series that its source holds as cases."""
    table = reading.observations
    if table is None or not any(measure.stands_for_cases for measure in table.measures):
        return reading
    stored = {key.metric for key in observations.series_ids(connection, source_id)}
    if "cases" not in stored or stored & {measure.metric for measure in table.measures}:
        return reading
    measures = (replace(m, metric="cases") if m.stands_for_cases else m for m in table.measures)
    return replace(reading, observations=replace(table, measures=tuple(measures)))
