"""Alembic's entry point, for wavecast itself and for the `alembic` command."""

from alembic import context
from sqlalchemy import Connection

from store.database import schema
from store.tables import metadata
from store.tables.base import SCHEMA


def migrate(connection: Connection) -> None:
    schema.before_migrations(connection)
    context.configure(
        connection=connection,
        target_metadata=metadata,
        version_table_schema=SCHEMA,
        include_schemas=True,
        include_name=lambda name, kind, _parents: kind != "schema" or name == SCHEMA,
    )
    context.run_migrations()
    schema.after_migrations(connection)


if "connection" in context.config.attributes:
    migrate(context.config.attributes["connection"])
else:
    from service.home import open_home

    with open_home(None).unmigrated_engine.begin() as own_connection:
        migrate(own_connection)
