"""Spread and alerts: the published figures, a day-by-day replay, and time and memory.

`python -m benchmarks.spread [india] [replay] [scale]` runs those parts, or all of them.
"""

import logging
import os
import subprocess
import sys
import time
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import text
from threadpoolctl import threadpool_limits

from benchmarks.harness import INDIA, command, report, scratch_home, wavecast
from jobs.options import Options
from jobs.outbreak.snapshot import load_snapshot
from jobs.runs.run import open_run
from jobs.steps import alerts, spread
from jobs.steps.spread.study import Studies, Window
from models.spread.epicentres import TRUSTED, find_leads
from models.spread.neighbours import linked_neighbours
from models.spread.transmission import fit_transmission
from service.home import Home
from tests.models.spread.network import START, simulate

ONE_CORE = {"compute": {"cores": 1}}
PAPERS_PENALTIES = {"spread": {"smoothness": 1e-6, "import_penalty": 1e-6}}
FIRST_WAVE = date(2020, 5, 1), date(2020, 9, 15)
FIRST_EMERGENCE = date(2020, 5, 1), date(2020, 7, 31)
SECOND_WAVE = date(2021, 3, 1), date(2021, 5, 8)
BOTH_WAVES = date(2020, 5, 1), date(2021, 5, 8)


def india() -> None:
    with scratch_home() as home:
        wavecast(home, "ingest", INDIA)
        daily_steps(home)
        speed(home)
        epicentres(home)
        trust(home)
        rates(home, "the paper's penalties", PAPERS_PENALTIES)
        rates(home, "validated penalties", {})


def daily_steps(home: Home) -> None:
    with open_run(home.engine, "run", Options(**ONE_CORE)) as run:
        for region in run.snapshot.with_cases():
            run.outbreak.repaired(region.id)  # an earlier step's work in a real run
        started, cpu = time.perf_counter(), time.process_time()
        spread.update(run)
        alerts.update(run)
        seconds, cpu = time.perf_counter() - started, time.process_time() - cpu
    figure = f"{seconds:.1f} s ({cpu:.1f} s of CPU outside PostgreSQL)"
    report("India's districts, every window and the alerts", figure, "under 10 s", seconds < 10)


def analysed(home: Home, window: tuple[date, date], view: str, **settings: Any) -> pd.DataFrame:
    with open_run(home.engine, "spread", Options(**ONE_CORE, **settings)) as run:
        spread.analyse_window(run, *window)
    rows = text(f"SELECT * FROM analytics.{view} WHERE (window_start, window_end) = (:a, :b)")
    with home.engine.connect() as connection:
        return pd.read_sql(rows, connection, params={"a": window[0], "b": window[1]})


def speed(home: Home) -> None:
    for window, expected in ((FIRST_WAVE, (72, 110)), (SECOND_WAVE, (41, 56))):
        found = analysed(home, window, "spread_windows").iloc[0]
        medians = found.median_t_10_days, found.median_t_50_days
        report(
            f"Median T_10% and T_50% from {window[0]}, {found.regions_analysed} districts",
            "{:g} and {:g} days".format(*medians),
            "within 3 of {} and {}".format(*expected),
            np.allclose(medians, expected, rtol=0, atol=3),
        )


def epicentres(home: Home) -> None:
    first = analysed(home, FIRST_EMERGENCE, "epicentres").set_index("region")
    ranks = first["rank"][["Delhi", "Mumbai", "Chennai"]]
    report("First wave's ranks", str(ranks.to_dict()), "top 20", ranks.max() <= 20)
    report("Their trust", str(first["trust"][[*ranks.index, "Mahe", "Kargil"]].round(3).to_dict()))
    report("Leading trusted districts", ", ".join(first.nsmallest(5, "trusted_rank").index))
    second = analysed(home, SECOND_WAVE, "epicentres").nsmallest(20, "rank")
    count = (second["parent"] == "Maharashtra").sum()
    report("Second wave's top 20 in Maharashtra", str(count), "at least 8", count >= 8)


