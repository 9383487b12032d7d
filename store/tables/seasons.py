"""Seasons' outlooks and endemic channels. The views say what each column means."""

from sqlalchemy import ARRAY, Column, Date, Double, SmallInteger, Text

from store.tables.base import result_table

season_outlooks = result_table(
    "season_outlooks",
    Column("origin_date", Date, nullable=False),
    Column("status", Text, nullable=False),
    Column("years", SmallInteger, nullable=False),
    Column("start_date", Date),
    Column("end_date", Date),
    Column("so_far", Double),
    Column("usual_total", Double),
    Column("chance_peak_passed", Double),
    # Each at the 23 quantile levels.
    Column("total", ARRAY(Double)),
    Column("peak_dates", ARRAY(Date)),
    Column("peak_height", ARRAY(Double)),
)

endemic_channels = result_table(
    "endemic_channels",
    Column("period", Text, nullable=False),
    # These arrays run over the periods. An unknown count is null.
    *(Column(name, ARRAY(SmallInteger), nullable=False) for name in ("horizons", "years")),
    *(Column(name, ARRAY(Date), nullable=False) for name in ("start_dates", "end_dates")),
    *(
        Column(name, ARRAY(Double), nullable=False)
        for name in ("observed", "lower_quartile", "median", "upper_quartile", "threshold")
    ),
)
