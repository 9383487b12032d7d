"""Spread between regions, one result a window; and alerts."""

from sqlalchemy import REAL, Boolean, Column, Date, Double, Index, Integer, SmallInteger, Text
from sqlalchemy.dialects.postgresql import ARRAY

from store.tables.base import result_table


def _reals(*names: str) -> list[Column[object]]:
    return [Column(name, ARRAY(REAL)) for name in names]


def _rates() -> list[Column[object]]:
    shares = _reals("imported_share", "imported_share_lower", "imported_share_upper")
    return [*_reals("beta_int", "beta_ext", "error_per_million"), *shares]


spread_windows = result_table(
    "spread_windows",
    Column("window_start", Date, nullable=False),
    Column("window_end", Date, nullable=False),
    Column("first_date", Date, nullable=False),
    Column("last_date", Date, nullable=False),
    Column("level", Text, nullable=False),
    Column("regions_analysed", Integer, nullable=False),
    Column("regions_left_out", Integer, nullable=False),
    Column("status", Text, nullable=False),
    Column("neighbour_source", Text),
    Column("smoothness", Double),
    Column("import_penalty", Double),
    Column("is_validated", Boolean),
    # Days after first_date. Every array by block has this length.
    Column("block_starts", ARRAY(Integer)),
    # By day from first_date.
    *_reals("new_cases", "smoothed_cases", "mean_population"),
    Column("regions_reached", ARRAY(Integer)),
    Column("rise_end", Date),
)

spread_members = result_table(
    "spread_members",
    Column("position", Integer, nullable=False),
    Column("member_id", Text, nullable=False),
    Column("latitude", Double),
    Column("longitude", Double),
    Column("cases", Double, nullable=False),
    Column("days_to_percent", ARRAY(Integer), nullable=False),
    Column("score", Double),
    Column("lead_days", REAL),
    Column("rank", Integer),
    Column("trust", REAL),
    Column("trusted_rank", Integer),
    Column("correlation", REAL),
    # Positions of other members of the same result.
    Column("partners", ARRAY(Integer)),
    Column("partner_shifts", ARRAY(SmallInteger)),
    Column("partner_correlations", ARRAY(REAL)),
    Column("neighbours", Integer),
    # By block.
    *_rates(),
    Index(None, "result_id", "position", unique=True),
)

spread_exclusions = result_table(
    "spread_exclusions",
    Column("member_id", Text, nullable=False),
    Column("left_out_of", Text, nullable=False),
    Column("reason", Text, nullable=False),
)

spread_quantiles = result_table(
    "spread_quantiles",
    Column("quantile", Double, nullable=False),
    # By block.
    *_rates(),
    *_reals("retail_and_recreation", "grocery_and_pharmacy", "parks"),
    *_reals("transit_stations", "workplaces", "residential"),
)

alerts = result_table(
    "alerts",
    Column("start_date", Date, nullable=False),
    Column("end_date", Date),
    Column("data_date", Date, nullable=False),
    Column("value", Double, nullable=False),
    Column("reference", Double, nullable=False),
)
