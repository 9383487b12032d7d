"""From the flags of `ingest` to sources, and back to their settings."""

import logging
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jobs.errors import WrongCall
from service.cli import arguments

if TYPE_CHECKING:
    from jobs.ingest.load import Outcome
    from jobs.options.sources import Source
    from service.home import Home

log = logging.getLogger(__name__)


def pairs(flag: str, written: list[str] | None) -> dict[str, str] | None:
    pairs: dict[str, str] = {}
    for pair in written or ():
        name, equals, column = (part.strip() for part in pair.partition("="))
        if not equals or pairs.setdefault(name, column) != column:
            raise WrongCall(f'{flag} "{pair}": give each name once, as in {flag} cases=Positives.')
    return pairs or None


def filters(written: list[str] | None) -> dict[str, str | list[str]] | None:
    values: dict[str, list[str]] = {}
    for pair in written or ():
        column, equals, value = (part.strip() for part in pair.partition("="))
        if not equals or not column:
            raise WrongCall(f'--where "{pair}": write it as in --where pathogen=RSV.')
        values.setdefault(column, []).append(value)
    return {column: each if len(each) > 1 else each[0] for column, each in values.items()} or None


def check_settings(stated: dict[str, Any]) -> None:
    from pydantic import ValidationError

    from jobs.options.sources import Source

    try:
        Source(location="", **stated)
    except ValidationError as error:
        first = error.errors()[0]
        raise WrongCall(f"--{first['loc'][0]} {first['input']}: {first['msg']}.") from None


def naming(home: Path | None) -> AbstractContextManager[None]:
    from jobs.ingest.commands import naming_home

    return naming_home(home or arguments.chosen_home)


def suggest_entries(home: "Home", sources: "list[Source]", outcomes: "list[Outcome]") -> None:
    """How to have runs load a file that needed flags."""
    from jobs.ingest.arrivals import read_options
    from jobs.ingest.commands import settings_entry

    if any(outcome.problem for outcome in outcomes) or not any(o.releases for o in outcomes):
        return
    for source in sources:
        is_configured = any(
            read_options(each) == read_options(source)
            and Path(source.location).is_relative_to(each.location)
            for each in home.sources()
        )
        if read_options(source).model_dump(exclude_defaults=True) and not is_configured:
            log.info(
                "To load it in every run, add this to wavecast.toml:\n%s", settings_entry(source)
            )


def given_sources(home: "Home", locations: list[str], stated: dict[str, Any]) -> "list[Source]":
    """A location that a configured source covers is read with that source's settings."""
    from jobs.options.sources import Source
    from service.home import located

    sources = []
    for location in locations:
        given = located(Source(location=location), Path.cwd())
        covering = [
            each for each in home.sources() if Path(given.location).is_relative_to(each.location)
        ]
        base = max(covering, key=lambda each: len(each.location), default=given)
        sources.append(base.model_copy(update={"location": given.location, **stated}))
    return sources
