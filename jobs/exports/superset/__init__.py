"""A Superset dashboard as an import bundle: a zip of a database, datasets, charts and a layout."""

import json
from collections.abc import Sequence
from functools import partial
from typing import Any, BinaryIO
from uuid import NAMESPACE_URL, uuid5
from zipfile import ZIP_DEFLATED, ZipFile

from sqlalchemy import URL, Connection, Row

from jobs.errors import Refused
from jobs.exports.superset.charts import Config, chart_rows
from jobs.exports.superset.dashboard import filters, layout
from store.database.urls import hosts_of, url_text
from store.serving.datasets import read_columns, read_opening

# Superset asks for the password on import when it finds this in its place.
PASSWORD_MASK = "X" * 10
# Any other parameter of a URL could be a secret, as sslpassword is.
OPEN_PARAMETERS = ("host", "port", "sslmode", "sslrootcert", "target_session_attrs")
FORMAT_VERSION = "1.0.0"


def masked(url: URL) -> URL:
    has_password = url.password is not None or "password" in url.query
    query = {name: value for name, value in url.query.items() if name in OPEN_PARAMETERS}
    return url.set(password=PASSWORD_MASK if has_password else None, query=query)


def write_bundle(connection: Connection, url: URL, title: str, file: BinaryIO) -> None:
    with ZipFile(file, "w", ZIP_DEFLATED) as bundle:
        for name, config in _configs(connection, url, title).items():
            # JSON is YAML too, but for its escapes of characters beyond U+FFFF.
            text = json.dumps({"version": FORMAT_VERSION} | config, indent=2, ensure_ascii=False)
            bundle.writestr(f"wavecast/{name}.yaml", text)


def _configs(connection: Connection, url: URL, title: str) -> dict[str, Config]:
    opening = read_opening(connection)
    if opening is None:
        raise Refused("No counts are loaded, so there is nothing to show. Run `wavecast run`.")
    place = f"{hosts_of(url)}/{url.database}"
    uuid = partial(_uuid, place)
    rows = chart_rows(opening.metric)
    charts = [chart for row in rows for chart in row]
    configs: dict[str, Config] = {
        "metadata": {"type": "Dashboard"},
        "databases/wavecast": {
            "uuid": uuid("database"),
            "database_name": f"wavecast at {place}",
            "sqlalchemy_uri": url_text(url),
            "expose_in_sqllab": True,
            "extra": {},
        },
        "dashboards/wavecast": {
            "uuid": uuid("dashboard"),
            "dashboard_title": title,
            "published": True,
            "position": layout(rows, uuid),
            "metadata": {
                "native_filter_configuration": filters(charts, opening, uuid),
                "cross_filters_enabled": False,
            },
        },
    }
    for chart in charts:
        configs[f"charts/{chart.key}"] = {
            "uuid": uuid(chart.key),
            "slice_name": chart.title,
            "description": chart.description,
            "viz_type": chart.params["viz_type"],
            "params": chart.params,
            "dataset_uuid": uuid(chart.view),
        }
    for view in sorted({chart.view for chart in charts}):
        ids = {"uuid": uuid(view), "database_uuid": uuid("database")}
        configs[f"datasets/wavecast/{view}"] = ids | _dataset(read_columns(connection, view))
    return configs


def _uuid(place: str, name: str) -> str:
    """The same for a home each time, so that an import replaces its dashboard and no other's."""
    return str(uuid5(NAMESPACE_URL, f"postgresql://{place}#{name}"))


def _dataset(columns: Sequence[Row[Any]]) -> Config:
    return {
        "table_name": columns[0].view_name,
        "schema": "analytics",
        "description": columns[0].view_description,
        # A run may end at any time, and a cached chart would go on showing the one before.
        "cache_timeout": -1,
        "metrics": [{"metric_name": "count", "expression": "COUNT(*)"}],
        "columns": [
            {
                "column_name": column.column_name,
                "type": column.data_type.upper(),
                "description": column.description,
                "is_dttm": column.data_type.startswith(("date", "timestamp")),
                "groupby": True,
                "filterable": True,
            }
            for column in columns
        ],
    }
