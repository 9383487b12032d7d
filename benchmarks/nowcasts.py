"""Nowcasts on real late reports, through the real commands. Name parts to run only those."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.contests import FOLDER, by_week, read_counts
from benchmarks.harness import report, scratch_home, wavecast
from models.series import Series
from models.truth import weekly_truth

GERMANY, NEW_YORK = FOLDER / "germany-admissions", FOLDER / "new-york-mpox" / "line_list.csv.gz"
GERMAN_ORIGINS = "--from", "2021-11-22", "--to", "2022-04-29", "--every", 5
HUB_LEVELS = [0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975]
AS_ROWS = "--counts", "rows", "--map", "date=dx_date", "--map", "released=dx_report_date"


def backtest(loaded: list[object], *arguments: object) -> tuple[pd.DataFrame, str]:
    """The quantiles by model and week, and the counts that the home holds."""
    with scratch_home() as home:
        wavecast(home, "ingest", *loaded)
        wavecast(home, "backtest", *arguments, "--out", home.folder / "made.parquet")
        query = "SELECT region, end_date, value FROM counts WHERE period = 'day' ORDER BY 1, 2"
        counts = wavecast(home, "sql", query, "--format", "csv").output
        return by_week(pd.read_parquet(home.folder / "made.parquet")), counts


def truth_of(made: pd.DataFrame, truths: dict[str, Series], is_origin: bool = False) -> pd.Series:
    """Of each row's week, or of the week that ends on its origin."""
    rows = made.index.to_frame()
    weeks = 0 if is_origin else rows["horizon"].astype(int)
    ends = (rows["reference_date"] + pd.to_timedelta(7 * weeks, unit="D")).dt.date
    pairs = zip(rows["location"], ends, strict=True)
    return pd.Series([truths[a].at(b) if a in truths else np.nan for a, b in pairs], made.index)


def judge(made: pd.DataFrame, truth: pd.Series, point: pd.Series) -> tuple[float, float, int]:
    """WIS over that of a point, 95% coverage, and the weeks that all three have."""
    shared = (
        made.dropna().index.intersection(truth.dropna().index).intersection(point.dropna().index)
    )
    made, truth, point = made.loc[shared], truth[shared], point[shared]
    excess, levels = made.rsub(truth, axis=0).to_numpy(), made.columns.to_numpy(float)
    wis = 2 * np.maximum(levels * excess, (levels - 1) * excess).mean(axis=1)
    coverage = truth.between(made[0.025], made[0.975]).mean()
    return wis.sum() / (truth - point).abs().sum(), coverage, len(shared)


def state(what: str, figures: tuple[float, float, int], at_most: float | None = None) -> None:
    score, coverage, weeks = figures
    figure = f"{score:.3f}, 95% coverage {coverage:.2f}, {weeks:,} weeks"
    target = f"at most {at_most}, coverage 0.88" if at_most else ""
    report(what, figure, target, score <= (at_most or 0) and coverage >= 0.88)


def final_counts(folder: Path) -> dict[str, Series]:
    final = read_counts(folder / "truth.csv.gz")["admissions"]
    return {name: weekly_truth(each) for name, each in final.items() if name not in ("DE", "US")}


def files(folder: Path) -> list[object]:
    return [folder / "regions.csv", folder / "releases.csv.gz"]


def germany(last_horizon: int = 4) -> None:
    made = backtest(files(GERMANY), *GERMAN_ORIGINS, f"--horizons=-4..{last_horizon}")[0]
    made, truths = made.loc["ensemble"], final_counts(GERMANY)
    hub = by_week(pd.read_csv(GERMANY / "hub_forecasts.csv.gz"))
    truth, stood = truth_of(hub.loc["ensemble"], truths), hub.loc["baseline"][0.5]
    truth = truth[truth.index.isin(made.index)]
    state("Germany, nowcasts", judge(made[HUB_LEVELS], truth, stood), 0.165)
    state("  the hub's ensemble", judge(hub.loc["ensemble"], truth, stood))
    if len(ahead := made.query("horizon > 0")):
        last_week = truth_of(ahead, truths, is_origin=True)
        state("Germany, forecasts", judge(ahead, truth_of(ahead, truths), last_week), 0.85)


def germany_nowcasts() -> None:
    """Without the forecasts, which take most of the time."""
    germany(last_horizon=0)


def united_states() -> None:
    for name, first, last in (
        ("us-covid", "2024-11-23", "2025-09-20"),
        ("us-influenza", "2023-10-14", "2024-04-27"),
        ("us-influenza", "2024-11-23", "2025-05-24"),
    ):
        made, _ = backtest(files(FOLDER / name), "--from", first, "--to", last, "--horizons=0")
        nowcasts, stood = made.loc["ensemble"], made.loc["baseline"][0.5]
        truth = truth_of(nowcasts, final_counts(FOLDER / name))
        state(f"{name} from {first}, last week", judge(nowcasts, truth, stood))


def write_triangle(cases: pd.DataFrame, path: Path) -> Path:
    """Each day's count in every release since that day."""
    days = pd.date_range(cases["dx_date"].min(), cases["dx_report_date"].max())
    added = pd.crosstab(cases["dx_date"], cases["dx_report_date"]).reindex(days, fill_value=0)
    known = added.reindex(columns=days[days >= added.columns[0]], fill_value=0).cumsum(axis=1)
    rows = known.rename_axis(index="date", columns="released").stack().reset_index(name="new_cases")
    rows[rows["released"] >= rows["date"]].assign(region=cases["region"][0]).to_csv(
        path, index=False
    )
    return path


def new_york() -> None:
    cases = pd.read_csv(NEW_YORK, parse_dates=["dx_date", "dx_report_date"])
    origins = "--from", "2022-07-20", "--to", "2022-09-24", "--every", 3, "--horizons=-4..0"
    made, counts = backtest([NEW_YORK, *AS_ROWS], *origins)
    with TemporaryDirectory() as folder:
        triangle = write_triangle(cases, Path(folder) / "triangle.csv")
        made_again, counts_again = backtest([triangle], *origins)
    is_same = made.equals(made_again) and counts == counts_again
    report("New York, list and triangle", "same" if is_same else "differ", "same", is_same)
    weeks = cases["dx_date"].value_counts().sort_index().asfreq("D", fill_value=0).rolling(7).sum()
    final = {cases["region"][0]: Series(weeks.index[0].date(), weeks.to_numpy())}
    nowcasts, stood = made.loc["ensemble"], made.loc["baseline"][0.5]
    score, *_ = figures = judge(nowcasts, truth_of(nowcasts, final), stood)
    state("New York, nowcasts", figures)
    report("  against the count as it stood", f"{score:.3f}", "under 1", score < 1)


PARTS = {each.__name__: each for each in (germany, germany_nowcasts, new_york, united_states)}

if __name__ == "__main__":
    for part in sys.argv[1:] or ("germany", "new_york", "united_states"):
        PARTS[part]()