def trust(home: Home) -> None:
    """Odd and even days are two looks at one outbreak; a sound score is the same in both."""
    with home.engine.connect() as connection:
        study = Studies(load_snapshot(connection), Options().spread).of(Window(*FIRST_EMERGENCE))
    assert study is not None
    new = pd.DataFrame(study.panel.new)

    def leads(daily: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(map(vars, find_leads(daily.to_numpy(), len(new)))).set_index("region")

    odd, even = (
        leads(new.iloc[:, first::2].reindex_like(new).interpolate(axis=1, limit_direction="both"))
        for first in (0, 1)
    )
    gaps = (odd["lead_days"] - even["lead_days"]).abs()
    is_trusted = leads(new)["trust"] >= TRUSTED
    for trusted, gap in gaps.groupby(is_trusted).median().items():
        report(f"Median gap of lead_days, odd against even days, trusted={trusted}", f"{gap:.1f}")


def rates(home: Home, name: str, settings: dict[str, Any]) -> None:
    found = analysed(home, BOTH_WAVES, "transmission_rates", **settings)
    medians = found.groupby("block_start")[["error_per_million", "beta_ext"]].median()
    highest = medians.groupby(medians.index >= SECOND_WAVE[0]).max()
    report(f"With {name}", f"lambda {found.smoothness[0]:g}, rho {found.import_penalty[0]:g}")
    for column in highest:
        report(f"  highest median {column}", "{:.3g}, then {:.3g}".format(*highest[column]))
    shares = found.filter(like="imported_share").astype(float).dropna(axis=1, how="all").median()
    report("  medians", str(shares.round(3).to_dict()))


def replay() -> None:
    # Each day would warn that the one release is cut by date.
    logging.getLogger("jobs.outbreak.snapshot").setLevel(logging.ERROR)
    days = pd.date_range("2020-11-01", "2021-03-07").date
    for level in ("states.csv", "districts.csv.gz"):
        with scratch_home() as home:
            wavecast(home, "ingest", INDIA / level)
            for day in days:
                with open_run(home.engine, "run", Options(**ONE_CORE), day) as run:
                    alerts.update(run)
            first = wavecast(
                home,
                "sql",
                "SELECT min(as_of) FROM alert_history WHERE is_active AND region = 'India'",
                "--format=csv",
            ).output.split()[-1]
        holds = "2021-02-01" <= first <= "2021-03-07"
        report(f"First national alert from {level}", first, "2021-02-01 to 2021-03-07", holds)


def scale() -> None:
    network = simulate(seed=1)
    fit = fit_transmission(
        network.panel(), network.population, linked_neighbours(network.pairs, 16)
    )
    for name in ("beta_int", "beta_ext"):
        error = np.nanmedian(abs(getattr(fit, name) / getattr(network, name)[:, None] - 1))
        report(f"Simulated network of 16, median error of {name}", f"{error:.1%}")
    for side, limit_gb in ((26, 2), (55, 2), (84, 8)):
        with scratch_home() as home:
            load_grid(home, side)
            arguments = command(home, "spread", "--from", START, "--to", "2022-12-31")
            process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
        gb = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
        figure = f"{usage.ru_utime + usage.ru_stime:.1f} s of CPU, {gb:.2f} GB"
        what = f"`wavecast spread` on a year of {side**2:,} simulated regions"
        report(what, figure, f"under {limit_gb} GB", status == 0 and gb < limit_gb)


def load_grid(home: Home, side: int) -> None:
    network = simulate(side, days=365, source=side * (side + 1) // 2, seed=1)
    names = pd.Index([f"Cell {number}" for number in range(side**2)], name="region")
    days = pd.date_range(START, periods=365, name="date")
    totals = pd.DataFrame(network.totals.T.astype(int), days, names)
    totals.melt(value_name="total_cases", ignore_index=False).to_csv(home.folder / "cases.csv")
    rows, columns = np.divmod(np.arange(side**2), side)
    facts = {"population": network.population, "latitude": rows / 10, "longitude": columns / 10}
    pd.DataFrame(facts, names).to_csv(home.folder / "regions.csv")
    wavecast(home, "ingest", home.folder / "cases.csv", home.folder / "regions.csv")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (india, replay, scale)}
    with threadpool_limits(1):
        for name in sys.argv[1:] or parts:
            parts[name]()
