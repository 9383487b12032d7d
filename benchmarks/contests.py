"""The real outbreaks that the weekly forecasts are measured on, and how they are scored."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import EUROPE, INDIA, SHARED
from models.nowcast.revisions import Revisions
from models.quantiles import LEVELS
from models.scoring import score
from models.series import Counts, Series
from models.truth import weekly_truth

FOLDER, SAMPLES = SHARED / "data" / "contests", SHARED / "data" / "samples"
WEEK = ["reference_date", "location", "horizon"]
TOTALS = ["US", "India", "World"]


@dataclass(frozen=True)
class Contest:
    count: str
    releases: Path
    """The file that is loaded. Without a column `released`, each origin sees it cut by date."""
    truth: Path
    regions: Path | None
    first: str
    last: str
    hub: Path | None = None
    """The hub's forecasts, whose baseline is the yardstick. Without them it is ours."""
    at_most: float | None = None
    """The relative WIS that is aimed at."""
    every_days: int = 7
    weeks: int = 4

    def origins(self) -> list[date]:
        first, last = date.fromisoformat(self.first), date.fromisoformat(self.last)
        return [
            first + timedelta(day) for day in range(0, (last - first).days + 1, self.every_days)
        ]


def _hub(folder: str, count: str, first: str, last: str, at_most: float) -> Contest:
    names = "releases.csv.gz", "truth.csv.gz", "regions.csv", "hub_forecasts.csv.gz"
    releases, truth, regions, hub = (FOLDER / folder / name for name in names)
    return Contest(count, releases, truth, regions, first, last, hub, at_most)


def _one_release(file: Path, regions: Path | None, first: str, last: str) -> Contest:
    return Contest("cases", file, file, regions, first, last)


_INDIA = _one_release(INDIA / "states.csv", INDIA / "regions.csv", "2020-07-04", "2021-10-02")
_CITIES = FOLDER / "two-cities-dengue"
CONTESTS = {
    "europe-cases": Contest(
        "cases",
        *(EUROPE / name for name in ("case_releases.csv.gz", "final_cases.csv.gz", "regions.csv")),
        *("2021-03-06", "2022-03-05", EUROPE / "hub_forecasts.csv.gz", 0.63),
    ),
    "europe-deaths": _hub("europe-deaths", "deaths", "2021-03-06", "2022-03-05", 0.62),
    "india-cases": replace(_INDIA, at_most=0.51),
    "india-deaths": replace(_INDIA, count="deaths", every_days=21),
    "us-influenza-2023": _hub("us-influenza", "admissions", "2023-10-07", "2024-04-27", 0.70),
    "us-influenza-2024": _hub("us-influenza", "admissions", "2024-11-16", "2025-05-24", 0.63),
    "us-covid": _hub("us-covid", "admissions", "2024-11-16", "2025-09-20", 0.85),
    "two-cities-dengue": replace(
        _one_release(_CITIES / "truth.csv.gz", _CITIES / "regions.csv", "2003-01-04", "2013-03-30"),
        at_most=1,
        every_days=105,
        weeks=12,
    ),
    "mpox": replace(
        _one_release(SAMPLES / "owid-monkeypox-data.csv", None, "2022-06-11", "2022-08-20"),
        at_most=0.88,
    ),
    "europe-2020": replace(
        _one_release(
            EUROPE / "final_cases.csv.gz", EUROPE / "regions.csv", "2020-03-14", "2021-02-27"
        ),
        every_days=21,
    ),
}

_TOTAL_COLUMNS = {"Confirmed": "cases", "Deceased": "deaths", "total_cases": "cases"}
_NEW_COLUMNS = {f"new_{count}": count for count in ("cases", "deaths", "admissions")}


@cache
def _table(file: Path) -> pd.DataFrame:
    table = pd.read_csv(file).rename(
        columns={"Date": "date", "State": "region", "location": "region"}
    )
    table = table[~table["region"].isin(["State Unassigned"])]
    return table.assign(date=pd.to_datetime(table["date"]))


