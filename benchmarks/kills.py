"""Kill the service and PostgreSQL at random moments, and compare with a service left in peace.

Both get the same releases of a simulated outbreak. A reader polls the disturbed one throughout,
and every state of the results that it sees must be one that the undisturbed service published.
"""

import argparse
import random
import threading
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from itertools import cycle, islice

import numpy as np
import psutil

from benchmarks.harness import report, scratch_home
from benchmarks.local_site import Site, local_site
from benchmarks.processes import ask, kill_postgres, published, running_service, wait_for
from service.home import Home

SEED = 7
KILLS_A_RELEASE = 3
FIRST_DAY, FIRST_DAYS = date(2021, 1, 1), 70
# "postgres" is all of its processes at once, and "postmaster" the first of them alone.
TARGETS = ("service", "postgres", "postmaster", "service", "run")
SETTINGS = """
sources = [{{ location = "{url}/cases.csv" }}]
schedule = {{ interval_seconds = 1 }}
"""
# One statement sees one moment. These views are filled early, midway and late in a run.
RESULTS = "SELECT " + ", ".join(
    f"""(SELECT md5(coalesce(string_agg(line, ',' ORDER BY line), '')) FROM (
        SELECT (to_jsonb(v) - 'run_id' - 'data_age_days')::text AS line
        FROM analytics.{view} v) lines)"""
    for view in ("waves", "latest_fits", "latest_forecast", "reproduction", "alerts")
)


@dataclass(frozen=True)
class Outcome:
    kills: Counter[str]
    interrupted_runs: int
    polls: int
    partial_states: int
    forecasts: int
    ends_the_same: bool


def release(regions: int, days: int) -> bytes:
    lines = ["date,region,total_cases"]
    for region in range(regions):
        expected = 3 + 400 * np.exp(-(((np.arange(days) - 60 - 3 * region) / 22) ** 2))
        totals = np.cumsum(np.random.default_rng([SEED, region]).poisson(expected))
        lines += [f"{FIRST_DAY + timedelta(n)},Town {region},{x}" for n, x in enumerate(totals)]
    return "\n".join([*lines, ""]).encode()


def undisturbed(site: Site, releases: Sequence[bytes]) -> tuple[list[object], float]:
    """The results before and after each release, and the usual time from download to result."""
    site.files["/cases.csv"] = releases[0]
    with scratch_home(SETTINGS.format(url=site.url)) as home:
        states: list[object] = [ask(home, RESULTS)]
        seconds = []
        with running_service(home.folder):
            for number, body in enumerate(releases, 1):
                site.files["/cases.csv"] = body
                wait_for(lambda: site.answers.count(("/cases.csv", 200)) == len(states))
                began = time.monotonic()
                wait_for(partial(published, home, number))
                seconds.append(time.monotonic() - began)
                states.append(ask(home, RESULTS))
    return states, float(np.median(seconds))


@contextmanager
def polling(home: Home) -> Iterator[Counter[object]]:
    seen: Counter[object] = Counter()
    over = threading.Event()

    def poll() -> None:
        while not over.wait(0.05):
            seen.update(filter(None, [ask(home, RESULTS)]))

    with ThreadPoolExecutor(1) as thread:
        reader = thread.submit(poll)
        try:
            yield seen
        finally:
            over.set()
            reader.result()


def strike(target: str, home: Home, service: psutil.Process) -> bool:
    """False if there is no such process just now."""
    if target in ("postgres", "postmaster"):
        assert home.server is not None
        return kill_postgres(home.server, with_children=target == "postgres")
    with suppress(psutil.NoSuchProcess):
        for process in [service] if target == "service" else service.children():
            if "-m" in process.cmdline():
                process.kill()
                return True
    return False


def fault_run(kills: int, regions: int, days: int = FIRST_DAYS) -> Outcome:
    chance, struck = random.Random(SEED), Counter[str]()
    order = list(islice(cycle(TARGETS), kills))
    plans = [order[done : done + KILLS_A_RELEASE] for done in range(0, kills, KILLS_A_RELEASE)]
    releases = [release(regions, days + number) for number in range(len(plans))]
    with local_site() as site:
        states, run_seconds = undisturbed(site, releases)
        site.files["/cases.csv"] = releases[0]
        with (
            scratch_home(SETTINGS.format(url=site.url)) as home,
            polling(home) as seen,
            ExitStack() as services,
        ):
            service = services.enter_context(running_service(home.folder))
            for number, (body, targets) in enumerate(zip(releases, plans, strict=True), 1):
                site.files["/cases.csv"] = body
                for target in targets:
                    # Timed from a run's start, so that few kills are spent on an idle service.
                    site.answers.clear()
                    wait_for(lambda: site.answers)
                    time.sleep(chance.uniform(0, run_seconds))
                    wait_for(partial(strike, target, home, psutil.Process(service.pid)))
                    struck[target] += 1
                    if target == "service":
                        service = services.enter_context(running_service(home.folder))
                wait_for(partial(published, home, number))
            last = ask(home, RESULTS)
            counts = ask(
                home,
                "SELECT (SELECT count(*) FROM runs WHERE status = 'interrupted'),"
                " (SELECT count(median) FROM latest_forecast)",
            )
    assert counts is not None
    return Outcome(
        struck, counts[0], seen.total(), len(seen.keys() - states), counts[1], last == states[-1]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--regions", type=int, default=12)
    done = fault_run(**vars(parser.parse_args()))
    report("Kills", ", ".join(f"{count} of {target}" for target, count in done.kills.items()))
    report("Runs marked interrupted", str(done.interrupted_runs))
    partial_states = f"{done.partial_states} in {done.polls:,} polls"
    report("Partial results seen", partial_states, "0", not done.partial_states)
    same = f"{done.forecasts} forecasts, {'the same' if done.ends_the_same else 'different'}"
    report("Beside the undisturbed service", same, "the same", done.ends_the_same)


if __name__ == "__main__":
    main()
