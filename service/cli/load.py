"""Load files, and run the main job."""

import logging
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from service.cli import source_flags
from service.cli.arguments import FormatOption, HomeOption, TableFormat, date_option, enter_home

if TYPE_CHECKING:
    from jobs.ingest.load import Outcome

log = logging.getLogger(__name__)

Counts = StrEnum("Counts", ["cumulative", "new", "rows"])
Absent = StrEnum("Absent", ["zero", "missing"])
Columns = StrEnum("Columns", ["regions", "delays"])
Dates = StrEnum("Dates", ["start", "end"])
Period = StrEnum("Period", ["day", "week", "month"])
Reports = StrEnum("Reports", ["added", "whole"])
Weeks = StrEnum("Weeks", ["iso", "mmwr"])
DateOrder = StrEnum("DateOrder", ["day-first", "month-first"])
Decimal = StrEnum("Decimal", ["point", "comma"])

AcceptOption = Annotated[
    bool, typer.Option("--accept", help="Let in a release that would be held back.")
]


def run(
    locations: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PATH or URL]...", help="Loaded beside the configured sources."),
    ] = None,
    as_of: Annotated[
        date | None, date_option("--as-of", help="Replay that day; the latest results stay.")
    ] = None,
    accept: AcceptOption = False,
    home: HomeOption = None,
) -> None:
    """Load what is new, refit what changed, and publish."""
    from jobs.daily import run_daily

    with enter_home(home) as opened, source_flags.naming(home):
        sources = opened.sources() + source_flags.given_sources(opened, locations or [], {})
        done = run_daily(opened.engine, opened.settings, sources, as_of=as_of, accept=accept)
    print(f"Run {done.id}: {done.tally.summary()}.")
    if done.tally.problems:
        raise typer.Exit(1)


