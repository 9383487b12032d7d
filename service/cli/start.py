"""First steps: a demonstration, and a settings file."""

import logging
import os
import shlex
import shutil
import sys
from datetime import date, timedelta
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from jobs.errors import Refused
from service.cli import arguments
from service.cli.arguments import HomeOption

log = logging.getLogger(__name__)

DEMO_FOLDER = "wavecast-demo"
DEMO_MARK = "simulated-data"
# Each reaches 70% coverage this many days after the data end.
DEMO_SCENARIOS = {"sooner": -45, "planned": 60}

Preset = StrEnum("Preset", ["india"])
TITLES = {"india": "COVID-19 in India"}


def demo(home: HomeOption = None) -> None:
    """Do the whole job on a simulated outbreak, in a home of its own."""
    from jobs.daily import run_daily
    from service.cli.forecast import forecast
    from service.home import open_home
    from service.report.site import write_report
    from store.database.urls import url_text

    folder = _demo_folder(home or arguments.chosen_home)
    _write_demo(folder)
    log.info("Running on a SIMULATED outbreak, in %s", folder)
    # Simulated data must never reach a real database, whatever the environment names.
    for name in ("DATABASE_URL", "READER_URL", "READER_PASSWORD", "SOURCES"):
        os.environ.pop(f"WAVECAST_{name}", None)
    with open_home(folder) as opened:
        done = run_daily(opened.engine, opened.settings, opened.sources())
        if done.tally.problems:
            raise Refused(f"The demo's files did not load. Remove {folder} and try again.")
        print("SIMULATED DATA: these forecasts describe no real outbreak.\n")
        forecast(home=folder)
        report = write_report(opened)
        url = url_text(opened.reader_url)
    # Under `make run` the command is not on the PATH.
    program = "wavecast" if shutil.which("wavecast") else shlex.quote(sys.argv[0])
    at_home = f"--home {shlex.quote(str(folder))}"
    print(f"\nConnect, read-only:  psql {shlex.quote(url)}")
    print(f"Query without psql:  {program} sql 'SELECT * FROM latest_forecast' {at_home}")
    print(f"Stop the database:   {program} db stop {at_home}")
    print(f"The report:          {report}")


def init(
    preset: Annotated[Preset | None, typer.Option(help="Start from a known outbreak.")] = None,
    data: Annotated[
        Path | None,
        typer.Option(exists=True, help="A file or folder to load at every run, instead of feeds."),
    ] = None,
    home: HomeOption = None,
) -> None:
    """Write a commented wavecast.toml."""
    from jobs.options.sources import Source
    from service.home import home_folder
    from service.settings import FILE_NAME
    from service.template import settings_text

    path = home_folder(home or arguments.chosen_home) / FILE_NAME
    if path.exists():
        raise Refused(f"{path} exists already, and is left as it is.")
    sources = [Source(location=str(data.resolve()), archive=bool(preset))] if data else []
    path.parent.mkdir(parents=True, exist_ok=True)
    text = settings_text({"title": TITLES.get(preset or "")}, sources, preset)
    path.write_text(text, encoding="utf-8")
    print(f"Wrote {path}. Check its [[sources]], then run `wavecast run` or `wavecast serve`.")


def _demo_folder(given: Path | None) -> Path:
    """A home that is named and unused, and otherwise a folder inside the home."""
    from service.home import home_folder

    folder = home_folder(given)
    if (folder / DEMO_MARK).is_dir() or (given and not any(folder.glob("*"))):
        return folder
    folder /= DEMO_FOLDER
    if any(folder.glob("*")) and not (folder / DEMO_MARK).is_dir():
        raise Refused(f"{folder} holds other files. Give the demo an empty folder with --home.")
    return folder


def _write_demo(folder: Path) -> None:
    from jobs.demo import write_outbreak
    from service.settings import FILE_NAME
    from service.template import settings_text

    if not (folder / FILE_NAME).exists():
        last_day = date.today() - timedelta(days=1)
        sources = [
            each.model_copy(update={"location": str(Path(each.location).relative_to(folder))})
            for each in write_outbreak(folder / DEMO_MARK, last_day)
        ]
        text = settings_text({"title": "Simulated outbreak", "simulated": True}, sources)
        for name, days in DEMO_SCENARIOS.items():
            reached = last_day + timedelta(days=days)
            text += f"\n[scenarios.named.{name}]\ntarget = 0.7\ndate = {reached}\n"
        (folder / FILE_NAME).write_text(text, encoding="utf-8")


COMMANDS = {"demo": demo, "init": init}
