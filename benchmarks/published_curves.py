"""The two Gompertz papers' results, recomputed by the daily job and read from the views."""

import numpy as np
import pandas as pd

from benchmarks.harness import INDIA, SHARED, report, scratch_home, wavecast
from jobs.runs.run import open_run
from jobs.steps import curves, vaccine_effects
from models.curves.fit import FitStatus, fit_wave
from models.curves.gompertz import CASE_MODELS
from service.home import Home
from tests.support.published import published_waves, reference, vaccination_paper_files

PAPER_EFFECTS_BY_LAG = [11, 16, 13, 7, 3]


def refit(home: Home, *files: object) -> None:
    wavecast(home, "ingest", *files)
    with open_run(home.engine, "benchmark", home.settings) as run:
        curves.update(run)
        vaccine_effects.update(run)


def view(home: Home, name: str) -> pd.DataFrame:
    rows = pd.read_sql(f"SELECT * FROM analytics.{name} WHERE level = 'state'", home.engine)
    return rows.rename(columns={"region": "state"})


def beside(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    published = reference(SHARED, name)
    published = published[published.columns.difference(rows.columns)]
    return rows.join(published, on=published.index.names, how="inner")


def sigmas(home: Home) -> None:
    for model, fits in beside(view(home, "latest_fits"), "curve_fits").groupby("model"):
        if model not in CASE_MODELS:
            continue
        worst = (fits["sigma"] / fits[f"best_sigma_{model}"]).max(skipna=False)
        figure = f"{len(fits)} waves, at most {worst:.5f} times the best known"
        report(f"{model} sigma", figure, "1.005", worst <= 1.005 and len(fits) == 42)
        ratio = fits["sigma"] / fits[f"published_sigma_{model}"]
        near, lower, higher = ratio.between(0.97, 1.03), ratio < 0.97, ratio > 1.03
        report(
            "  within 3% of the paper, lower, higher",
            f"{near.sum()}, {lower.sum()}, {higher.sum()}",
        )
        report("  statuses", str(fits["status"].value_counts().to_dict()))


def early_predictions(home: Home) -> None:
    rows = beside(view(home, "early_predictions"), "early_prediction")
    truth = reference(SHARED, "curve_fits")["cases_at_end"]
    rows = rows.join(truth, on=["state", "wave"])
    # An estimate withheld as impossible counts as the largest error.
    rows["error"] = 100 * (rows["predicted_total"] / rows["cases_at_end"] - 1).abs().fillna(np.inf)
    for criterion, chosen in rows.groupby("criterion"):
        figure = (
            f"median error by wave {by_wave(chosen, 'error')}; {(chosen['error'] <= 30).sum()} "
            f"within 30%, {chosen['is_determined'].sum()} determined, "
            f"{chosen['predicted_total'].isna().sum()} withheld"
        )
        report(f"{criterion} criterion", figure)
        if f"t_{criterion}" in chosen:
            report("  the paper's error", by_wave(chosen, f"published_error_pct_{criterion}"))
            equal = (chosen["cutoff_day"] == chosen[f"t_{criterion}"]).sum()
            report("  cut-off days equal to the paper's", str(equal), "42", equal == 42)


def by_wave(rows: pd.DataFrame, column: str) -> str:
    return ", ".join(f"{value:.0f}%" for value in rows.groupby("wave")[column].median())


def asymptotes() -> None:
    """How far exp(a) is from a wave's final size, when fitted every 14th day from day 35."""
    errors: dict[bool, list[float]] = {True: [], False: []}
    for wave in published_waves(SHARED).values():
        for day in range(35, len(wave), 14):
            for model in CASE_MODELS.values():
                fit = fit_wave(model, wave.until(day))
                if fit.curve:
                    error = np.expm1(min(fit.curve.a - np.log(wave.counts[-1]), 100))
                    errors[fit.status is FitStatus.OK].append(abs(error))
    for is_given, found in errors.items():
        figure = (
            f"{len(found)} fits, median error {np.median(found):.0%}, "
            f"{np.mean(np.array(found) <= 0.3):.0%} within 30%"
        )
        report(f"exp(a) of unfinished waves, {'given' if is_given else 'withheld'}", figure)


def vaccination(home: Home) -> None:
    lags = beside(view(home, "vaccine_effects").query("wave == 2"), "vaccination")
    by_lag = lags.groupby("lag_days")["has_effect"].sum()
    figure = f"{by_lag.to_dict()}; the paper has {PAPER_EFFECTS_BY_LAG}"
    report("States with an effect, by lag", figure, "14 to 17 at lag 20", 14 <= by_lag[20] <= 17)

    rows = lags.query("lag_days == 20").set_index("state").sort_index()
    report("  none at lag 20", ", ".join(rows.index[~rows["has_effect"].astype(bool)]))
    both = rows.dropna(subset=["critical_coverage", "published_critical_pct"])
    ours, theirs = 100 * both["critical_coverage"], both["published_critical_pct"]
    figure = f"{ours.median():.1f}%, the paper {theirs.median():.1f}%"
    report(
        "  median critical coverage", f"{figure}; lower in {(ours < theirs).sum()} of {len(both)}"
    )

    wins = (rows["rmse_vggc"] < rows["rmse_ggc"]).sum()
    report("Hold-out, VGGC beats GGC", f"{wins} of {len(rows)}", "15", wins >= 15)
    ratio = rows[["rmse_ggc", "rmse_vggc"]].min(axis=1) / rows["rmse_naive"]
    report("  naive beats both", f"{(ratio > 1).sum()}, by a median factor of {ratio.median():.0f}")
    for model in ("ggc", "vggc"):
        near = (rows[f"rmse_{model}"] / rows[f"published_rmse_{model}"]).between(0.95, 1.05)
        report(f"  {model} within 5% of the paper's error", str(near.sum()))

    fits = beside(view(home, "latest_fits").query("wave == 2"), "vaccination")
    aic = fits.pivot(index="state", columns="model", values="aic")
    for one, other in (("vggc", "ggc"), ("vm1", "ggc"), ("vggc", "vm1")):
        report(f"AIC, {one} below {other}", f"{(aic[one] < aic[other]).sum()} of {len(aic)}")


def main() -> None:
    with scratch_home() as home:
        refit(home, INDIA / "states.csv", INDIA / "regions.csv", INDIA / "published_waves.csv")
        sigmas(home)
        early_predictions(home)
    asymptotes()
    with scratch_home() as home:
        refit(home, *vaccination_paper_files(SHARED, home.folder))
        vaccination(home)


if __name__ == "__main__":
    main()
