"""A backtest without a database, on some of the origins, for trying a change to the models."""

import argparse
from datetime import date

import pandas as pd

from benchmarks.contests import (
    CONTESTS,
    TOTALS,
    WEEK,
    Contest,
    read_counts,
    read_revisions,
    scored,
    summary,
)
from jobs.backtest.replay import Wanted, replay
from jobs.options import Options
from jobs.outbreak.snapshot import Region, Snapshot
from jobs.outbreak.targets import Target
from models.quantiles import LEVELS
from store.outbreak.regions import TOTAL


def snapshot_on(contest: Contest, origin: date) -> Snapshot:
    counts, people = read_counts(contest.releases, origin), {}
    if contest.regions:
        table = pd.read_csv(contest.regions).dropna(subset="population")
        table = table[table["district"].isna()] if "district" in table else table
        people = dict(zip(table.iloc[:, 0], table["population"], strict=True))
    regions = {
        name: Region(
            name, name, name, TOTAL if name in TOTALS else "region", population=people.get(name)
        )
        for name in counts[contest.count]
    }
    revisions = read_revisions(contest.releases, origin)
    return Snapshot(
        origin, regions, metrics=dict(counts), count_names=tuple(counts), revisions=dict(revisions)
    )


def forecasts_on(contest: Contest, origin: date) -> pd.DataFrame:
    target = Target(contest.count)
    wanted = Wanted({target.name: target}, range(1, contest.weeks + 1))
    done = replay(Options(), wanted, snapshot_on(contest, origin))
    if done.failures:
        raise SystemExit(f"Forecasts failed on {origin}: {done.failures}")
    rows = {
        (made.model, pd.Timestamp(origin), region, horizon): levels
        for made in done.made
        for region, quantiles in made.by_region.items()
        for horizon, levels in zip(made.end_dates, quantiles, strict=True)
    }
    index = pd.MultiIndex.from_tuples(rows, names=["model_id", *WEEK])
    return pd.DataFrame(list(rows.values()), index, LEVELS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("contests", nargs="+", choices=CONTESTS)
    parser.add_argument("--step", type=int, default=3, help="take every so many origins")
    arguments = parser.parse_args()
    for name in arguments.contests:
        contest = CONTESTS[name]
        made = [forecasts_on(contest, each) for each in contest.origins()[:: arguments.step]]
        print(name, summary(scored(contest, pd.concat(made))).to_string(), sep="\n", flush=True)


if __name__ == "__main__":
    main()
