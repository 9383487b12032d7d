"""Export a round of US influenza, and check the file against FluSight's tasks.json.

The check here reads the JSON and the file itself, and shares no code with the export's own.
"""

import json
from pathlib import Path

import pandas as pd

from benchmarks import contests
from benchmarks.endemic import INFLUENZA
from benchmarks.harness import report, scratch_home, wavecast

FOLDER = contests.FOLDER / INFLUENZA
LAST_DAY, ROUND, TARGET = "2025-01-04", "2025-01-11", "wk inc flu hosp"


def check(path: Path) -> None:
    tasks = json.loads((FOLDER / "tasks.json").read_text())["rounds"][0]["model_tasks"]
    task = next(each for each in tasks if each["task_ids"]["target"]["optional"] == [TARGET])
    table, ids = pd.read_csv(path, dtype=str), task["task_ids"]
    levels = task["output_type"]["quantile"]["output_type_id"]["required"]
    numbers = table.astype({"output_type_id": float, "value": float, "horizon": int})
    groups = numbers.groupby(list(ids))
    days = pd.to_datetime(table.target_end_date) - pd.to_datetime(table.reference_date)
    checks = {
        "name": path.parts[-2:] == ("wavecast-ensemble", f"{ROUND}-wavecast-ensemble.csv"),
        "columns": set(table) == {*ids, "output_type", "output_type_id", "value"},
        **{name: table[name].isin(map(str, ids[name]["optional"])).all() for name in ids},
        "all 53 locations, horizons 0 to 3": len(groups) == 53 * 4,
        "end dates": (days.dt.days == 7 * numbers.horizon).all(),
        "quantiles": all(list(each) == levels for _, each in groups.output_type_id),
        "values": groups.value.is_monotonic_increasing.all() and numbers.value.min() >= 0,
    }
    failed = [name for name, holds in checks.items() if not holds]
    report(
        path.name, f"fails on {failed}" if failed else f"{len(table):,} rows", "valid", not failed
    )


def main() -> None:
    with scratch_home() as home:
        counts, file = pd.read_csv(FOLDER / "truth.csv.gz"), home.folder / "admissions.csv"
        counts[counts.date <= LAST_DAY].to_csv(file, index=False)
        wavecast(home, "run", file, FOLDER / "regions.csv")
        by_hand = ("--codes", "--hub-target", TARGET, "--reference-date", ROUND)
        for flags in (("--tasks", FOLDER / "tasks.json"), by_hand):
            check(Path(wavecast(home, "export", "--out", home.folder, *flags).output.strip()))


if __name__ == "__main__":
    main()
