"""The outlines from the user's maps."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "borders",
        sa.Column("release_id", sa.Integer(), nullable=False),
        sa.Column("feature", sa.Integer(), nullable=False),
        sa.Column("properties", sa.JSON(), nullable=False),
        sa.Column("outline", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("region_id", sa.Text(), nullable=True),
        sa.Column("status", sa.Text(), server_default="unmatched", nullable=False),
        sa.ForeignKeyConstraint(
            ["release_id"], ["store.releases.release_id"], name=op.f("borders_release_id_fkey")
        ),
        sa.PrimaryKeyConstraint("release_id", "feature", name=op.f("borders_pkey")),
        schema="store",
    )
