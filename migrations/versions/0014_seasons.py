"""Seasons' outlooks and endemic channels."""

from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.execute("""
        CREATE TABLE store.season_outlooks (
            result_id bigint NOT NULL REFERENCES store.results ON DELETE CASCADE,
            origin_date date NOT NULL,
            status text NOT NULL,
            years smallint NOT NULL,
            start_date date,
            end_date date,
            so_far double precision,
            usual_total double precision,
            chance_peak_passed double precision,
            total double precision[],
            peak_dates date[],
            peak_height double precision[]
        );
        CREATE INDEX ON store.season_outlooks (result_id);
        CREATE TABLE store.endemic_channels (
            result_id bigint NOT NULL REFERENCES store.results ON DELETE CASCADE,
            period text NOT NULL,
            horizons smallint[] NOT NULL,
            years smallint[] NOT NULL,
            start_dates date[] NOT NULL,
            end_dates date[] NOT NULL,
            observed double precision[] NOT NULL,
            lower_quartile double precision[] NOT NULL,
            median double precision[] NOT NULL,
            upper_quartile double precision[] NOT NULL,
            threshold double precision[] NOT NULL
        );
        CREATE INDEX ON store.endemic_channels (result_id);
    """)
