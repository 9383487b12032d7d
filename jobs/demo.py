"""Write a simulated outbreak as the files that a health department would have."""

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from jobs.ingest.reader.reading import MOBILITY_METRICS
from jobs.options.sources import Source
from models.simulation import SimulatedOutbreak, report_late, simulate

REGIONS = (
    "Aldermoor", "Brackenfield", "Coldharbour", "Dunmarsh",
    "Eastwick", "Fernhollow", "Greyhaven", "Highcombe",
)  # fmt: skip
DAYS = 420
# How strongly each kind of place follows people's caution. Time at home moves the other way.
MOBILITY_RESPONSE = dict(zip(MOBILITY_METRICS, (1.0, 0.5, 0.8, 1.1, 0.7, -0.3), strict=True))
# The counts come out once a week. These are late by so many days on average, and the rest not.
RELEASES = 13
MEAN_DELAY_DAYS = {"cases": 2.5, "admissions": 5.0}


def write_outbreak(
    folder: Path, last_day: date, names: Sequence[str] = REGIONS, days: int = DAYS
) -> list[Source]:
    """The files as sources. Each release of the counts adds late reports to those before it."""
    dates = pd.date_range(end=last_day, periods=days)
    outbreak = simulate(len(names), days, dates[0].weekday())
    keys = {"date": np.tile(dates, len(names)), "region": np.repeat(names, days)}

    def table(**columns: np.ndarray) -> pd.DataFrame:
        whole = {name: np.rint(values).astype(int).ravel() for name, values in columns.items()}
        return pd.DataFrame(keys | whole)

    releases = _releases(outbreak, dates, names)
    is_last = releases["released"] == dates[-1]
    doses = table(
        total_first_doses=outbreak.first_doses,
        total_second_doses=outbreak.second_doses,
        sites=outbreak.sites,
    )
    facts = ("population", "area_km2", "latitude", "longitude")
    mobility = {name: share * outbreak.mobility_pct for name, share in MOBILITY_RESPONSE.items()}
    files = {
        "regions": pd.DataFrame({"region": names} | {each: vars(outbreak)[each] for each in facts}),
        "cases_earlier": releases[~is_last],
        "cases": releases[is_last],
        "doses": doses[doses["total_first_doses"] > 0],
        "mobility": table(**mobility),
    }
    folder.mkdir(parents=True, exist_ok=True)
    sources = []
    for name, rows in files.items():
        rows.to_csv(path := folder / f"{name}.csv", index=False)
        released = last_day - timedelta(weeks=name == "cases_earlier")
        source = f"simulated {name.removesuffix('_earlier')}"
        sources.append(Source(location=str(path), name=source, released=released, archive=True))
    return sources


def _releases(
    outbreak: SimulatedOutbreak, dates: pd.DatetimeIndex, names: Sequence[str]
) -> pd.DataFrame:
    """The first and the last release are whole. Those between hold new and changed rows."""
    last_days = range(len(dates) - 1, -1, -7)[:RELEASES][::-1]
    late = {
        count: report_late(vars(outbreak)[count], mean_days, last_days)
        for count, mean_days in MEAN_DELAY_DAYS.items()
    }
    tables = []
    for number, last in enumerate(last_days):
        counts = {
            "total_cases": late["cases"][number],
            "new_admissions": np.diff(late["admissions"][number], prepend=0),
            "total_deaths": outbreak.deaths[:, : last + 1],
            "total_recovered": outbreak.recovered[:, : last + 1],
        }
        keys = {
            "date": np.tile(dates[: last + 1], len(names)),
            "region": np.repeat(names, last + 1),
        }
        columns = {name: each.astype(int).ravel() for name, each in counts.items()}
        tables.append(pd.DataFrame({"released": dates[last], **keys, **columns}))
    earlier = pd.concat(tables[:-1])
    return pd.concat([earlier.drop_duplicates(earlier.columns[1:]), tables[-1]], ignore_index=True)
