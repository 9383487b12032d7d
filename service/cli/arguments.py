"""Options that several commands share."""

import logging
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from service.home import Home


class TableFormat(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


HomeOption = Annotated[
    Path | None,
    typer.Option(
        "--home",
        help="The folder that holds wavecast.toml. Else WAVECAST_HOME, else the current folder.",
        show_default=False,
    ),
]
FormatOption = Annotated[TableFormat, typer.Option("--format", help="How to print the table.")]
TargetOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="Such as weekly_deaths. Else the main count, as weekly_cases."
    ),
]


def parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f'"{text}" is not a date; write it as 2021-03-06') from None


def date_option(*flags: str, help: str) -> Any:
    return typer.Option(*flags, parser=parse_date, metavar="DATE", help=help, show_default=False)


chosen_home: Path | None = None
"""The `--home` that came before the command's name."""


def enter_home(given: Path | None) -> "Home":
    """The command's home, with logging as its settings ask. Use it in a `with` statement."""
    from service import logs
    from service.home import open_home

    home = open_home(given or chosen_home)
    logs.configure(home.settings.log_json)
    if home.settings.simulated:
        logging.getLogger(__name__).info("This home's data are simulated.")
    return home
