"""Write forecasts for a forecast hub."""

import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from service.cli.arguments import HomeOption, TargetOption, enter_home


class FileFormat(StrEnum):
    CSV = "csv"
    PARQUET = "parquet"


def export(
    out: Annotated[
        Path,
        typer.Option(help="A hub's folder, or one file ending in .csv, .csv.gz or .parquet."),
    ] = Path("model-output"),
    format: Annotated[
        FileFormat, typer.Option(help="The kind of file to put in a folder.")
    ] = FileFormat.CSV,
    model: Annotated[
        str, typer.Option(help="A model's name. ensemble is the published forecast.")
    ] = "ensemble",
    team: Annotated[str, typer.Option(help="The first half of the hub's model id.")] = "wavecast",
    run: Annotated[
        int | None,
        typer.Option(min=1, max=2**31 - 1, help="Take the forecasts that this run made."),
    ] = None,
    codes: Annotated[
        bool, typer.Option("--codes", help="Name regions by their codes, where they have one.")
    ] = False,
    target: TargetOption = None,
    home: HomeOption = None,
) -> None:
    """Write the latest forecasts as hubverse model output, in weeks that end on Saturday."""
    from jobs.exports import hubverse
    from jobs.exports.export import ExportChoice, gather, write_to_hub
    from store.database.engine import read_only

    if not re.fullmatch(r"[A-Za-z0-9_]+", team):
        raise typer.BadParameter("use only letters, digits and underscores", param_hint="--team")
    is_file = out.name.lower().endswith(hubverse.ENDINGS)
    if is_file:
        hubverse.check_name(out)
    with enter_home(home) as opened, read_only(opened.engine) as connection:
        submission = gather(connection, ExportChoice(model, run, codes, target))
    if is_file:
        hubverse.write(out, [submission])
    print(out if is_file else write_to_hub(out, team, submission, format.value))


COMMANDS = {"export": export}
