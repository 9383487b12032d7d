import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from store.database import reader
from tests.support import dictionary_page

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "sql.md").read_text(encoding="utf-8")
QUERIES = dict(re.findall(r"^### ([^\n]+)\n(?:(?!^#).)*?```sql\n(.*?)```", PAGE, re.S | re.M))


def test_a_dozen_queries_are_documented_and_none_escapes_the_test():
    assert len(QUERIES) == PAGE.count("```sql") >= 12


@pytest.mark.parametrize("title", QUERIES)
def test_a_documented_query_gives_the_reader_rows(simulated_home, title):
    assert reader.ask(simulated_home.reader_engine, QUERIES[title]).rows


@pytest.mark.parametrize(("language", "needs"), [("sh", "psql"), ("python", sys.executable)])
def test_the_documented_connections_work(simulated_home, language, needs):
    if not shutil.which(needs):
        pytest.skip(f"{needs} is not on PATH")
    (code,) = re.findall(rf"```{language}\n(.*?)```", PAGE, re.S)
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "WAVECAST_HOME": str(simulated_home.folder),
        "WAVECAST_DATABASE_URL": simulated_home.settings.database_url.get_secret_value(),
    }
    program = "sh" if language == "sh" else sys.executable
    assert "Eastwick" in subprocess.check_output([program, "-c", code], env=environment, text=True)


def test_the_dictionary_page_is_current(engine):
    with engine.connect() as connection:
        is_current = dictionary_page.PAGE.read_text("utf-8") == dictionary_page.page_text(
            connection
        )
    assert is_current, "Run: python -m tests.support.dictionary_page"
