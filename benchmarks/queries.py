"""How long analysts' queries take on India: one date beside one region, and the planner's."""

import argparse
import re
import time
from contextlib import ExitStack
from pathlib import Path

from benchmarks.harness import INDIA, report, scratch_home, wavecast
from service.home import Home, open_home
from store.database import reader

TRIES = 9
MOST_TIMES = 5
REGION, DAY = "region = 'Kerala'", "'2021-05-01'"
DATES = {"daily": ["date"], "counts": ["end_date", "start_date"]}
PAGE = Path(__file__).resolve().parents[1] / "docs" / "sql.md"
# The page's regions are the demo's. The group becomes the largest state's 75 districts.
IN_INDIA = {
    "region IN ('Eastwick', 'Dunmarsh')": "parent = 'Uttar Pradesh'",
    "region = 'Eastwick'": REGION,
}
SETTINGS = "[thresholds.named.surge]\nper_100k = 50\n"


def seconds(home: Home, query: str) -> float:
    """The quickest of several tries, as the read-only role, with the rows fetched."""
    times = []
    for _ in range(TRIES):
        started = time.perf_counter()
        if not reader.ask(home.reader_engine, query).rows:
            raise SystemExit(f"No rows: {query}")
        times.append(time.perf_counter() - started)
    return min(times)


def dates_beside_regions(home: Home) -> None:
    for view, columns in DATES.items():
        region = seconds(home, f"SELECT * FROM {view} WHERE {REGION}")
        for column in columns:
            one_date = seconds(home, f"SELECT * FROM {view} WHERE {column} = {DAY}")
            times = one_date / region
            figure = (
                f"{1000 * one_date:.0f} ms, {times:.1f} times a region's {1000 * region:.0f} ms"
            )
            report(f"{view} on one {column}", figure, f"{MOST_TIMES} times", times <= MOST_TIMES)


def planning(home: Home) -> None:
    section = PAGE.read_text("utf-8").partition("\n## Planning")[2].partition("\n## ")[0]
    for title, query in re.findall(r"^### ([^\n]+)\n.*?```sql\n(.*?)```", section, re.S | re.M):
        for demo, india in IN_INDIA.items():
            query = query.replace(demo, india)
        took = seconds(home, query)
        report(title, f"{1000 * took:.0f} ms", "1 s", took < 1)


def prepare(home: Home) -> None:
    """Two runs, so that forecasts have changed, and the track record."""
    states = (INDIA / "states.csv").read_text().splitlines()
    last_day = max(line[:10] for line in states[1:])
    earlier = home.folder / "states.csv"
    earlier.write_text("\n".join(line for line in states if not line.startswith(last_day)))
    wavecast(home, "run", earlier)
    wavecast(home, "run", INDIA)
    wavecast(home, "backfill")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--home", type=Path, help="a home made as `prepare` does, to save the runs")
    given = parser.parse_args().home
    with ExitStack() as stack:
        home = stack.enter_context(open_home(given) if given else scratch_home(SETTINGS))
        if not given:
            prepare(home)
        dates_beside_regions(home)
        planning(home)


if __name__ == "__main__":
    main()
