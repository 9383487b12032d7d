"""How often the season's intervals held the truth, and how often counts passed the channel.

Each replay starts from final counts cut at its origin, and from their published forecast. Seasons
that the data do not wholly cover are left out.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from benchmarks.endemic import CITIES, INFLUENZA, THAILAND, final_counts
from benchmarks.harness import report
from jobs.backtest.replay import Wanted, replay
from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region, Snapshot
from jobs.outbreak.targets import Target
from jobs.steps.seasons import period_counts
from models.periods import Period
from models.quantiles import MEDIAN
from models.scoring import covers
from models.seasons.channel import endemic_channel
from models.seasons.outlook import project_season
from models.seasons.record import PeriodCounts
from models.seasons.usual import usual_year
from models.series import Counts, Floats, Series

Case = tuple[PeriodCounts, Floats, Floats]
"""What was known, its forecast, and the counts that followed."""

# The period, the horizons that are forecast by default, and the origins as rows of the table.
PLANS = {
    THAILAND: (Period.MONTH, 6, range(120, 350, 29)),
    CITIES: (Period.WEEK, 4, range(600, 1150, 45)),
    INFLUENZA: (Period.WEEK, 4, range(140, 160, 7)),
}


def cases(contest: str) -> Iterator[Case]:
    period, horizons, origins = PLANS[contest]
    table, target = final_counts(contest), Target("cases", period)
    wanted = Wanted({target.name: target}, range(1, horizons + 1))
    for day in table.index[list(origins)]:
        known = {name: each.loc[:day].dropna() for name, each in table.items()}
        counts = {str(n): _counts(each, period) for n, each in known.items() if len(each)}
        outbreak = _outbreak(counts, day.date())
        made = replay(outbreak.options, wanted, outbreak.snapshot).made
        published = next(each.by_region for each in made if each.model == "ensemble")
        for name, forecast in published.items():
            past = period_counts(outbreak, target, name)
            if past and past.origin == day.date():
                later = table[name].loc[day:].iloc[1:]
                yield past, forecast, (later.dropna() if contest == CITIES else later).to_numpy()


def judge(contest: str, replays: Sequence[Case]) -> None:
    rows, above, seasonal = [], [], 0
    for counts, forecast, later in replays:
        channel, usual = endemic_channel(counts, 1), usual_year(counts)
        if channel and channel.horizons[-1] == 1 and np.isfinite(later[:1]).any():
            above.append(later[0] > channel.threshold[-1])
        if usual is None:
            continue
        seasonal += 1
        outlook = project_season(counts, usual, forecast, None)
        seen = counts.at(np.arange(outlook.first, 1)).round()
        season = np.concatenate([seen, later[: outlook.last]])
        # The influenza data end some quiet weeks before their last season does.
        if len(season) < 0.8 * counts.year or np.isnan(season).any():
            continue
        peak, is_whole = outlook.first + season.argmax(), len(season) == counts.year
        for name, quantiles, truth in (
            ("total", outlook.total, season.sum()),
            ("peak height", outlook.peak_height, season.max()),
            ("peak date", outlook.peak_horizon, peak),
        ):
            if name != "total" or is_whole or outlook.chance_peak_passed < 0.5:
                off = abs(quantiles[MEDIAN] - truth) / (1 if name == "peak date" else max(truth, 1))
                held = (covers(quantiles, truth, a, 1 - a) for a in (0.25, 0.025))
                rows.append((name, outlook.chance_peak_passed < 0.5, off, *held))
    report(contest, f"a season in {seasonal} of {len(replays)} replays")
    report("  next period above the channel", f"{np.mean(above):.2f}" if above else "no channel")
    scored = pd.DataFrame(rows, columns=["name", "is_early", "off", "half", "most"])
    for (name, is_early), each in scored.groupby(["name", "is_early"]):
        report(
            f"  {name}, {'before' if is_early else 'after'} the likely peak ({len(each)})",
            f"coverage {each.half.mean():.2f} and {each.most.mean():.2f}, "
            f"median error {each.off.median():.2f}",
        )


def _counts(reports: pd.Series, period: Period) -> Counts:
    days = reports.asfreq("D")
    return Counts(Series(days.index[0].date(), days.to_numpy(float)), False, period)


def _outbreak(counts: Mapping[str, Counts], day: date) -> Outbreak:
    regions = {name: Region(name, name, name, "state") for name in counts}
    return Outbreak(Snapshot(day, regions, metrics={"cases": counts}), Options())


def main() -> None:
    for contest in PLANS:
        judge(contest, list(cases(contest)))


if __name__ == "__main__":
    main()
