"""Forecast hubs' tables, recognised so that forecasts are never loaded as counts."""

from jobs.ingest.reader.files.sheet import HoldsForecasts
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions


def claims(header: Header, options: ReadOptions) -> bool:
    return header.has("outputtype", "outputtypeid") or header.has("target", "quantile", "value")


def read(table: Table, options: ReadOptions) -> Reading:
    raise HoldsForecasts(
        f"{table.origin.name}: is a hubverse table of forecasts, not of reported counts. "
        "Load the hub's target data instead."
    )


FORMAT = Format(claims, read)
