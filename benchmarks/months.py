"""The monthly forecasts' accuracy, 1 to 6 months ahead, against the seasonal baseline.

Thailand's contest goes through `wavecast backtest`. With --others, the model alone is replayed on
earlier years, short histories, lone regions and other diseases.
"""

import argparse
import io
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from benchmarks.contests import FOLDER
from benchmarks.endemic import CITIES, INFLUENZA, THAILAND, by_month, final_counts
from benchmarks.harness import report, scratch_home, wavecast
from models.monthly.baselines import same_month_baseline
from models.monthly.months import MOST_MONTHS, Months
from models.monthly.regression import forecast_months
from models.scoring import score


def contest() -> None:
    folder = FOLDER / THAILAND
    origins = ("--from", "2016-01-10", "--to", "2022-06-30", "--every", 91)
    with scratch_home() as home:
        wavecast(home, "ingest", folder / "truth.csv.gz", folder / "regions.csv")
        done = wavecast(home, "backtest", *origins, "--horizons=1..6", "--format", "csv")
    scores = pd.read_csv(io.StringIO(done.output)).set_index("model")
    ours, yardstick = scores.loc["ensemble"], scores.loc["seasonal_baseline"]
    assert ours.forecasts == yardstick.forecasts
    on_logs, covered = ours.relative_log_wis / yardstick.relative_log_wis, ours.coverage_95
    report("Thailand, relative WIS on logs", f"{on_logs:.3f}", "at most 0.66", on_logs <= 0.66)
    report("on counts", f"{ours.relative_wis / yardstick.relative_wis:.3f}")
    report("95% coverage", f"{covered:.3f}", "0.90 to 0.98", 0.9 <= covered <= 0.98)
    report("backtest", f"{done.seconds:.0f} s", "under 300 s", done.seconds < 300)


def others() -> None:
    thailand, later = final_counts(THAILAND), range(120, 350, 17)
    cities, influenza = by_month(final_counts(CITIES)), by_month(final_counts(INFLUENZA))
    _replay("Thailand, 2002 to 2014", [thailand], range(110, 270, 19))
    for history in (6, 14, 30):
        _replay(f"Thailand, {history} months of history", [thailand], later, history)
    _replay(
        "Six provinces, each alone", [thailand[[c]] for c in thailand.columns[::13]], later[::4]
    )
    _replay("The two cities, each alone", [cities[[c]] for c in cities], range(40, 270, 17))
    _replay("US influenza", [influenza], range(13, len(influenza) - 1, 2))


def _replay(
    what: str, pools: Sequence[pd.DataFrame], origins: Sequence[int], history: int = 0
) -> None:
    """The yardstick always has the whole history."""
    made = [each for pool in pools for origin in origins for each in _made(pool, origin, history)]
    ours, yardstick, truth = map(np.concatenate, zip(*made, strict=True))
    mine, theirs = (pd.DataFrame(vars(score(q.round(), truth))).mean() for q in (ours, yardstick))
    report(
        what,
        f"{mine.log_wis / theirs.log_wis:.2f} on logs, {mine.wis / theirs.wis:.2f} on counts, "
        f"95% coverage {mine.coverage_95:.2f}",
    )


def _made(pool: pd.DataFrame, origin: int, history: int) -> Iterator[tuple[np.ndarray, ...]]:
    end, names = pool.index[origin].date(), pool.iloc[origin].dropna().index
    known = [pool[name].loc[pool[name].first_valid_index() : pool.index[origin]] for name in names]
    if not known:
        return
    made = forecast_months([Months(end, each.to_numpy()[-history:]) for each in known], MOST_MONTHS)
    for name, past, ours in zip(names, known, made, strict=True):
        yardstick = same_month_baseline(Months(end, past.to_numpy()), MOST_MONTHS)
        truth = pool[name].to_numpy()[origin + 1 :][:MOST_MONTHS]
        if yardstick is not None:
            yield ours[: len(truth)], yardstick[: len(truth)], truth


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--others", action="store_true")
    (others if parser.parse_args().others else contest)()


if __name__ == "__main__":
    main()
