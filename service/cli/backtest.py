"""Replay past forecasts and score them."""

import logging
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
        str, typer.Option(help="weekly_cases, wave_total, or both with a comma between.")
    ] = "weekly_cases",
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
    chosen = _choices("--targets", [targets], (hubverse.WEEKLY_CASES, hubverse.WAVE_TOTAL))
    groups = _choices("--by", by or [], _GROUPS)
    if out:
        hubverse.check_name(out)
    with enter_home(home) as opened:
        plan = BacktestPlan(first, last, every, frozenset(chosen))
        done = run_backtest(opened.engine, opened.settings, plan)
    if out:
        regions = done.truth.snapshot
        hubverse.write(out, (each for made in done.replays for each in made.submissions(regions)))
        log.info("Wrote %s", out)
    scores = summarize(done, groups)
    if scores.empty:
        log.warning("Nothing is scored, because the truth of these forecasts is not known yet")
    print_table(scores, format)


def _choices(flag: str, given: Sequence[str], allowed: Sequence[str]) -> list[str]:
    names = list(dict.fromkeys(name.strip() for each in given for name in each.split(",")))
    for name in names:
        if name not in allowed:
            raise typer.BadParameter(
                f'"{name}" is not one of {", ".join(allowed)}', param_hint=flag
            )
    return names


COMMANDS = {"backtest": backtest}
