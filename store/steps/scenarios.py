"""The scenarios that were defined on the command line."""

from dataclasses import asdict, dataclass
from datetime import date

from sqlalchemy import Connection, delete, insert, select

from store.tables.vaccination import scenario_definitions, scenario_results

RESULT_COLUMNS = tuple(
    column.name
    for column in scenario_results.c
    if column.name not in ("result_id", "path_scenario")
)


@dataclass(frozen=True)
class StoredScenario:
    scenario: str
    target_coverage: float | None
    """None is each region's OVC."""
    target_date: date
    start_date: date | None


def read(connection: Connection) -> list[StoredScenario]:
    rows = connection.execute(select(scenario_definitions).order_by("scenario"))
    return [StoredScenario(*row) for row in rows]


def save(connection: Connection, definition: StoredScenario) -> None:
    remove(connection, definition.scenario)
    connection.execute(insert(scenario_definitions), asdict(definition))


def remove(connection: Connection, name: str) -> None:
    connection.execute(delete(scenario_definitions).where(scenario_definitions.c.scenario == name))
