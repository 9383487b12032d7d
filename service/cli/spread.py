"""Analyse the spread between regions in one window."""

import logging
from datetime import date
from typing import TYPE_CHECKING, Annotated

from jobs.errors import WrongCall
from service.cli.arguments import FormatOption, HomeOption, TableFormat, date_option, enter_home

if TYPE_CHECKING:
    from store.steps.spread import Report

log = logging.getLogger(__name__)

TABLE_ROWS = 20
SHORTFALLS = {
    "no_regions": "Every region was left out.",
    "single_region": "One region has no other to lead, so there are no epicentres.",
    "too_short": "Epicentres need a window of at least 14 days.",
    "no_population": "Transmission rates need populations; load a region,population table.",
}


def spread(
    start: Annotated[date, date_option("--from", help="The window's first day.")],
    end: Annotated[date, date_option("--to", help="The window's last day.")],
    format: FormatOption = TableFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Find where the outbreak started in a window and how fast it spread, and store the result.

    The table shows the 20 leading regions; CSV and JSON hold all of them.
    """
    if start > end:
        raise WrongCall(f"--from {start} is after --to {end}; swap the dates")

    from jobs.runs.run import open_run
    from jobs.steps.spread import analyse_window
    from service.output import print_table

    with enter_home(home) as opened, open_run(opened.engine, "spread", opened.settings) as run:
        report = analyse_window(run, start, end)
    _summarise(report)
    regions = report.regions
    if format == TableFormat.TABLE:
        regions = regions.head(TABLE_ROWS).drop(columns=["region_id", "latitude", "longitude"])
    print_table(regions, format)


def _summarise(report: "Report") -> None:
    window = report.window
    log.info(
        "%s to %s at the %s level: %d analysed, %d left out (see analytics.spread_exclusions)",
        window.first_date,
        window.last_date,
        window.level,
        window.regions_analysed,
        window.regions_left_out,
    )
    if (window.first_date, window.last_date) != (window.window_start, window.window_end):
        log.warning("The reports cover only that part of the window.")
    if window.status in SHORTFALLS:
        log.warning(SHORTFALLS[window.status])
    if window.smoothness is not None:
        log.info(
            "Rates with lambda %g and rho %g are in analytics.transmission_rates",
            window.smoothness,
            window.import_penalty,
        )


COMMANDS = {"spread": spread}
