"""The contests of endemic disease as tables of periods by regions."""

import pandas as pd

from benchmarks.contests import FOLDER

THAILAND, CITIES, INFLUENZA = "thailand-dengue", "two-cities-dengue", "us-influenza"


def final_counts(contest: str) -> pd.DataFrame:
    """Indexed by each period's last day. The national total is left out."""
    rows = pd.read_csv(FOLDER / contest / "truth.csv.gz")
    when, region, count = rows.columns
    table = rows.pivot(index=when, columns=region, values=count).drop(columns="US", errors="ignore")
    days = pd.to_datetime(table.index)
    return table.set_axis(days + pd.offsets.MonthEnd(0) if when == "month" else days)


def by_month(weeks: pd.DataFrame) -> pd.DataFrame:
    """Each week is spread over its days. A month that they do not fill is not known."""
    days = weeks.apply(lambda each: (each.dropna() / 7).resample("D").bfill(limit=8))
    return days.resample("ME").sum(min_count=28).round()
