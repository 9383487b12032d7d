"""Whether chances, expected counts and the intervals of sums come true, in backtests."""

import argparse
import pickle
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
from sqlalchemy import Connection, text

from benchmarks.harness import EUROPE, INDIA, SHARED, report, scratch_home, wavecast
from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region, load_snapshot
from jobs.steps.joint.wholes import add_up, find_wholes
from models.joint.paths import draw_ranks, past_counts, running_totals, sample_paths
from models.periods import Period
from models.quantiles import LEVELS, MEDIAN, mean_of
from models.series import Floats, Series
from models.truth import period_truth
from store.steps.joint import Published

INFLUENZA = SHARED / "data" / "contests" / "us-influenza"
# The files, the first origin and the last.
DATA = {
    "india": ([INDIA / "states.csv", INDIA / "regions.csv"], "2020-07-04", "2021-10-02"),
    "influenza": (
        [INFLUENZA / "releases.csv.gz", INFLUENZA / "regions.csv"],
        "2023-10-07",
        "2025-05-24",
    ),
    "europe": (
        [EUROPE / "case_releases.csv.gz", EUROPE / "regions.csv"],
        "2021-03-06",
        "2022-03-05",
    ),
}
EVERY_DAYS, WEEKS = 21, 4
GROUP_SIZE, GROUPS = 8, 20
# A bin with fewer forecasts can be 10 points off by chance alone.
FEWEST_IN_BIN = 100

_CHANCES = text("""
    SELECT store.chance_of_more(CAST(q AS bigint[]), count)
    FROM unnest(CAST(:quantiles AS text[]), CAST(:counts AS float8[])) AS given (q, count)
""")


@dataclass(frozen=True)
class Origin:
    """What was known and forecast on one day, and what followed, by region."""

    day: date
    regions: dict[str, Region]
    made: dict[str, Published]
    truths: dict[str, Series]
    last_counts: dict[str, float]
    chances: dict[str, Floats]
    outcomes: dict[str, Floats]


def origins(name: str, folder: Path) -> list[Origin]:
    backtest, gathered = folder / f"{name}.parquet", folder / f"{name}.pickle"
    if not gathered.exists():
        files, first, last = DATA[name]
        with scratch_home() as home:
            wavecast(home, "ingest", *files)
            if not backtest.exists():
                dates = "--from", first, "--to", last, "--every", EVERY_DAYS
                wavecast(home, "backtest", *dates, "--out", backtest)
            with home.engine.connect() as connection:
                found = list(_gather(connection, pd.read_parquet(backtest)))
        gathered.write_bytes(pickle.dumps([vars(each) for each in found]))
    return [Origin(**each) for each in pickle.loads(gathered.read_bytes())]


def _gather(connection: Connection, table: pd.DataFrame) -> Iterator[Origin]:
    latest, cut = load_snapshot(connection), set[str]()
    ids = {region.label: region.id for region in latest.with_cases()}
    final = {key: period_truth(it) for key in ids.values() if (it := latest.counts(key))}
    for day, rows in table.query("model_id == 'ensemble'").groupby("reference_date"):
        assert isinstance(day, date)
        known = Outbreak(load_snapshot(connection, day, cut), Options())
        ends = [Period.WEEK.end(day, week) for week in range(1, WEEKS + 1)]
        made = {
            key: Published(0, day, ends, its["value"].to_numpy().reshape(WEEKS, len(LEVELS)))
            for label, its in rows.groupby("location")
            if known.repaired(key := ids[str(label)]).new.end == day
        }
        last = {key: float(round(known.repaired(key).new.values[-7:].sum())) for key in made}
        arrays = [_array_text(row) for each in made.values() for row in each.quantiles]
        given = {"quantiles": arrays, "counts": np.repeat(list(last.values()), WEEKS).tolist()}
        chances = np.reshape(connection.scalars(_CHANCES, given).all(), (-1, WEEKS))
        if made:
            yield Origin(
                day,
                dict(latest.regions),
                made,
                {key: period_truth(known.cases(key)) for key in made},
                last,
                dict(zip(made, chances, strict=True)),
                {key: final[key].on(ends) for key in made},
            )


def _array_text(counts: Floats) -> str:
    return "{" + ",".join(f"{each:.0f}" for each in counts) + "}"


