"""Named facts about this database itself."""

from sqlalchemy import Connection, select
from sqlalchemy.dialects.postgresql import insert

from store.tables.runs import installation


def recall(connection: Connection, name: str) -> str | None:
    return connection.scalar(select(installation.c.value).where(installation.c.name == name))


def remember(connection: Connection, name: str, value: str) -> None:
    row = insert(installation).values(name=name, value=value)
    connection.execute(row.on_conflict_do_update(index_elements=["name"], set_={"value": value}))
