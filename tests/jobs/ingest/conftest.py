import re
import shlex

import pytest


@pytest.fixture
def counts(query):
    """The current counts of each region and period, leaving out weeks that are sums of days."""

    def read(metric="cases"):
        rows = query(
            """
            SELECT DISTINCT ON (region, end_date) region, end_date, value FROM analytics.counts c
            WHERE metric = :metric AND (period = 'day' OR NOT EXISTS (
                SELECT FROM analytics.counts WHERE period = 'day' AND region = c.region
            ))
            """,
            metric=metric,
        )
        return {(region, str(day)): value for region, day, value in rows}

    return read


@pytest.fixture
def ingest(cli, tmp_path):
    def run(text, *flags, name="f.csv", exit_code=0):
        (tmp_path / name).write_text(text)
        done = cli("ingest", tmp_path / name, *flags)
        assert done.exit_code == exit_code, done.stderr
        return done

    return run


@pytest.fixture
def suggested():
    """The arguments of each command that a refusal prints."""
    return lambda done: [shlex.split(c) for c in re.findall(r"(?m)^ +wavecast (.*)", done.stderr)]
