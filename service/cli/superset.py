"""A dashboard for Apache Superset."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from service.cli.arguments import HomeOption, enter_home

log = logging.getLogger(__name__)


def superset(
    out: Annotated[Path, typer.Option(help="The file to write.")] = Path("wavecast-superset.zip"),
    host: Annotated[
        str | None, typer.Option(help="The database's host as Superset reaches it, if it differs.")
    ] = None,
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="Its port, likewise.")] = None,
    with_password: Annotated[
        bool,
        typer.Option("--with-password", help="Put the read-only role's password in the file."),
    ] = False,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite the file.")] = False,
    home: HomeOption = None,
) -> None:
    """Write a dashboard to import into Superset, with this home's address, and print the path."""
    from jobs.exports.new_file import new_file
    from jobs.exports.superset import masked, write_bundle
    from store.database.engine import read_only

    if host is not None and (not host or set(host) & set("/@?#, ") or host.count(":") == 1):
        raise typer.BadParameter("give a name or an IP address alone", param_hint="--host")
    with enter_home(home) as opened, read_only(opened.engine) as connection:
        url = opened.reader_url.set(host=host, port=port)
        if host:
            url = url.difference_update_query(("host", "port"))
        title = opened.settings.title + " (simulated data)" * opened.settings.simulated
        with new_file(out, replace) as file:
            write_bundle(connection, url if with_password else masked(url), title, file)
    print(out)
    log.info("In Superset, choose Dashboards and then Import dashboards.")
    if with_password:
        log.warning("The file holds the read-only role's password.")
    else:
        log.info("It asks for the password, which is in the address that `wavecast db url` prints.")


COMMANDS = {"superset": superset}
