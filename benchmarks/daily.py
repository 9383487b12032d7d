"""All of India: the first run, one more day, nothing new, and readers during a refit."""

import statistics
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import numpy as np
import pandas as pd
import psycopg
from sqlalchemy import text

from benchmarks.harness import INDIA, report, scratch_home, wavecast
from jobs.options.sources import Source
from service.home import Home
from service.http.server import serving
from service.template import settings_text
from store.database.urls import url_text

READERS = 20
# Each reader waits this long between requests, as a busy dashboard would.
PAUSE_SECONDS = 0.25
QUERIES = (
    "SELECT * FROM latest_forecast WHERE region = 'Kerala'",
    "SELECT * FROM latest_fits WHERE region = 'Pune'",
    "SELECT * FROM waves WHERE level = 'state'",
    "SELECT * FROM alerts",
)
ROUTES = ("forecasts/latest?region=Kerala", "fits?region=Pune", "regions?level=state", "alerts")


def write_india(folder: Path, days_left_out: int) -> None:
    """Each dated file without its own last days, so that one more day changes every one."""
    folder.mkdir(exist_ok=True)
    for path in INDIA.iterdir():
        rows = pd.read_csv(path, dtype=str)
        for column in {"date", "Date", "Updated On"} & set(rows):
            days = pd.to_datetime(rows[column], dayfirst=column == "Updated On")
            last = days[rows.iloc[:, -1].notna() | rows.iloc[:, 3].notna()].max()
            rows = rows[days <= last - pd.Timedelta(days=days_left_out)]
        rows.to_csv(folder / path.name, index=False)


def database_megabytes(home: Home) -> float:
    with home.engine.connect() as connection:
        return float(connection.scalar(text("SELECT pg_database_size(current_database())"))) / 2**20


def read_during(home: Home, work: Callable[[], object]) -> None:
    over = threading.Event()
    seconds: dict[str, list[float]] = {"views": [], "API": []}
    errors: list[Exception] = []

    def poll(kind: str, ask: Callable[[int], object], turn: int) -> None:
        while not over.wait(PAUSE_SECONDS):
            started, turn = time.perf_counter(), turn + 1
            try:
                ask(turn % len(QUERIES))
            except (psycopg.Error, httpx.HTTPError) as error:
                errors.append(error)
            seconds[kind].append(time.perf_counter() - started)

    def read(number: int) -> None:
        if number % 2:
            with httpx.Client(base_url=f"{url}/api/", trust_env=False, timeout=60) as client:
                poll("API", lambda n: client.get(ROUTES[n]).raise_for_status(), number // 2)
        else:
            with psycopg.connect(url_text(home.reader_url), autocommit=True) as connection:
                # A reader that had to wait for any lock would fail at once, and be counted.
                connection.execute("SET lock_timeout = '1ms'")
                poll("views", lambda n: connection.execute(QUERIES[n]).fetchall(), number // 2)

    with serving(home, port=0) as url, ThreadPoolExecutor(READERS) as threads:
        readers = [threads.submit(read, number) for number in range(READERS)]
        try:
            work()
        finally:
            over.set()
    for reader in readers:
        reader.result()
    figure = f"{len(errors)} errors or waits for a lock"
    report(f"{READERS} readers during a refit", figure, "none", not errors)
    for kind, taken in seconds.items():
        p50, p99 = 1000 * np.percentile(taken, [50, 99])
        report(f"  {kind}", f"p50 {p50:.0f} ms, p99 {p99:.0f} ms, {len(taken)} requests")


def main() -> None:
    # The preset's scenarios are part of "every model"; its URLs are not to be called.
    settings = settings_text({}, [Source(location="data")], "india")
    with scratch_home(settings) as home:
        write_india(home.folder / "data", 2)
        first, size = wavecast(home, "run"), database_megabytes(home)
        report("The first run", f"{first.seconds:.0f} s", "about 120 s", first.seconds < 135)
        report("  memory", f"{first.megabytes:.0f} MB", "under 2 GB", first.megabytes < 2000)
        write_india(home.folder / "data", 1)
        for what, share, seconds in (("One more day", 3, 15), ("Nothing new", 15, 3)):
            taken = wavecast(home, "run").seconds
            figure = f"{taken:.1f} s, 1/{first.seconds / taken:.1f} of the first"
            holds = taken <= first.seconds / share or taken < seconds
            report(what, figure, f"1/{share}, or under {seconds} s", holds)
        report("The database", f"{size:.0f} MB, and {database_megabytes(home) - size:.0f} MB a day")
        report("The report", f"{wavecast(home, 'report').seconds:.0f} s")
        write_india(home.folder / "data", 0)
        read_during(home, lambda: wavecast(home, "run"))
        taken = statistics.median(wavecast(home, "--help").seconds for _ in range(7))
        report("wavecast --help", f"{taken:.2f} s", "under 0.3 s", taken < 0.3)


if __name__ == "__main__":
    main()
