"""Each region's daily Rt, growth rate and SIR R_t."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

from jobs.options.vaccination import ReproductionOptions
from jobs.outbreak.histories import read_counts
from jobs.outbreak.snapshot import Region
from jobs.runs.run import Run
from jobs.runs.versions import Rows, refresh_regions
from models.nowcast.carry import daily_errors
from models.nowcast.completion import Nowcast
from models.reproduction import (
    SerialInterval,
    estimate_rt,
    growth_rate,
    memory_days,
    overdispersion,
)
from models.series import Series
from models.vaccination.sir import sir_rt


@dataclass(frozen=True)
class Quarter:
    """A region's days in one calendar quarter. Earlier quarters stand when a day is added."""

    first: date
    last: date
    new: Series
    """Completed and repaired cases, from far enough before `first` to estimate that day."""
    sir: Series | None
    latest: date | None
    """The region's last day of cases, if it lies in this quarter."""
    interval: SerialInterval
    window_days: int
    notes: str | None
    cadence_days: int
    nowcast: Nowcast | None


def update(run: Run) -> None:
    refresh_regions(run, "reproduction", partial(_plan, run), _compute)


def serial_interval(options: ReproductionOptions) -> SerialInterval:
    return SerialInterval(options.serial_interval_mean_days, options.serial_interval_sd_days)


def _plan(run: Run, region: Region) -> dict[str, Quarter]:
    history, repaired = read_counts(run.snapshot, region), run.outbreak.repaired(region.id)
    new, sir = repaired.new, sir_rt(history)
    interval, window = (
        serial_interval(run.options.reproduction),
        run.options.reproduction.window_days,
    )
    memory = timedelta(days=memory_days(interval, window))
    latest = new.end if len(new) else history.cases.end
    notes = [f"{lack}, so no sir_rt" for lack in history.lacks("population", "recoveries")]
    if repaired.cadence_days > 1:
        notes.append("weekly reports, spread over their days")
    nowcast = run.outbreak.nowcast(region.id)
    last_notes = ["the last report may be incomplete"] if run.outbreak.caveat(region.id) else []
    return {
        f"{first.year}-Q{(first.month + 2) // 3}": Quarter(
            first,
            last,
            new.between(max(first - memory, new.start), min(last, new.end)),
            sir.between(first, last) if sir else None,
            latest if first <= latest <= last else None,
            interval,
            window,
            "; ".join(notes + last_notes * (first <= latest <= last)) or None,
            repaired.cadence_days,
            nowcast if nowcast and last >= (nowcast.unsettled_from or latest) else None,
        )
        for first, last in _quarters(
            min(history.cases.start, new.start), max(history.cases.end, latest)
        )
    }


def _quarters(first: date, last: date) -> Iterator[tuple[date, date]]:
    while first <= last:
        years, quarter = divmod((first.month + 2) // 3, 4)
        following = date(first.year + years, 3 * quarter + 1, 1)
        yield first, min(following - timedelta(days=1), last)
        first = following


def _compute(quarter: Quarter) -> Rows:
    new = quarter.new
    rt = estimate_rt(
        new.values,
        quarter.interval,
        quarter.window_days,
        overdispersion(new.values, quarter.cadence_days),
        daily_errors(quarter.nowcast, new) if quarter.nowcast and len(new) else None,
    )
    estimates = {
        "rt": rt.mean,
        "rt_lower_95": rt.lower,
        "rt_upper_95": rt.upper,
        "growth_rate": growth_rate(new.values),
    }
    row = {
        "first_date": quarter.first,
        "latest_date": quarter.latest,
        "sir_rt": quarter.sir.values if quarter.sir else None,
        "notes": quarter.notes,
        **{
            name: Series(new.start, values).between(quarter.first, quarter.last).values
            for name, values in estimates.items()
        },
    }
    return {"reproduction": [row]}
