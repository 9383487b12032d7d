"""The outlines from the user's maps."""

from sqlalchemy import JSON, Column, ForeignKey, Integer, Table, Text

from store.tables.base import metadata

borders = Table(
    "borders",
    metadata,
    Column("release_id", Integer, ForeignKey("store.releases.release_id"), primary_key=True),
    Column("feature", Integer, primary_key=True),
    Column("properties", JSON, nullable=False),
    Column("outline", Text, nullable=False),
    # These follow from the properties, the regions and the user's aliases after every load.
    Column("name", Text),
    Column("region_id", Text),
    Column("status", Text, nullable=False, server_default="unmatched"),
)
