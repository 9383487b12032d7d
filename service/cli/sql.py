"""Query the views."""

import logging
from typing import Annotated

import typer

from service.cli.arguments import FormatOption, HomeOption, TableFormat, enter_home

log = logging.getLogger(__name__)


def sql(
    query: Annotated[str, typer.Argument(help="One statement, such as 'SELECT * FROM regions'.")],
    format: FormatOption = TableFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Run a query as the read-only role."""
    from service.output import print_rows
    from store.database import reader

    with enter_home(home) as opened:
        engine = opened.engine
        try:
            engine = opened.reader_engine
        except reader.NoRole:
            log.warning("With no read-only role, this runs as the owner, and is rolled back.")
        answer = reader.ask(engine, query)
    print_rows(answer.columns, answer.rows, format)


COMMANDS = {"sql": sql}
