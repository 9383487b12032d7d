"""Say how the service is doing."""

import typer

from service.cli.arguments import FormatOption, HomeOption, TableFormat, enter_home


def status(format: FormatOption = TableFormat.TABLE, home: HomeOption = None) -> None:
    """Show the last run, the age of the data, and what is wrong. Exit 1 if anything is."""
    from service.output import print_table
    from service.status import PROBLEM, status_lines
    from store.database.engine import read_only

    with enter_home(home) as opened, read_only(opened.engine) as connection:
        lines = status_lines(connection, opened)
    print_table([vars(line) for line in lines], format)
    if any(line.state == PROBLEM for line in lines):
        raise typer.Exit(1)


COMMANDS = {"status": status}
