"""Write a simulated outbreak as the files that a health department would have."""

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from jobs.ingest.reader.reading import MOBILITY_METRICS
from jobs.options.sources import Source
from models.simulation import simulate

REGIONS = (
    "Aldermoor", "Brackenfield", "Coldharbour", "Dunmarsh",
    "Eastwick", "Fernhollow", "Greyhaven", "Highcombe",
)  # fmt: skip
DAYS = 420
# How strongly each kind of place follows people's caution. Time at home moves the other way.
MOBILITY_RESPONSE = dict(zip(MOBILITY_METRICS, (1.0, 0.5, 0.8, 1.1, 0.7, -0.3), strict=True))
# The earlier release is a week old, and lacks the late reports for its last days.
EARLIER_DAYS = 7
LATE_DAYS = 3
LATE_SHARE = 0.2


def write_outbreak(
    folder: Path, last_day: date, names: Sequence[str] = REGIONS, days: int = DAYS
) -> list[Source]:
    """The files as sources. The later release of the cases revises the earlier one."""
    dates = pd.date_range(end=last_day, periods=days)
    outbreak = simulate(len(names), days, dates[0].weekday())
    keys = {"date": np.tile(dates, len(names)), "region": np.repeat(names, days)}

    def table(**columns: np.ndarray) -> pd.DataFrame:
        whole = {name: np.rint(values).astype(int).ravel() for name, values in columns.items()}
        return pd.DataFrame(keys | whole)

    outcomes = {"total_deaths": outbreak.deaths, "total_recovered": outbreak.recovered}
    incomplete = outbreak.cases.copy()
    settled = -EARLIER_DAYS - LATE_DAYS
    incomplete[:, settled:] -= LATE_SHARE * (incomplete[:, settled:] - incomplete[:, [settled - 1]])
    earlier_day = last_day - timedelta(days=EARLIER_DAYS)
    earlier = table(total_cases=incomplete, **outcomes)
    doses = table(
        total_first_doses=outbreak.first_doses,
        total_second_doses=outbreak.second_doses,
        sites=outbreak.sites,
    )
    facts = ("population", "area_km2", "latitude", "longitude")
    mobility = {name: share * outbreak.mobility_pct for name, share in MOBILITY_RESPONSE.items()}
    files = {
        "regions": pd.DataFrame({"region": names} | {each: vars(outbreak)[each] for each in facts}),
        "cases_earlier": earlier[earlier["date"] <= pd.Timestamp(earlier_day)],
        "cases": table(total_cases=outbreak.cases, **outcomes),
        "doses": doses[doses["total_first_doses"] > 0],
        "mobility": table(**mobility),
    }
    folder.mkdir(parents=True, exist_ok=True)
    sources = []
    for name, rows in files.items():
        rows.to_csv(path := folder / f"{name}.csv", index=False)
        released = earlier_day if name == "cases_earlier" else last_day
        source = f"simulated {name.removesuffix('_earlier')}"
        sources.append(Source(location=str(path), name=source, released=released, archive=True))
    return sources
