"""A line list of a million cases: 100 districts, two years, and reports up to 60 days late."""

from pathlib import Path

import numpy as np
import pandas as pd
from sqlalchemy import text

from benchmarks.harness import report, scratch_home, wavecast

ROWS = 1_000_000
FLAGS = ("--counts", "rows", "--map", "date=onset", "--map", "released=reported")


def write_list(path: Path) -> None:
    random = np.random.default_rng(0)
    onset = np.datetime64("2022-01-01") + random.integers(0, 730, ROWS)
    ids = pd.Series(np.arange(ROWS)).astype(str)
    columns = {
        "case_id": "C" + ids,
        "name": "Person " + ids,
        "age": random.integers(0, 100, ROWS),
        "district": "District " + pd.Series(random.integers(0, 100, ROWS)).astype(str),
        "onset": onset,
        "reported": onset + np.minimum(random.geometric(0.15, ROWS) - 1, 60),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def main() -> None:
    with scratch_home() as home:
        write_list(path := Path(home.folder) / "list.csv")
        load = wavecast(home, "ingest", path, *FLAGS)
        with home.engine.connect() as connection:
            query = "SELECT sum(value) FROM analytics.counts WHERE period = 'day'"
            cases = connection.scalar(text(query))
    report("A list of a million rows", f"{load.seconds:.1f} s", "under 30 s", load.seconds < 30)
    report("  memory", f"{load.megabytes:.0f} MB", "under 1 GB", load.megabytes < 1000)
    report("  cases stored", f"{cases:,.0f}", "all", cases == ROWS)


if __name__ == "__main__":
    main()
