"""Recent reports as they are expected to end up."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    counts = ("reported", "completed", "lower_50", "upper_50", "lower_95", "upper_95")
    op.create_table(
        "completed_reports",
        sa.Column("result_id", sa.BigInteger(), nullable=False),
        sa.Column("start_dates", sa.ARRAY(sa.Date()), nullable=False),
        sa.Column("end_dates", sa.ARRAY(sa.Date()), nullable=False),
        *(sa.Column(name, sa.ARRAY(sa.Double()), nullable=False) for name in counts),
        sa.Column("share_complete", sa.ARRAY(sa.REAL()), nullable=False),
        sa.ForeignKeyConstraint(
            ["result_id"],
            ["store.results.result_id"],
            name=op.f("completed_reports_result_id_fkey"),
            ondelete="CASCADE",
        ),
        schema="store",
    )
    op.create_index(
        op.f("completed_reports_result_id_idx"), "completed_reports", ["result_id"], schema="store"
    )
