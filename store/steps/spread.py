"""Read one window's analysis."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Row, select, text

from store.tables.spread import spread_windows

_REGIONS = text("""
    SELECT m.rank, r.region_id, r.region, r.parent, m.score, m.lead_days, m.trust, m.trusted_rank,
        m.cases, m.days_to_percent[1] AS t_10_days, m.days_to_percent[5] AS t_50_days,
        m.latitude, m.longitude
    FROM store.spread_members m
    JOIN store.regions r ON r.region_id = m.member_id
    WHERE m.result_id = :result_id
    ORDER BY m.rank, m.position
""")


@dataclass(frozen=True)
class Report:
    window: Row[Any]
    regions: pd.DataFrame
    """The leading region first."""


def read_report(connection: Connection, result_id: int) -> Report:
    window = select(spread_windows).where(spread_windows.c.result_id == result_id)
    regions = connection.execute(_REGIONS, {"result_id": result_id})
    # As objects, so that a missing rank does not turn the others into floats.
    frame = pd.DataFrame(regions.all(), columns=list(regions.keys()), dtype=object)
    return Report(connection.execute(window).one(), frame)
