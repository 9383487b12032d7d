"""Retracted releases, and what each release spoke of without leaving a row."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.create_table(
        "mentions",
        sa.Column("release_id", sa.Integer(), nullable=False),
        sa.Column("place_ids", postgresql.ARRAY(sa.Integer()), nullable=False),
        sa.Column("spans", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["release_id"], ["store.releases.release_id"], name=op.f("mentions_release_id_fkey")
        ),
        sa.PrimaryKeyConstraint("release_id", name=op.f("mentions_pkey")),
        schema="store",
    )
    texts = ("name", "origin", "format", "sha256", "digest")
    counts = ("row_count", "added", "changed", "withdrawn")
    op.create_table(
        "retractions",
        sa.Column("release_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("source_id", sa.Integer(), nullable=False),
        sa.Column("run_id", sa.Integer(), nullable=True),
        *(sa.Column(name, sa.Text(), nullable=False) for name in texts),
        sa.Column("released", sa.Date(), nullable=False),
        sa.Column("loaded_at", sa.DateTime(timezone=True), nullable=False),
        *(sa.Column(name, sa.BigInteger(), nullable=False) for name in counts),
        sa.Column(
            "retracted_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
        ),
        sa.PrimaryKeyConstraint("release_id", name=op.f("retractions_pkey")),
        schema="store",
    )
