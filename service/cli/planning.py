"""Sum forecasts, and fill in a track record."""

from typing import Annotated

import typer

from jobs.errors import Refused, WrongCall
from service.cli.arguments import FormatOption, HomeOption, TableFormat, TargetOption, enter_home


def total(
    regions: Annotated[
        list[str], typer.Argument(metavar="REGION...", help="Such as Maharashtra/Mumbai Thane.")
    ],
    target: TargetOption = None,
    first: Annotated[int, typer.Option(min=1, max=99, help="The first horizon to add.")] = 1,
    last: Annotated[int, typer.Option(min=1, max=99, help="The last horizon to add.")] = 4,
    format: FormatOption = TableFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Add up the forecasts of some regions and weeks, with a true interval."""
    from jobs.outbreak.snapshot import load_snapshot
    from service.output import print_table
    from store.database.engine import read_only
    from store.steps import joint

    if last < first:
        raise WrongCall(f"--last {last} is before --first {first}.")
    with enter_home(home) as opened, read_only(opened.engine) as connection:
        snapshot = load_snapshot(connection)
        if not snapshot.targets():
            raise Refused("No counts are loaded. Load and forecast some with `wavecast run FILE`.")
        name = (snapshot.target(target) if target else snapshot.targets()[0]).name
        ids = [snapshot.find(each).id for each in regions]
        found = joint.total(connection, ids, name, first, last)._asdict()
    if left_out := found.pop("left_out"):
        raise Refused(
            f"Cannot add {', '.join(snapshot.regions[each].label for each in left_out)}. Each "
            f"region needs a current forecast of {name} at horizons {first} to {last}, and must "
            f"not lie in another of the list. See `wavecast forecast REGION --target {name}`."
        )
    print_table([{"target": name, **found}], format)


def backfill(home: HomeOption = None) -> None:
    """Fill in a backtest of the weeks before the first forecast, as `serve` does by itself."""
    from jobs.backtest.track_record import fill_gaps

    with enter_home(home) as opened:
        filled, left = fill_gaps(opened.engine, opened.settings)
    if filled:
        rest = f"; {left} are left at the time limit, so repeat the command" if left else ""
        print(f"Filled in {filled} past forecasts of a target{rest}. See forecast_history.")
    else:
        print("Nothing to fill in: the track record is complete, or there is no forecast yet.")


COMMANDS = {"total": total, "backfill": backfill}
