"""Loading against a bare COPY, and a file ten times as large as India's districts."""

import time
from pathlib import Path

import pandas as pd

from benchmarks.harness import INDIA, Timed, report, scratch_home, wavecast
from service.home import Home
from store.database.engine import driver
from store.tables import metadata

TIMES = 10


def bare_copy_seconds(loaded: Home) -> float:
    """The same rows into the same tables, from text files that need no parsing or comparing."""
    tables = [table for table in metadata.sorted_tables if table.name != "installation"]
    with loaded.engine.begin() as connection, driver(connection).cursor() as cursor:
        dumps = {}
        for table in tables:
            with cursor.copy(f"COPY {table.fullname} TO STDOUT".encode()) as copy:
                dumps[table.fullname] = b"".join(map(bytes, copy))
    with scratch_home() as empty:
        started = time.perf_counter()
        with empty.engine.begin() as connection, driver(connection).cursor() as cursor:
            for name, rows in dumps.items():
                with cursor.copy(f"COPY {name} FROM STDIN".encode()) as copy:
                    copy.write(rows)
        return time.perf_counter() - started


def load_districts(times: int) -> Timed:
    rows = pd.read_csv(INDIA / "districts.csv.gz", dtype=str)
    copies = [rows.assign(District=rows["District"] + f" {n}") for n in range(1, times)]
    with scratch_home() as home:
        path = Path(home.folder) / "districts.csv.gz"
        packing = {"method": "gzip", "compresslevel": 1}
        pd.concat([rows, *copies]).to_csv(path, index=False, compression=packing)
        return wavecast(home, "ingest", path)


def main() -> None:
    with scratch_home() as home:
        load = wavecast(home, "ingest", INDIA).seconds
        bare = bare_copy_seconds(home)
    figure = f"{load:.1f} s, {load / bare:.1f} times a bare COPY's {bare:.1f} s"
    report("Loading all of India", figure, "at most 3 times", load <= 3 * bare)
    small, large = load_districts(1), load_districts(TIMES)
    ratio = large.seconds / small.seconds
    figure = f"{large.seconds:.0f} s, {ratio:.1f} times its {small.seconds:.1f} s"
    report("Ten times the districts' file", figure, "at most 12 times", ratio <= 12)
    report("  memory", f"{large.megabytes:.0f} MB", "under 1.5 GB", large.megabytes < 1500)


if __name__ == "__main__":
    main()
