"""When an open wave is taken to end, and the rise on which a wave's epicentres are judged."""

from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.execute("""
        ALTER TABLE store.wave_outlooks ADD end_days_ahead integer[], ADD pinned_end_date date;
        ALTER TABLE store.spread_windows ADD rise_end date;
    """)
