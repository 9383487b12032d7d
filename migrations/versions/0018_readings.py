"""Which reader read each release, and a choice of source that no later release changes."""

from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    op.execute("""
        CREATE TABLE store.readings (
            release_id integer PRIMARY KEY REFERENCES store.releases ON DELETE CASCADE,
            reader_version text NOT NULL,
            corrects integer
        )
    """)
