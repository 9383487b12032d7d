"""Versions follow the code and SQL that can change a result, and nothing else."""

import ast
import shutil
import subprocess
import sys

from jobs.refit import STEPS
from store.database.code import ROOT, reached, without_comments

WAVES, FORECAST, READER = "jobs.steps.waves", "jobs.steps.forecast", "jobs.ingest.reader.read"


def names(*modules):
    return {str(path.relative_to(ROOT)) for path in reached(*modules)}


def test_a_step_reaches_its_models_its_sql_and_its_data_files_and_no_others():
    everything = names("jobs.refit", "jobs.regions.rebuild")
    assert all(names(step) <= everything for step in STEPS)
    assert {"store/outbreak/values.py", "migrations/views/series_values.sql"} <= names(WAVES)
    assert "models/forecast/network.py" in names(FORECAST) - names(WAVES)
    assert "jobs/regions/countries/india.toml" in everything
    assert not {"jobs/upkeep/backup.py", "jobs/ingest/load.py", "jobs/runs/local.py"} & everything
    assert "jobs/steps/waves.py" not in names(READER, "jobs.ingest.release")


def test_only_comments_and_docstrings_are_left_out():
    def statements(code):
        leaves = (node for node in ast.walk(ast.parse(code)) if not hasattr(node, "body"))
        return [
            " ".join(ast.dump(node).replace("\\n", " ").split())
            for node in leaves
            if isinstance(node, ast.stmt)
            and not isinstance(getattr(node, "value", 0), ast.Constant)
        ]

    code = (ROOT / "store/ingest/current.py").read_text()
    assert statements(without_comments(code)) == statements(code)
    kept = 'def f():\n    return text(\n        """SELECT \'#\'"""\n    ), "# (", \'"""\''
    noisy = kept.replace(":\n", ':  # it\'s "odd" (\n    """Says ( what."""\n\n')
    assert without_comments(noisy) == kept


def test_a_change_to_sql_is_a_new_version_and_a_comment_is_none(tmp_path):
    def version_after(name="", old="", new=""):
        if name:
            text = (tmp_path / name).read_text()
            assert old in text
            (tmp_path / name).write_text(text.replace(old, new, 1))
        ask = f"from store.database.code import code_version; print(code_version('{WAVES}'))"
        return subprocess.check_output([sys.executable, "-SEc", ask], cwd=tmp_path)

    for package in ("jobs", "models", "store", "migrations"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.pyc"))
    first = version_after()
    assert version_after("migrations/views/feeds.sql", "-- The one", "-- A single") == first
    assert version_after("models/waves.py", '"""', '# A remark.\n"""More. ') == first
    assert version_after("migrations/views/feeds.sql", "priority DESC", "priority") != first