def rises(name: str, found: list[Origin]) -> None:
    rows = [
        (week, chance, outcome > origin.last_counts[key])
        for origin in found
        for key in origin.made
        for week, (chance, outcome) in enumerate(
            zip(origin.chances[key], origin.outcomes[key], strict=True)
        )
        if np.isfinite(outcome)
    ]
    table = pd.DataFrame(rows, columns=["week", "chance", "rose"]).astype(float)
    bins = table.groupby((5 * table["chance"]).clip(upper=4).astype(int))
    shares = bins[["chance", "rose"]].mean()[bins.size() >= FEWEST_IN_BIN]
    worst = 100 * (shares["chance"] - shares["rose"]).abs().max()
    pairs = ", ".join(f"{said:.2f}: {rose:.2f}" for said, rose in shares.to_numpy())
    report(f"{name}: chance and share of {len(table):,} rises", pairs)
    report(f"{name}: the worst fifth is off by", f"{worst:.1f} points", "10", worst <= 10)
    brier = ((table["chance"] - table["rose"]) ** 2).mean()
    base = ((table.groupby("week")["rose"].transform("mean") - table["rose"]) ** 2).mean()
    report(f"{name}: Brier score", f"{brier:.3f}", f"{base:.3f}, the base rate's", brier < base)


def sums(name: str, found: list[Origin]) -> None:
    held: dict[str, list[tuple[bool, bool]]] = {}
    generator = np.random.default_rng(0)
    for origin in found:
        wholes = set(find_wholes(origin.regions, Period.WEEK, origin.made, origin.truths).values())
        known = [key for key in origin.made if np.isfinite(origin.outcomes[key]).all()]
        paths = {key: _paths(origin, key) for key in known if key not in wholes}
        if len(keys := list(paths)) < GROUP_SIZE:
            continue
        groups = {
            "one region": [[key] for key in keys],
            f"{GROUP_SIZE} regions": [
                generator.permutation(keys)[:GROUP_SIZE] for _ in range(GROUPS)
            ],
        }
        for what, group in ((kind, each) for kind in groups for each in groups[kind]):
            bounds = running_totals(np.sum([paths[key] for key in group], axis=0))[-1]
            truth = np.sum([origin.outcomes[key] for key in group])
            inside = bounds[0] <= truth <= bounds[4], bounds[1] <= truth <= bounds[3]
            held.setdefault(what, []).append(inside)
    for what, results in held.items():
        wide, narrow = np.mean(results, axis=0)
        figure = f"{wide:.3f} of {len(results):,} (the 50% interval {narrow:.2f})"
        holds = 0.88 <= wide <= 0.98
        report(f"{name}: four weeks of {what}, in the 95% interval", figure, "0.88 to 0.98", holds)


def _paths(origin: Origin, key: str) -> Floats:
    past = past_counts(origin.truths[key], Period.WEEK, origin.day)
    return sample_paths(origin.made[key].quantiles, draw_ranks(past, Period.WEEK, WEEKS, key))


def expected_counts(name: str, found: list[Origin]) -> None:
    gaps, figures = [], []
    for origin in found:
        wholes = find_wholes(origin.regions, Period.WEEK, origin.made, origin.truths)
        expected = add_up(wholes, Period.WEEK, origin.made, origin.truths)
        for whole in set(wholes.values()):
            parts = [expected[part] for part in wholes if wholes[part] == whole]
            gaps.append(np.abs(np.sum(parts, axis=0) / expected[whole] - 1).max())
        for part in wholes:
            own = origin.made[part].quantiles
            figures.append([origin.outcomes[part], expected[part], mean_of(own), own[:, MEDIAN]])
    if gaps:
        figure = (
            f"{np.median(gaps):.2%}, and over 2% at {sum(np.array(gaps) > 0.02)} of {len(gaps)}"
        )
        report(f"{name}: the parts usually miss their whole by", f"{figure} origins")
        truth, *others = np.transpose(figures, (1, 0, 2))
        errors = [np.nansum(np.abs(each - truth)) / np.nansum(truth) for each in others]
        report(f"{name}: error of expected, mean, median", ", ".join(f"{e:.3f}" for e in errors))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(DATA), help=", ".join(DATA))
    parser.add_argument("--keep", type=Path, help="a folder that saves the backtests for next time")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.names:
            found = origins(name, arguments.keep or Path(scratch))
            for check in (rises, sums, expected_counts):
                check(name, found)


if __name__ == "__main__":
    main()
