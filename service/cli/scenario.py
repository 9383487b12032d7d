"""Define, run and compare vaccination scenarios."""

import logging
from datetime import date
from typing import Annotated, Any

import typer

from service.cli.arguments import FormatOption, HomeOption, TableFormat, date_option, enter_home

log = logging.getLogger(__name__)

Name = Annotated[str, typer.Argument(help="The scenario's name.")]
REGIONS_HELP = "The regions to show. By default, the largest ones, such as the country."
# What fits a terminal. CSV and JSON have every column.
SHOWN = (
    "region",
    "scenario",
    "target_coverage",
    "target_date",
    "doses_per_day",
    "sites_needed",
    "recovery_rate_change_pp",
    "retail_change_pp",
    "transit_change_pp",
    "cases_averted",
    "cases_averted_low",
    "cases_averted_high",
    "status",
)


def list_scenarios(format: FormatOption = TableFormat.TABLE, home: HomeOption = None) -> None:
    """List the scenarios, and where each is defined."""
    from jobs.options.vaccination import ACTUAL
    from jobs.steps.scenarios.definitions import defined_scenarios
    from service.output import print_rows
    from store.database.engine import read_only

    with enter_home(home) as opened, read_only(opened.engine) as connection:
        options = opened.settings.scenarios
        definitions = defined_scenarios(connection, options)
    rows: list[tuple[Any, ...]] = [(ACTUAL, None, None, None, "built in")]
    for name, each in definitions.items():
        origin = "wavecast.toml" if name in options.named else "command line"
        rows.append((name, each.target, each.date, each.start, origin))
    print_rows(("scenario", "target", "date", "start", "defined"), rows, format)


def define(
    name: Name,
    target: Annotated[
        str,
        typer.Option("--target", "--coverage", help="0.7, 70%, or ovc for each region's optimum."),
    ],
    day: Annotated[date, date_option("--date", "--by", help="When the target is reached.")],
    start: Annotated[
        date | None,
        date_option(
            "--start",
            help="The last day as on record. Else the first dose, or for a future date the "
            "data's last day.",
        ),
    ] = None,
    home: HomeOption = None,
) -> None:
    """Define or replace a scenario. It is kept in the database, and every run refreshes it."""
    from jobs.steps.scenarios.commands import define_scenario

    with enter_home(home) as opened:
        define_scenario(opened.engine, opened.settings, name, target, day, start)
    log.info("Scenario %s is defined. `wavecast scenario run` or the next run stores it.", name)


def remove(name: Name, home: HomeOption = None) -> None:
    """Remove a scenario that was defined on the command line."""
    from jobs.steps.scenarios.commands import remove_scenario

    with enter_home(home) as opened:
        remove_scenario(opened.engine, opened.settings, name)
    log.info("Scenario %s is removed. Its results leave the views at the next run.", name)


def run(
    names: Annotated[
        list[str] | None, typer.Argument(help="The scenarios to show. By default, all.")
    ] = None,
    regions: Annotated[list[str] | None, typer.Option("--region", help=REGIONS_HELP)] = None,
    format: FormatOption = TableFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Compute and store all scenarios for all regions now, and show some of them."""
    from jobs.steps.scenarios.commands import compare_scenarios, store_scenarios

    with enter_home(home) as opened:
        # A wrong name or an impossible scenario is refused here, before the long work.
        rows = compare_scenarios(opened.engine, opened.settings, names, regions)
        store_scenarios(opened.engine, opened.settings)
    _print(rows, format)


def compare(
    regions: Annotated[list[str] | None, typer.Argument(help=REGIONS_HELP)] = None,
    names: Annotated[
        list[str] | None,
        typer.Option("--scenario", help="A scenario to set beside actual. By default, all."),
    ] = None,
    format: FormatOption = TableFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Set scenarios side by side, computed from the loaded data. Nothing is stored."""
    from jobs.steps.scenarios.commands import compare_scenarios

    with enter_home(home) as opened:
        rows = compare_scenarios(opened.engine, opened.settings, names, regions)
    _print(rows, format)


def _print(rows: list[dict[str, Any]], format: TableFormat) -> None:
    from service.output import print_table

    if format == TableFormat.TABLE:
        rows = [{name: row[name] for name in SHOWN} for row in rows]
    print_table(rows, format)
    log.info(
        "Changes in recovery and mobility are associations, not effects. Cases averted rest on "
        "the assumptions under [scenarios] in wavecast.toml."
    )


GROUP = "scenario"
COMMANDS = {
    "list": list_scenarios,
    "define": define,
    "remove": remove,
    "run": run,
    "compare": compare,
}
