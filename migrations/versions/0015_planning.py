"""Expected counts that add up, sample paths and thresholds."""

from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    """The next run fills them."""
    op.execute("""
        CREATE TABLE store.joint_forecasts (
            result_id bigint NOT NULL REFERENCES store.results ON DELETE CASCADE,
            whole_id text,
            expected double precision[] NOT NULL,
            totals bigint[] NOT NULL
        );
        CREATE INDEX ON store.joint_forecasts (result_id);
        CREATE TABLE store.path_ranks (
            region_id text,
            metric text,
            period text,
            fingerprint text NOT NULL,
            ranks smallint[] NOT NULL,
            PRIMARY KEY (region_id, metric, period)
        );
        CREATE TABLE store.thresholds (
            region_id text,
            name text,
            metric text NOT NULL,
            period text NOT NULL,
            count double precision NOT NULL,
            alert_chance double precision NOT NULL,
            PRIMARY KEY (region_id, name)
        );
    """)
