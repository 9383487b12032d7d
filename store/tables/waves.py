"""Data faults, waves and the outlook for open waves. The views say what each column means."""

from sqlalchemy import ARRAY, REAL, Boolean, Column, Date, Double, Integer, Text

from store.tables.base import result_table

faults = result_table(
    "faults",
    Column("metric", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("start_date", Date, nullable=False),
    Column("end_date", Date, nullable=False),
    Column("reported", Double),
    Column("repaired", Double),
    Column("detail", Text, nullable=False),
)

waves = result_table(
    "waves",
    Column("wave", Integer, nullable=False),
    Column("start_date", Date, nullable=False),
    Column("peak_date", Date, nullable=False),
    Column("end_date", Date),
    Column("cases", Double, nullable=False),
    Column("is_pinned", Boolean, nullable=False),
)

wave_outlooks = result_table(
    "wave_outlooks",
    Column("wave", Integer, nullable=False),
    Column("start_date", Date, nullable=False),
    Column("origin_date", Date, nullable=False),
    Column("cases", Double, nullable=False),
    Column("status", Text, nullable=False),
    # Each at the 23 quantile levels, and null where there is no outlook.
    Column("total", ARRAY(Double)),
    Column("peak_days_ahead", ARRAY(Integer)),
    Column("peak_height", ARRAY(REAL)),
    Column("end_days_ahead", ARRAY(Integer)),
    Column("pinned_end_date", Date),
)
