"""Forecasts and their scores. The views say what each column means."""

from sqlalchemy import (
    ARRAY,
    REAL,
    BigInteger,
    Boolean,
    Column,
    Date,
    Double,
    Index,
    SmallInteger,
    Table,
    Text,
)

from store.tables.base import metadata, result_table

forecasts = result_table(
    "forecasts",
    # Repeated from the result, so that one index finds the forecasts of a week that was revised.
    Column("region_id", Text, nullable=False),
    Column("origin_date", Date, nullable=False),
    Column("status", Text, nullable=False),
    Column("model", Text),
    Column("population", Double),
    # Of the forecast's own count: the period up to the origin, and the total so far.
    Column("last_week_cases", Double),
    Column("total_cases", Double),
    # For each of 28 days, the levels 0.025, 0.25, 0.5, 0.75 and 0.975.
    Column("daily_path", ARRAY(REAL)),
    Column("metric", Text, nullable=False),
    Column("period", Text, nullable=False),
    # These arrays run over the periods that are forecast.
    Column("horizons", ARRAY(SmallInteger), nullable=False),
    Column("start_dates", ARRAY(Date), nullable=False),
    Column("end_dates", ARRAY(Date), nullable=False),
    Column("last_date", Date, nullable=False),
    Column("expected", ARRAY(Double)),
    Index(None, "region_id", "origin_date"),
    Index(None, "region_id", "metric", "last_date"),
)

model_forecasts = result_table(
    "model_forecasts",
    Column("model", Text, nullable=False),
    # For each of the forecast's periods, every level.
    Column("quantiles", ARRAY(BigInteger), nullable=False),
)

# A nowcast's recent reports. The arrays run over them.
completed_reports = result_table(
    "completed_reports",
    *(Column(name, ARRAY(Date), nullable=False) for name in ("start_dates", "end_dates")),
    *(
        Column(name, ARRAY(Double), nullable=False)
        for name in ("reported", "completed", "lower_50", "upper_50", "lower_95", "upper_95")
    ),
    Column("share_complete", ARRAY(REAL), nullable=False),
)

scores = result_table(
    "scores",
    Column("model", Text, nullable=False),
    Column("horizon", SmallInteger, nullable=False),
    Column("observed", Double, nullable=False),
    Column("wis", REAL, nullable=False),
    Column("dispersion", REAL, nullable=False),
    Column("overprediction", REAL, nullable=False),
    Column("underprediction", REAL, nullable=False),
    Column("log_wis", REAL, nullable=False),
    Column("bias", REAL, nullable=False),
    Column("coverage_50", Boolean, nullable=False),
    Column("coverage_95", Boolean, nullable=False),
)

# The counts that the scores rest on. What differs from them has to be scored again.
scored_truths = Table(
    "scored_truths",
    metadata,
    Column("region_id", Text, primary_key=True),
    Column("start_date", Date, nullable=False),
    # For each day, the count of the period that ends on it.
    Column("weeks", ARRAY(Double), nullable=False),
    Column("metric", Text, primary_key=True),
    Column("period", Text, primary_key=True),
)
