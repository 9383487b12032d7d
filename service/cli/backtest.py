"""Replay past forecasts and score them."""

import logging
import re
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from service.cli.arguments import FormatOption, HomeOption, TableFormat, date_option, enter_home

log = logging.getLogger(__name__)

_GROUPS = ("region", "level", "horizon", "origin")


def backtest(
    first: Annotated[date, date_option("--from", help="The first origin.")],
    last: Annotated[date, date_option("--to", help="The last origin.")],
    every: Annotated[int, typer.Option(min=1, help="Days between origins.")] = 7,
    targets: Annotated[
        str | None,
        typer.Option(
            metavar="NAME,...",
            help="Such as weekly_deaths,wave_total. Else the main count, as weekly_cases.",
        ),
    ] = None,
    horizons: Annotated[
        str, typer.Option(metavar="FIRST..LAST", help="Such as --horizons=-4..12, or 1,2,4.")
    ] = "1..4",
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A hubverse table to write: .csv, .csv.gz or .parquet."),
    ] = None,
    by: Annotated[
        list[str] | None, typer.Option(help=f"Also split the scores by {', '.join(_GROUPS)}.")
    ] = None,
    format: FormatOption = TableFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Forecast from past days with what was known then, and score against the latest data."""
    from jobs.backtest import BacktestPlan, run_backtest
    from jobs.backtest.summary import summarize
    from jobs.errors import WrongCall
    from jobs.exports import hubverse
    from service.output import print_table

    if last < first:
        raise WrongCall(f"--to {last} is before --from {first}.")
    plan = BacktestPlan(first, last, every, _names([targets or ""]), _horizons(horizons))
    groups = _names(by or [])
    for name in (name for name in groups if name not in _GROUPS):
        raise typer.BadParameter(f'"{name}" is not one of {", ".join(_GROUPS)}', param_hint="--by")
    if out:
        hubverse.check_name(out)
    with enter_home(home) as opened:
        done = run_backtest(opened.engine, opened.settings, plan)
    if out:
        regions = done.truth.snapshot
        hubverse.write(out, (each for made in done.replays for each in made.submissions(regions)))
        log.info("Wrote %s", out)
    scores = summarize(done, groups)
    if scores.empty:
        log.warning("Nothing is scored, because the truth of these forecasts is not known yet")
    print_table(scores, format)


def _names(given: Sequence[str]) -> list[str]:
    names = (name.strip() for each in given for name in each.split(","))
    return list(dict.fromkeys(filter(None, names)))


def _horizons(text: str) -> list[int]:
    horizons: set[int] = set()
    for part in text.split(","):
        ends = re.fullmatch(r"(-?\d{1,2})(?:\.\.(-?\d{1,2}))?", part.strip())
        if ends is None or int(ends[1]) > int(ends[2] or ends[1]):
            raise typer.BadParameter(
                f'"{part}" is not a horizon or a range such as 1..4', param_hint="--horizons"
            )
        horizons.update(range(int(ends[1]), int(ends[2] or ends[1]) + 1))
    return sorted(horizons)


COMMANDS = {"backtest": backtest}
