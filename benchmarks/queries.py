"""How long analysts' queries take on India: one date beside one region."""

import argparse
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--home", type=Path, help="a home that has run on India, to save the run")
    given = parser.parse_args().home
    with ExitStack() as stack:
        home = stack.enter_context(open_home(given) if given else scratch_home())
        if not given:
            wavecast(home, "run", INDIA)
        dates_beside_regions(home)


if __name__ == "__main__":
    main()
