"""Made-up counts with a time of year."""

from datetime import date

import numpy as np

from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region, Snapshot
from models.periods import Period
from models.series import Counts, Series

NEW_YEARS_EVE = date(2019, 12, 31)


def seasonal(length, peak, year=12, swing=1.5, level=200, seed=0):
    """Periods from a January. Years differ in size, and `peak` is a position in the year."""
    random = np.random.default_rng(seed)
    memory, departure, logs = 0.3 ** (2 / year), 0.0, []
    for index in range(length):
        departure = memory * departure + 0.3 * np.sqrt(1 - memory**2) * random.normal()
        logs.append(departure + swing * np.cos(2 * np.pi * (index - peak) / year))
    return random.poisson(level * np.exp(logs)).astype(float)


def month_ends(length):
    return [Period.MONTH.end(NEW_YEARS_EVE, month + 1) for month in range(length)]


def monthly_counts(values, is_cumulative=False):
    """From January 2020."""
    ends = month_ends(len(values))
    days = np.full((ends[-1] - ends[0]).days + 1, np.nan)
    days[[(end - ends[0]).days for end in ends]] = values
    return Counts(Series(ends[0], days), is_cumulative, Period.MONTH)


def outbreak_of(counts, as_of=None):
    regions = {name: Region(name, name, name, "state") for name in counts}
    return Outbreak(Snapshot(as_of, regions, metrics={"cases": counts}), Options())


def load_months(cli, folder, towns):
    lines = [
        f"{end:%Y-%m},{name},{count:.0f}"
        for name, counts in towns.items()
        for end, count in zip(month_ends(len(counts)), counts, strict=True)
        if np.isfinite(count)
    ]
    file = folder / "months.csv"
    file.write_text("\n".join(["month,region,new_cases", *lines, ""]))
    loaded = cli("ingest", file, "--accept")
    assert loaded.exit_code == 0, loaded.stderr
