"""Events go to several destinations, each at its own pace."""

from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.execute("ALTER TABLE store.unsent_events ADD taken_by text[] NOT NULL DEFAULT '{}'")
