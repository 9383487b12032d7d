"""What a running service has met that is no run's record, kept for `wavecast status`."""

from sqlalchemy import Connection, delete, select

from store.database.installation import remember
from store.tables.runs import installation

_PREFIX = "trouble "


def read(connection: Connection) -> dict[str, str]:
    rows = connection.execute(select(installation).where(installation.c.name.startswith(_PREFIX)))
    return {row.name.removeprefix(_PREFIX): row.value for row in rows}


def write(connection: Connection, key: str, message: str | None) -> None:
    """None ends it."""
    if message == read(connection).get(key):
        return
    if message is None:
        connection.execute(delete(installation).where(installation.c.name == _PREFIX + key))
    else:
        remember(connection, _PREFIX + key, message)
