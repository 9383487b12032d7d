"""Connect to, start, stop and look after the database."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from jobs.errors import WrongCall
from service.cli.arguments import HomeOption, enter_home

log = logging.getLogger(__name__)


def url(
    owner: Annotated[
        bool, typer.Option("--owner", help="The owner's URL, which can change everything.")
    ] = False,
    home: HomeOption = None,
) -> None:
    """Print the read-only role's URL, password included, for psql and BI tools."""
    from store.database.urls import url_text

    with enter_home(home) as opened:
        print(url_text(opened.engine.url if owner else opened.reader_url))


def start(home: HomeOption = None) -> None:
    """Start the embedded server. Other commands do so when they need it."""
    from store.database.urls import hosts_of

    with enter_home(home) as opened:
        log.info("PostgreSQL is running at %s", hosts_of(opened.engine.url))


def stop(home: HomeOption = None) -> None:
    """Stop the embedded server."""
    server = enter_home(home).server
    if server is None:
        raise WrongCall("This home uses an outside database, which wavecast does not stop.")
    log.info("PostgreSQL stopped" if server.stop() else "PostgreSQL was not running")


def upgrade(home: HomeOption = None) -> None:
    """Migrate the tables and views. Other commands do so when they need it."""
    from store.database import schema

    with enter_home(home) as opened:
        with opened.unmigrated_engine.begin() as connection:
            schema.upgrade(connection)
        opened.provide_reader()
    log.info("The database is at revision %s", schema.revisions()[-1])


def backup(
    file: Annotated[Path, typer.Argument(help="The file to write, such as wavecast.zip.")],
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite the file.")] = False,
    home: HomeOption = None,
) -> None:
    """Save every row to one file, while runs and readers carry on."""
    from jobs.upkeep.backup import back_up

    with enter_home(home) as opened:
        saved = back_up(opened.unmigrated_engine, file, replace)
    print(f"Saved {sum(saved.rows.values()):,} rows of {len(saved.rows)} tables to {file}.")


def restore(
    file: Annotated[Path, typer.Argument(help="A file from `wavecast db backup`.")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Discard all that the database holds.")
    ] = False,
    home: HomeOption = None,
) -> None:
    """Fill an empty database from a backup, whole or not at all."""
    from jobs.upkeep.backup import restore_from

    with enter_home(home) as opened:
        saved = restore_from(opened.unmigrated_engine, file, replace)
        opened.provide_reader()
    print(f"Restored {sum(saved.rows.values()):,} rows of {len(saved.rows)} tables from {file}.")


def prune(
    keep_days: Annotated[
        int | None,
        typer.Option(
            min=0, max=36500, help="Keep every version this long; else as in [retention]."
        ),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Count, and remove nothing.")] = False,
    home: HomeOption = None,
) -> None:
    """Thin old results to one version a week.

    Observations, the latest results and forecasts that await their scores always stay.
    """
    from jobs.upkeep.prune import prune_results

    with enter_home(home) as opened:
        days = opened.settings.retention.keep_days if keep_days is None else keep_days
        removed = prune_results(opened.engine, days, dry_run)
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in removed.items())
    verb = "Would remove" if dry_run else "Removed"
    print(f"{verb} {removed.total():,} versions older than {days} days{kinds and ': '}{kinds}.")


GROUP = "db"
COMMANDS = {
    "url": url,
    "start": start,
    "stop": stop,
    "upgrade": upgrade,
    "backup": backup,
    "restore": restore,
    "prune": prune,
}
