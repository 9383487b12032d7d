"""Feed India's states to one `wavecast serve`, a release a day, and watch what it uses."""

import argparse
import re
import time
from dataclasses import dataclass
from functools import partial

import httpx
import numpy as np
import pandas as pd
import psutil
from sqlalchemy import text

from benchmarks.harness import INDIA, report, scratch_home
from benchmarks.local_site import local_site
from benchmarks.processes import ask, published, running_service, wait_for
from service.home import Home

# From the lull before the second wave, so that 90 days take in its rise and its peak.
FIRST_RELEASE = "2021-02-20"
SETTINGS = """
sources = [{{ location = "{url}/states.csv", archive = true }}]
schedule = {{ interval_seconds = 2 }}
notify = {{ webhook = "{url}/hook", check_seconds = 5 }}
"""
# Python's allocator holds on to a little of what it frees.
MEMORY_SLACK = 1.05


@dataclass(frozen=True)
class Use:
    seconds: float
    memory_mb: float
    open_files: int
    connections: int
    database_mb: float


def measure(home: Home, service: psutil.Process, seconds: float) -> Use:
    query = """
        SELECT count(*) - 1, pg_database_size(current_database()) FROM pg_stat_activity
        WHERE starts_with(application_name, 'wavecast')
    """
    with home.engine.connect() as connection:
        connections, size = connection.execute(text(query)).one()
    return Use(seconds, service.memory_info().rss / 1e6, service.num_fds(), connections, size / 1e6)


def replay(days: int) -> None:
    states = pd.read_csv(INDIA / "states.csv", dtype=str)
    dates = [f"{day:%Y-%m-%d}" for day in pd.date_range(FIRST_RELEASE, periods=days)]
    uses = []
    with local_site() as site, scratch_home(SETTINGS.format(url=site.url)) as home:

        def publish(day: str) -> None:
            site.files["/states.csv"] = states[states["Date"] <= day].to_csv(index=False).encode()

        publish(dates[0])
        log = home.folder / "serve.log"
        with running_service(home.folder, "--port", "0") as service:
            found = wait_for(lambda: re.search(r"dashboard is at (\S+)/", log.read_text()))
            assert found is not None
            for number, day in enumerate(dates, 1):
                publish(day)
                began = time.monotonic()
                wait_for(partial(published, home, number))
                seconds = time.monotonic() - began
                for path in ("/", "/metrics"):
                    httpx.get(found[1] + path, timeout=60).raise_for_status()
                uses.append(measure(home, psutil.Process(service.pid), seconds))
            outcome = ask(
                home,
                "SELECT (SELECT count(*) FROM runs WHERE status IN ('failed', 'interrupted')"
                " OR results_failed > 0), (SELECT max(origin_date)::text FROM latest_forecast)",
            )
    assert outcome is not None
    figure = f"{outcome[0]} runs with failures, forecasts from {outcome[1]}"
    report(f"{days} releases", figure, f"none, {dates[-1]}", outcome == (0, dates[-1]))
    report("Webhook events", str(len(site.events())))
    report_growth(pd.DataFrame(uses))


def report_growth(uses: pd.DataFrame) -> None:
    """The first third fills pools and caches, so the second is compared with the last."""
    third = len(uses) // 3
    middle, last = uses[third : 2 * third].max(), uses[2 * third :].max()
    # A run that is under way at the moment of counting has two connections and a pipe.
    for what, column, limit in (
        ("Memory of the service, MB", "memory_mb", middle["memory_mb"] * MEMORY_SLACK),
        ("Connections", "connections", middle["connections"] + 2),
        ("Open files", "open_files", middle["open_files"] + 2),
    ):
        figure = f"{middle[column]:.0f} in the middle third, {last[column]:.0f} in the last"
        report(what, figure, "no growth", last[column] <= limit)
    report("From release to forecast", f"{uses['seconds'].median():.1f} s at the median")
    report("Database growth", f"{np.diff(uses['database_mb']).mean():.2f} MB a day")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=90)
    replay(parser.parse_args().days)