def ingest(
    locations: Annotated[list[str], typer.Argument(metavar="PATH or URL...")],
    source: Annotated[
        str | None, typer.Option(help="Files of one source are versions of one another.")
    ] = None,
    released: Annotated[
        date | None, date_option("--released", help="The day it was published; else today.")
    ] = None,
    roles: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="ROLE=COLUMN", help="Such as cases=Positives. Repeatable."),
    ] = None,
    count: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=COLUMN", help="Any other count, such as icu=ICU. Repeatable."),
    ] = None,
    count_each: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Each of its labels is a count.")
    ] = None,
    counts: Annotated[
        Counts | None, typer.Option(help="Running totals, new ones, or a row for each case.")
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=VALUE", help="Read only these rows. Repeatable."),
    ] = None,
    add_up: Annotated[
        bool, typer.Option("--sum", help="Rows with one region and date are parts.")
    ] = False,
    absent: Annotated[Absent | None, typer.Option(help="A period without a row.")] = None,
    blank: Annotated[Absent | None, typer.Option(help="An empty count.")] = None,
    reports: Annotated[
        Reports | None, typer.Option(help="What a count beside a day of report holds.")
    ] = None,
    columns: Annotated[
        Columns | None, typer.Option(help="What a wide table's columns are.")
    ] = None,
    skip: Annotated[
        list[str] | None,
        typer.Option(metavar="KIND", help="Set aside any number of such rows, as of undated."),
    ] = None,
    keep_far_dates: Annotated[
        bool, typer.Option("--keep-far-dates", help="Load a date years from all others.")
    ] = False,
    period: Annotated[Period | None, typer.Option(help="What each date covers.")] = None,
    dates: Annotated[Dates | None, typer.Option(help="Which day of its period a date is.")] = None,
    weeks: Annotated[Weeks | None, typer.Option(help="iso starts on Monday, mmwr Sunday.")] = None,
    year: Annotated[int | None, typer.Option(help="Of weeks or months without one.")] = None,
    date_order: Annotated[DateOrder | None, typer.Option(help="How to read 01/02/2021.")] = None,
    decimal: Annotated[Decimal | None, typer.Option(help="How to read 1.234.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1250.")] = None,
    country: Annotated[str | None, typer.Option(help="The country of its regions.")] = None,
    priority: Annotated[
        int | None, typer.Option(help="The highest supplies a series that sources share.")
    ] = None,
    archive: Annotated[
        bool | None, typer.Option("--archive/--live", help="An archive is never late.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show how it is understood, and store nothing.")
    ] = False,
    accept: AcceptOption = False,
    format: FormatOption = TableFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Load files without refitting."""
    from jobs.ingest.load import load_sources, preview_sources
    from jobs.runs.run import open_run
    from service.output import print_table

    flags = {
        "name": source, "released": released, "map": source_flags.pairs("--map", roles),
        "count": source_flags.pairs("--count", count), "count_each": count_each,
        "counts": counts, "date_order": date_order, "decimal": decimal, "encoding": encoding,
        "country": country, "priority": priority, "archive": archive,
        "where": source_flags.filters(where), "sum": add_up or None,
        "absent": absent, "blank": blank,
        "reports": reports, "columns": columns, "skip": skip or None, "period": period,
        "keep_far_dates": keep_far_dates or None, "dates": dates, "weeks": weeks, "year": year,
    }  # fmt: skip
    stated = {
        name: str(value) if isinstance(value, str) else value
        for name, value in flags.items()
        if value is not None
    }
    source_flags.check_settings(stated)
    with enter_home(home) as opened, source_flags.naming(home):
        sources = source_flags.given_sources(opened, locations, stated)
        if dry_run:
            outcomes = preview_sources(opened.engine, opened.settings, sources, accept)
        else:
            with open_run(opened.engine, "ingest", opened.settings) as started:
                outcomes = load_sources(started, sources, accept, by_hand=True)
        source_flags.suggest_entries(opened, sources, outcomes)
    print_table(_explanation(outcomes) if dry_run else _summary(outcomes), format)
    if any(outcome.problem for outcome in outcomes):
        raise typer.Exit(1)


def retract(
    releases: Annotated[
        list[int], typer.Argument(metavar="RELEASE_ID...", help="As in analytics.releases.")
    ],
    home: HomeOption = None,
) -> None:
    """Take releases out of every result. The record of them stays."""
    from jobs.ingest.retraction import retract_releases

    with enter_home(home) as opened:
        done = retract_releases(opened.engine, opened.settings, releases)
    print(f"Run {done.id}: {done.tally.summary()}.")


def unpin(
    region: Annotated[str, typer.Argument(help="Its name, or Parent/Name.")],
    home: HomeOption = None,
) -> None:
    """Lift a region's pinned waves, so that the next run detects them."""
    from jobs.runs.run import open_run
    from store.outbreak.regions import lift_pins

    with enter_home(home) as opened, open_run(opened.engine, "unpin", opened.settings) as started:
        found = started.snapshot.find(region)
        lift_pins(started.connection, found.id)
    log.info("%s has no pinned waves now", found.label)


def _summary(outcomes: "list[Outcome]") -> list[dict[str, Any]]:
    from jobs.ingest.release import COUNTS

    return [
        {
            "file": loaded.name if loaded else Path(outcome.origin).name,
            "status": outcome.status,
            "source": loaded.source if loaded else None,
            **(loaded.counts() if loaded else dict.fromkeys(COUNTS, 0)),
            "release_id": loaded.release_id if loaded else None,
        }
        for outcome in outcomes
        for loaded in outcome.releases or [None]
    ]


def _explanation(outcomes: "list[Outcome]") -> list[dict[str, Any]]:
    rows = []
    for outcome in outcomes:
        for loaded in outcome.releases:
            items = [("holds", loaded.contents)] if loaded.contents else []
            items += [("source", loaded.source), *loaded.understood]
            items += [(what, str(count)) for what, count in loaded.counts().items()]
            rows += [{"file": loaded.name, "item": item, "value": value} for item, value in items]
        if outcome.problem:
            name = Path(outcome.origin).name
            rows.append({"file": name, "item": outcome.status, "value": outcome.problem})
    return rows


COMMANDS = {"run": run, "ingest": ingest, "retract": retract, "unpin": unpin}
