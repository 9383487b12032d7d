"""What the webhook has been told, and what it has yet to be told."""

from sqlalchemy import BigInteger, Column, DateTime, Identity, Table, Text, func
from sqlalchemy.dialects.postgresql import ARRAY

from store.tables.base import metadata

# The problems and alerts that have been raised and have not ended.
open_notices = Table(
    "open_notices",
    metadata,
    Column("key", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("message", Text, nullable=False),
)

# An event waits here until every destination has taken it.
unsent_events = Table(
    "unsent_events",
    metadata,
    Column("event_id", BigInteger, Identity(), primary_key=True),
    Column("noticed_at", DateTime(timezone=True), nullable=False, server_default=func.now()),
    Column("state", Text, nullable=False),
    Column("key", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("message", Text, nullable=False),
    Column("taken_by", ARRAY(Text), nullable=False, server_default="{}"),
)
