"""Every weekly contest through `wavecast ingest` and `wavecast backtest`, beside its hub.

The files that the backtest writes are scored here against the contests' own final counts.
"""

import argparse
import resource
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from benchmarks.contests import CONTESTS, Contest, by_week, scored, summary
from benchmarks.harness import report, scratch_home, wavecast
from models.quantiles import LEVELS

PLOT = Path(__file__).resolve().parents[1] / "docs" / "images" / "calibration.png"
PLOTTED = "europe-cases", "europe-deaths", "us-influenza-2024", "us-covid"


def backtest(name: str, contest: Contest) -> pd.DataFrame:
    with scratch_home() as home:
        wavecast(home, "ingest", contest.releases, *filter(None, [contest.regions]))
        out = home.folder / "backtest.parquet"
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        done = wavecast(
            home,
            *("backtest", "--from", contest.first, "--to", contest.last),
            *("--every", contest.every_days, f"--horizons=1..{contest.weeks}"),
            *("--targets", f"weekly_{contest.count}", "--out", out),
        )
        cpu = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        figure = f"{done.seconds:.0f} s, {cpu:.0f} s of CPU"
        report(f"{name}: the backtest takes", figure, "300 s", done.seconds < 300)
        return pd.read_parquet(out)


def state(name: str, contest: Contest, rows: pd.DataFrame) -> None:
    models, published = summary(rows), rows[rows["model_id"] == "ensemble"]
    for table in (
        models,
        summary(published, "horizon"),
        summary(published, published["reference_date"].dt.to_period("Q")).nlargest(
            3, "relative_wis"
        ),
        summary(published, "location").nlargest(3, "relative_wis"),
    ):
        print(table.to_string(), end="\n\n")
    relative, coverage = models.loc["ensemble", ["relative_wis", "coverage_95"]]
    figure = f"{relative:.3f}"
    for model, label in {
        "hub_ensemble": "the hub",
        "seasonal_baseline": "the usual season",
    }.items():
        if model in models.index:
            figure += f", {label} {models.loc[model, 'relative_wis']:.3f}"
    if contest.at_most is None:
        report(f"{name}: relative WIS", figure)
    else:
        holds = relative <= contest.at_most
        report(f"{name}: relative WIS", figure, f"{contest.at_most:.2f}", holds)
    report(f"{name}: 95% coverage", f"{coverage:.3f}", "0.90 to 0.98", 0.9 <= coverage <= 0.98)


def draw_calibration(results: dict[str, pd.DataFrame]) -> None:
    lines = {
        "ensemble": ("wavecast", "#0b62a4"),
        "hub_ensemble": ("the hub's ensemble", "#d97706"),
        "hub_baseline": ("the hub's baseline", "#777777"),
    }
    figure, panes = plt.subplots(
        1, len(results), figsize=(13, 3.8), sharey=True, layout="constrained"
    )
    for pane, (name, rows) in zip(panes, results.items(), strict=True):
        pane.plot([0, 1], [0, 1], "k:", linewidth=1, label="perfect calibration")
        shares = rows.groupby("model_id")[list(LEVELS)].mean()
        for model, (label, colour) in lines.items():
            if model in shares.index:
                pane.plot(LEVELS, shares.loc[model], ".-", color=colour, label=label)
        pane.set(title=name, xlabel="Quantile level", xlim=(0, 1), ylim=(0, 1))
        pane.set(xticks=np.linspace(0, 1, 5), yticks=np.linspace(0, 1, 5))
        pane.grid(alpha=0.2)
        pane.legend(frameon=False)
    panes[0].set_ylabel("Share of true counts at or below the quantile")
    figure.savefig(PLOT, dpi=110, metadata={"Software": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("contests", nargs="*", help=f"all, or some of {', '.join(CONTESTS)}")
    parser.add_argument("--beside", type=Path, help="india-cases by statsforecast_india.py")
    parser.add_argument("--keep", type=Path, help="a folder for the forecasts, read if it has them")
    arguments = parser.parse_args()
    if unknown := set(arguments.contests) - set(CONTESTS):
        parser.error(f"{', '.join(unknown)} is not one of {', '.join(CONTESTS)}")
    results = {}
    for name in arguments.contests or CONTESTS:
        kept = arguments.keep and arguments.keep / f"{name}.parquet"
        table = pd.read_parquet(kept) if kept and kept.exists() else backtest(name, CONTESTS[name])
        if kept:
            kept.parent.mkdir(parents=True, exist_ok=True)
            table.to_parquet(kept)
        tables = [by_week(table)]
        if arguments.beside and name == "india-cases":
            tables.append(by_week(pd.read_csv(arguments.beside)))
        results[name] = scored(CONTESTS[name], pd.concat(tables))
        state(name, CONTESTS[name], results[name])
    if set(PLOTTED) <= set(results):
        draw_calibration({name: results[name] for name in PLOTTED})


if __name__ == "__main__":
    main()
