import re
import subprocess
import sys
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from store.database import schema, views
from store.database.engine import open_engine
from store.tables import metadata

ROOT = Path(__file__).parents[2]
REGION_COLUMNS = ["region_id", "region", "level", "parent"]
PROMISED = {
    "regions": "population",
    "daily": "date cases new_cases deaths recovered first_doses second_doses sites residential",
    "waves": "wave start_date peak_date end_date cases is_pinned",
    "latest_fits": "wave model sigma aic asymptote status run_id",
    "fit_history": "wave model sigma aic asymptote status run_id",
    "fitted_curves": "wave model date observed fitted",
    "early_predictions": "wave criterion cutoff_day predicted_total status",
    "latest_forecast": "target horizon origin_date target_date median lower_50 upper_50 lower_95 "
    "upper_95 model data_age_days status run_id",
    "forecast_quantiles": "run_id model target horizon origin_date target_date quantile value",
    "vaccine_effects": "wave lag_days has_effect critical_coverage rmse_ggc rmse_vggc rmse_naive",
    "epicentres": "window_start window_end score rank",
    "runs": "run_id job started_at finished_at status",
}


@pytest.fixture
def columns(query):
    found = {}
    for row in query("SELECT * FROM analytics.dictionary ORDER BY view_name, position"):
        found.setdefault(row.view_name, []).append(row.column_name)
    return found


def test_the_migrations_give_the_declared_schema(engine):
    options = {
        "include_schemas": True,
        "version_table_schema": "store",
        "compare_server_default": True,
    }
    with engine.connect() as connection:
        assert (
            compare_metadata(MigrationContext.configure(connection, opts=options), metadata) == []
        )


def test_every_view_and_column_has_a_comment(query):
    bare = "description IS NULL OR view_description IS NULL"
    assert query(f"SELECT view_name, column_name FROM analytics.dictionary WHERE {bare}") == []


def test_the_promised_columns_are_there(columns):
    missing = {view: set(names.split()) - set(columns[view]) for view, names in PROMISED.items()}
    assert {view: names for view, names in missing.items() if names} == {}


def test_a_view_about_regions_starts_with_the_region(columns):
    about_regions = {view: names[:4] for view, names in columns.items() if "region_id" in names}
    assert [view for view, first in about_regions.items() if first != REGION_COLUMNS] == []


def test_the_reader_can_read_every_view(cli, columns):
    counts = " UNION ALL ".join(f"SELECT count(*) FROM analytics.{view}" for view in columns)
    answer = cli("sql", counts, "--format", "csv")
    assert len(re.findall(r"^\d+$", answer.stdout, re.MULTILINE)) == len(columns), answer.stderr


def test_installing_the_views_again_keeps_a_users_own_view(engine, query):
    query("CREATE VIEW public.mine AS SELECT region FROM analytics.daily")
    with engine.begin() as connection:
        views.install(connection)
    assert query("SELECT to_regclass('public.mine') IS NOT NULL") == [(True,)]


def test_the_alembic_command_builds_tables_and_views(new_database, monkeypatch):
    with new_database(migrated=False) as url:
        monkeypatch.setenv("WAVECAST_DATABASE_URL", url.render_as_string(hide_password=False))
        subprocess.run([sys.executable, "-m", "alembic", "upgrade", "head"], cwd=ROOT, check=True)
        engine = open_engine(url)
        with engine.connect() as connection:
            assert schema.revision(connection) == schema.revisions()[-1]
            assert connection.scalar(text("SELECT count(*) FROM analytics.regions")) == 0
        engine.dispose()


def test_a_newer_database_is_refused_and_left_alone(cli, query):
    query("UPDATE store.alembic_version SET version_num = '9999'")
    for command in (["run"], ["db", "upgrade"], ["sql", "SELECT 1"]):
        refused = cli(*command)
        assert refused.exit_code == 1
        assert "newer than this program" in refused.stderr
    assert query("SELECT count(*) FROM store.runs") == [(0,)]
