"""Record what a released commit offers and stores, for the tests of both promises.

With that commit's packages first on the path, and not this checkout's:

    PYTHONPATH=RELEASED_CHECKOUT python tests/promises/record.py tests/promises/COMMIT

It writes a backup of a simulated home, the names that the commit offers, and its views with
their rows.
"""

import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from importlib.resources import files
from pathlib import Path

import pandas as pd
import typer
from pydantic import BaseModel
from sqlalchemy import text

from jobs.demo import write_outbreak
from jobs.options.sources import Source
from service.cli.app import app
from service.home import open_home
from service.http.app import create_app
from service.settings import Settings

LAST_DAY = date(2024, 6, 29)
# These follow the clock, and the dictionary grows with the views.
CHANGING = {"data_age_days", "age_days"}
UNRECORDED = {"dictionary"}


def commands(command=None, path="wavecast"):
    """Each command's flags and arguments."""
    command = command or typer.main.get_command(app)
    flags = [flag for each in command.params for flag in (*each.opts, *each.secondary_opts)]
    found = {path: sorted(flags)}
    for name, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{path} {name}")
    return found


def settings(model=Settings, prefix=""):
    for name, field in model.model_fields.items():
        yield prefix + name
        if isinstance(field.default, BaseModel):
            yield from settings(type(field.default), f"{prefix}{name}.")
        elif name == "sources":
            yield from settings(Source, "sources.")


def routes(home):
    """Each path's parameters."""
    paths = create_app(home).openapi()["paths"]
    return {
        path: sorted(each["name"] for each in methods["get"].get("parameters", []))
        for path, methods in paths.items()
    }


def views(connection):
    """Each view's columns with their types, in order."""
    found = {}
    query = "SELECT * FROM analytics.dictionary ORDER BY view_name, position"
    for row in connection.execute(text(query)):
        found.setdefault(row.view_name, []).append([row.column_name, row.data_type])
    return found


def functions(connection):
    query = """
        SELECT oid::regprocedure::text, pg_get_function_result(oid) FROM pg_proc
        WHERE pronamespace = 'analytics'::regnamespace
    """
    return dict(sorted(map(tuple, connection.execute(text(query)))))


def view_rows(connection, columns_by_view):
    """For each view, its number of rows and a digest of these columns."""
    connection.execute(text("SET LOCAL TIME ZONE 'UTC'; SET LOCAL extra_float_digits = -6"))
    found = {}
    for view, columns in columns_by_view.items():
        if view not in UNRECORDED:
            listed = ", ".join(f'"{name}"' for name, _ in columns if name not in CHANGING)
            query = text(f"SELECT row({listed})::text FROM analytics.{view}")
            rows = sorted(connection.scalars(query))
            found[view] = [len(rows), hashlib.sha256("\n".join(rows).encode()).hexdigest()[:16]]
    return found


def fill(folder):
    """Two releases with a run on each, a replay, a scenario, and a lone column of admissions."""

    def wavecast(*arguments):
        command = [sys.executable, "-m", "service", "--home", folder, *arguments]
        subprocess.run(list(map(str, command)), cwd=folder, check=True)

    def load(source):
        flags = "--source", source.name, "--released", source.released, "--archive"
        wavecast("ingest", source.location, *flags)

    towns = "Aldermoor", "Brackenfield", "Coldharbour"
    sources = write_outbreak(folder / "files", LAST_DAY, towns, days=150)
    wards = pd.DataFrame({"date": pd.date_range(end=LAST_DAY, periods=12, freq="7D")})
    wards = wards.assign(region="Dunmarsh", admissions=[9, 14, 12, 20, 18, 31] * 2)
    wards.to_csv(folder / "wards.csv", index=False)
    wavecast("ingest", "wards.csv", "--counts", "new", "--released", LAST_DAY, "--archive")
    for source in sources:
        if Path(source.location).stem != "cases":
            load(source)
    wavecast("scenario", "define", "planned", "--target", "0.7", "--date", "2024-09-01")
    wavecast("run")
    load(next(each for each in sources if Path(each.location).stem == "cases"))
    wavecast("run")
    wavecast("run", "--as-of", LAST_DAY - timedelta(days=35))
    wavecast("db", "backup", "backup.zip")


def record(out):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        fill(folder)
        for kept in ("backup.zip", "wards.csv"):
            shutil.copyfile(folder / kept, out / kept)
        with open_home(folder) as home, home.engine.connect() as connection:
            offered = {
                "commands": commands(),
                "settings": sorted(settings()),
                "routes": routes(home),
                "views": views(connection),
                "functions": functions(connection),
                "rows": view_rows(connection, views(connection)),
            }
        home.server.stop()
    shutil.make_archive(str(out / "views"), "zip", files("migrations") / "views")
    (out / "offered.json").write_text(json.dumps(offered) + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
