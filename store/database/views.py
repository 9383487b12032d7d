"""Install the views and functions in `migrations/views`, with their comments.

A file holds one object and is named after it. It opens with the object's description, then an
empty comment line, then `-- column: meaning` for each column that neither `columns.toml` nor a
view that it reads from describes.
"""

import hashlib
import re
import tomllib
from collections import ChainMap
from dataclasses import dataclass
from graphlib import TopologicalSorter
from importlib.resources import files
from itertools import takewhile
from pathlib import Path

from psycopg import sql
from sqlalchemy import Connection, text

from store.database import installation
from store.database.engine import driver

FOLDER = Path(str(files("migrations"))) / "views"


@dataclass(frozen=True)
class Definition:
    name: str
    statement: str
    description: str
    columns: dict[str, str]


def are_current(connection: Connection) -> bool:
    return installation.recall(connection, "views") == _digest()


def install(connection: Connection) -> None:
    """Replace each view in place: dropping one would take users' own views and grants with it."""
    definitions = {path.stem: _parse(path) for path in sorted(FOLDER.glob("*.sql"))}
    shared_columns = tomllib.loads((FOLDER / "columns.toml").read_text())
    connection.execute(text("CREATE SCHEMA IF NOT EXISTS analytics"))
    needs = _needs(definitions)
    meanings: dict[str, dict[str, str]] = {}
    for name in TopologicalSorter(needs).static_order():
        definition = definitions[name]
        inherited = ChainMap(*(meanings[other] for other in needs[name]))
        meanings[name] = {**inherited, **shared_columns, **definition.columns}
        driver(connection).execute(definition.statement.encode())
        _comment(connection, definition, meanings[name])
    installation.remember(connection, "views", _digest())


def _digest() -> str:
    contents = b"".join(path.read_bytes() for path in sorted(FOLDER.iterdir()))
    return hashlib.sha256(contents).hexdigest()


def _parse(path: Path) -> Definition:
    lines = path.read_text().splitlines()
    header = [line[3:] for line in takewhile(lambda line: line.startswith("--"), lines)]
    description, _, rest = "\n".join(header).partition("\n\n")
    entries = re.findall(r"^(\w+): (.*(?:\n +.*)*)", rest, flags=re.MULTILINE)
    return Definition(
        name=path.stem,
        statement="\n".join(lines[len(header) :]),
        description=" ".join(description.split()),
        columns={column: " ".join(meaning.split()) for column, meaning in entries},
    )


def _target(definition: Definition) -> tuple[str, str]:
    """VIEW or FUNCTION, and the name with its schema."""
    found = re.search(r"CREATE OR REPLACE (VIEW|FUNCTION) (\w+\.\w+)", definition.statement)
    if found is None:
        raise ValueError(f"{definition.name}.sql creates no view or function")
    return found[1], found[2]


def _needs(definitions: dict[str, Definition]) -> dict[str, list[str]]:
    """For each file, the others whose objects it uses."""
    files_by_target = {_target(each)[1]: name for name, each in definitions.items()}
    return {
        name: sorted(
            {files_by_target.get(used, name) for used in re.findall(r"\w+\.\w+", each.statement)}
            - {name}
        )
        for name, each in definitions.items()
    }


def _comment(connection: Connection, definition: Definition, meanings: dict[str, str]) -> None:
    kind, name = _target(definition)
    comments = {f"{kind} {name}": definition.description}
    if kind == "VIEW" and name.startswith("analytics."):
        described = driver(connection).execute(f"SELECT * FROM {name} LIMIT 0".encode()).description
        for column in described or []:
            comments[f'COLUMN {name}."{column.name}"'] = meanings.get(column.name, "")
    statements = (
        sql.SQL("COMMENT ON {} IS {}").format(sql.SQL(target), comment)
        for target, comment in comments.items()
    )
    driver(connection).execute(sql.SQL(";").join(statements))
