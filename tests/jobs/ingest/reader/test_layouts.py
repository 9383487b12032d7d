"""Known counts in any layout are read right, or refused with a suggestion that reads them right."""

from collections import Counter
from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from jobs.ingest.reader.questions import Question
from jobs.options.sources import ReadOptions
from tests.jobs.ingest.reader.tables import contents, read

REGIONS = ("Ashmere", "Brindle")
WEEKS = range(20, 26)
SATURDAY = date(2026, 1, 3)


def week_end(week):
    return SATURDAY + timedelta(weeks=week)


# MMWR weeks of 2026, as each header and its cells give them.
DATINGS = {
    "week_ending": lambda week: week_end(week),
    "week_start": lambda week: week_end(week) - timedelta(6),
    "date": lambda week: f"{week_end(week) - timedelta(6)}/{week_end(week)}",
    "period": lambda week: f"2026SunW{week}",
    "SE": lambda week: f"2026{week}",
    "year,week": lambda week: f"2026,{week}",
    "año,semana": lambda week: f"2026,{week}",
    "dia,mes,ano": lambda week: f"{week_end(week):%d,%m,%Y}",
}
# The columns after the date and the region, and the rows that make up a count.
SHAPES = {
    "new_cases": lambda n: [n],
    "cases": lambda n: [n // 3, n - n // 3],
    "age,casos": lambda n: [f"00+,{n}", f"0-14,{n // 3}", f"15+,{n - n // 3}"],
    "sex,count": lambda n: [f"F,{n // 3}", f"M,{n - n // 3}"],
    "target,observation": lambda n: [f"visits,{n}", f"visits percent,{n / 7:.2f}"],
    "local,imported": lambda n: [f"{n // 3},{n - n // 3}"],
    "outcome": lambda n: ["recovered"] * n,
    "n": lambda n: [1] * n,
    "": lambda n: [n],
}


def totals(reading):
    found = Counter()
    for (region,), day, _, is_cumulative, value, _ in contents(reading):
        found[region, day, is_cumulative] += value
    return found


@settings(max_examples=60)
@given(
    st.sampled_from(list(DATINGS)),
    st.sampled_from(list(SHAPES)),
    st.sampled_from(["region", "Municipio", "orgunit"]),
    st.lists(st.integers(3, 30), min_size=12, max_size=12),
)
def test_a_load_is_right_or_refused(tmp_path, dating, shape, place, numbers):
    counts = dict(zip(((r, week) for r in REGIONS for week in WEEKS), numbers, strict=True))
    rows = (
        f"{DATINGS[dating](week)},{region},{cells}\n"
        for (region, week), count in counts.items()
        for cells in SHAPES[shape](count)
    )
    text = f"{dating},{place},{shape}\n" + "".join(rows)
    try:
        readings = [read(tmp_path, text)]
    except Question as question:
        given = (answer.given(ReadOptions()) for answer in question.answers)
        readings = [read(tmp_path, text, **options.model_dump()) for options in given]
    right = {(region, week_end(week), False): count for (region, week), count in counts.items()}
    assert right in map(totals, readings)
