"""Show the latest forecasts."""

from typing import Annotated

import typer

from service.cli.arguments import FormatOption, HomeOption, TableFormat, enter_home

# What fits on a terminal. CSV and JSON have every column.
_SHOWN = (
    *("region", "horizon", "target_date", "median", "lower_50", "upper_50", "lower_95", "upper_95"),
    *("model", "data_age_days", "status"),
)


def forecast(
    region: Annotated[
        str | None,
        typer.Argument(help="A name, such as Kerala or Maharashtra/Mumbai. Else every region."),
    ] = None,
    format: FormatOption = TableFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Show the latest forecast of weekly cases, 1 to 4 weeks ahead."""
    from jobs.errors import Refused
    from jobs.outbreak.snapshot import load_snapshot
    from service.output import print_table
    from store.database.engine import read_only
    from store.steps import forecasts

    with enter_home(home) as opened, read_only(opened.engine) as connection:
        snapshot = load_snapshot(connection)
        found = forecasts.latest(connection, snapshot.find(region).id if region else None)
    if not found:
        raise Refused(
            f"There is no forecast{f' for {region}' if region else ''}. "
            "Load cases and forecast them with `wavecast run FILE`."
        )
    rows = [row._asdict() for row in found]
    if format == TableFormat.TABLE:
        rows = [
            {name: row[name] for name in _SHOWN}
            | {"region": snapshot.regions[row["region_id"]].label}
            for row in rows
        ]
    print_table(rows, format)


COMMANDS = {"forecast": forecast}