def read_counts(file: Path, day: date = date.max) -> dict[str, dict[str, Counts]]:
    """By count and region, as known on that day."""
    table = _table(file)
    if "released" in table:
        table = table[table["released"] <= str(day)].drop_duplicates(
            ["region", "date"], keep="last"
        )
    is_cumulative = any(column in table for column in _TOTAL_COLUMNS)
    found: dict[str, dict[str, Counts]] = {}
    for column, count in (_TOTAL_COLUMNS if is_cumulative else _NEW_COLUMNS).items():
        if column in table:
            days = table.pivot(index="date", columns="region", values=column).asfreq("D")
            found[count] = {
                str(region): Counts(_series(values), is_cumulative)
                for region, values in days[days.index.date <= day].items()
                if values.notna().any()
            }
    return found


def read_revisions(file: Path, day: date) -> dict[str, dict[str, Revisions]]:
    """By count and region, every value that had been released by that day."""
    table = _table(file)
    if "released" not in table:
        return {}
    table, dates = table[table["released"] <= str(day)], ("date", "released")
    return {
        count: {
            str(region): Revisions(
                *(rows[name].to_numpy("datetime64[D]").astype(int) for name in dates),
                rows[column].to_numpy(float),
            )
            for region, rows in table.dropna(subset=column).groupby("region")
        }
        for column, count in _NEW_COLUMNS.items()
        if column in table
    }


def _series(values: pd.Series) -> Series:
    known = values[values.first_valid_index() : values.last_valid_index()]
    return Series(known.index[0].date(), known.to_numpy(float))


def by_week(table: pd.DataFrame) -> pd.DataFrame:
    """From a hubverse table, one row for each model and target, with the levels as columns."""
    dated = table.assign(reference_date=pd.to_datetime(table["reference_date"]))
    return dated.pivot(index=["model_id", *WEEK], columns="output_type_id", values="value")


@cache
def _hub_forecasts(file: Path) -> pd.DataFrame:
    table = pd.read_csv(file)
    table["model_id"] = "hub_" + table["model_id"].str.removeprefix("EuroCOVIDhub-")
    return by_week(table)


def scored(contest: Contest, forecasts: pd.DataFrame) -> pd.DataFrame:
    """The targets with a known truth that we, the yardstick and a hub's ensemble all have."""
    if contest.hub:
        forecasts = pd.concat([forecasts, _hub_forecasts(contest.hub)])
    truths = {
        region: weekly_truth(counts)
        for region, counts in read_counts(contest.truth)[contest.count].items()
        if region not in TOTALS
    }
    if contest.truth.parent == INDIA:
        truths = {
            each: truths[each] for each in pd.read_csv(INDIA / "published_waves.csv")["state"]
        }
    forecasts = forecasts[forecasts.index.isin(list(truths), level="location")]
    rows = forecasts.index.to_frame(index=False).astype({"horizon": int})
    ends = (rows["reference_date"] + pd.to_timedelta(7 * rows["horizon"], unit="D")).dt.date
    observed = np.array([truths[a].at(b) for a, b in zip(rows["location"], ends, strict=True)])
    quantiles = forecasts.to_numpy(float)
    rows = rows.assign(**vars(score(quantiles, observed)))
    rows[list(LEVELS)] = observed[:, None] <= quantiles
    rows = rows.dropna(subset="wis")
    for model in ["ensemble", "hub_ensemble"] if contest.hub else []:
        rows = rows.merge(rows.loc[rows["model_id"] == model, WEEK])
    yardstick = rows[rows["model_id"] == ("hub_baseline" if contest.hub else "baseline")]
    return rows.merge(yardstick[[*WEEK, "wis", "log_wis"]], on=WEEK, suffixes=("", "_yardstick"))


def summary(rows: pd.DataFrame, by: str | pd.Series = "model_id") -> pd.DataFrame:
    groups = rows.groupby(by)
    table = groups.size().to_frame("targets")
    for name in ("wis", "log_wis"):
        table[f"relative_{name}"] = groups[name].sum() / groups[f"{name}_yardstick"].sum()
    return table.join(groups[["coverage_50", "coverage_95", "bias"]].mean()).round(3)
