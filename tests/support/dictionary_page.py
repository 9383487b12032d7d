"""docs/dictionary.md from the views' comments. Running this module rewrites it."""

import re
from itertools import groupby
from pathlib import Path

from sqlalchemy import text

from benchmarks.harness import scratch_home

PAGE = Path(__file__).resolve().parents[2] / "docs" / "dictionary.md"
PREFACE = """# Data dictionary

Every view in the schema `analytics`. The view `dictionary` holds the same text, and [SQL](sql.md)
says how to connect. The function `daily_as_of(date)` has the columns of `daily`.

This page is generated from the comments in `migrations/views`. After changing one, run
`python -m tests.support.dictionary_page`.
"""


def page_text(connection):
    query = 'SELECT * FROM analytics.dictionary ORDER BY view_name COLLATE "C", position'
    rows = connection.execute(text(query))
    views = {name: list(group) for name, group in groupby(rows, key=lambda row: row.view_name)}
    lines = [PREFACE, ",\n".join(f"[{name}](#{name})" for name in views)]
    for name, columns in views.items():
        lines += ["", f"## {name}", "", literal(columns[0].view_description), ""]
        lines += ["| Column | Type | Meaning |", "|---|---|---|"]
        lines += [
            f"| `{each.column_name}` | {each.data_type} | {literal(each.description)} |"
            for each in columns
        ]
    return "\n".join(lines) + "\n"


def literal(comment):
    """Formulas hold signs that Markdown would take for its own."""
    return re.sub(r"([|*<])", r"\\\1", comment or "")


if __name__ == "__main__":
    with scratch_home() as home, home.engine.connect() as connection:
        PAGE.write_text(page_text(connection), encoding="utf-8")
