from datetime import date

import pytest

from models.periods import Period


@pytest.mark.parametrize(
    ("period", "origin", "horizon", "start", "end"),
    [
        (Period.WEEK, "2021-03-03", 1, "2021-03-04", "2021-03-10"),
        (Period.WEEK, "2021-03-03", -1, "2021-02-18", "2021-02-24"),
        (Period.MONTH, "2024-01-31", 1, "2024-02-01", "2024-02-29"),
        (Period.MONTH, "2024-01-30", 1, "2024-01-01", "2024-01-31"),
        (Period.MONTH, "2024-01-30", 0, "2023-12-01", "2023-12-31"),
        (Period.MONTH, "2023-12-31", 6, "2024-06-01", "2024-06-30"),
    ],
)
def test_a_horizons_days(period, origin, horizon, start, end):
    last = period.end(date.fromisoformat(origin), horizon)
    assert (str(period.start(last)), str(last)) == (start, end)
