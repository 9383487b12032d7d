"""One region's latest forecast after one run, and after a year of daily runs.

The first run is real. Each later one stores and publishes its forecasts again, a day later,
through the code that every run uses: the tables grow as they would, without a year of fitting.
"""

import statistics
import time
from datetime import date, timedelta

import psycopg

from benchmarks.harness import report, scratch_home, wavecast
from jobs.demo import write_outbreak
from jobs.runs.run import open_run
from jobs.runs.versions import Key, read_rows, refresh
from service.home import Home
from store.database.urls import url_text

REGIONS = 670
RUNS = 365
QUERY = "SELECT * FROM latest_forecast WHERE region = 'Region 7'"


def query_milliseconds(home: Home) -> float:
    taken = []
    with psycopg.connect(url_text(home.reader_url), prepare_threshold=None) as connection:
        for _ in range(300):
            started = time.perf_counter()
            assert len(connection.execute(QUERY).fetchall()) == 4
            taken.append(time.perf_counter() - started)
    return 1000 * statistics.median(taken)


def repeat_forecasts(home: Home) -> None:
    rows: dict[Key, dict[str, list[dict]]] = {}
    with open_run(home.engine, "run", home.settings) as run:
        for table, keys in (("forecasts", []), ("model_forecasts", ["region_id"])):
            for region_id, found in read_rows(run, "forecast", table).groupby("region_id"):
                own = found.drop(columns=["result_id", "label", *keys]).to_dict("records")
                rows.setdefault(Key(str(region_id)), {})[table] = own
    for number in range(1, RUNS):
        for tables in rows.values():
            tables["forecasts"][0]["origin_date"] += timedelta(days=1)
        with open_run(home.engine, "run", home.settings) as run:
            refresh(
                run, "forecast", {key: (key, number) for key in rows}, lambda task: rows[task[0]]
            )


def main() -> None:
    with scratch_home("[compute]\ncores = 1") as home:
        names = [f"Region {n}" for n in range(REGIONS)]
        write_outbreak(home.folder / "data", date(2022, 1, 1), names, days=120)
        wavecast(home, "run", home.folder / "data" / "cases.csv")
        first = query_milliseconds(home)
        repeat_forecasts(home)
        last = query_milliseconds(home)
    figure = f"{last:.2f} ms after {RUNS} runs, {first:.2f} ms after one"
    report("latest_forecast", figure, "under 10 ms, at most twice", last < min(10, 2 * first))


if __name__ == "__main__":
    main()
