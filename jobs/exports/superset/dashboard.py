"""Where the charts stand on the dashboard, and the filters beside them."""

from collections.abc import Callable, Sequence
from itertools import count

from jobs.exports.superset.charts import Chart, Config
from store.serving.datasets import Opening

ROOT, GRID = "ROOT_ID", "GRID_ID"
# By the number of charts in a row, in twelfths of the page.
WIDTHS = {1: (12,), 2: (7, 5)}
HEIGHT = 45  # in units of 8 pixels


def layout(rows: Sequence[Sequence[Chart]], uuid: Callable[[str], str]) -> Config:
    """Charts are numbered from 1 in reading order. Superset gives them its own ids on import."""
    nodes: Config = {"DASHBOARD_VERSION_KEY": "v2"}

    def add(name: str, kind: str, parents: list[str], meta: Config) -> None:
        nodes[name] = {"id": name, "type": kind, "parents": parents, "children": [], "meta": meta}
        if parents:
            nodes[parents[-1]]["children"].append(name)

    add(ROOT, "ROOT", [], {})
    add(GRID, "GRID", [ROOT], {})
    numbers = count(1)
    for row in rows:
        name = f"ROW-{row[0].key}"
        add(name, "ROW", [ROOT, GRID], {"background": "BACKGROUND_TRANSPARENT"})
        for chart, width in zip(row, WIDTHS[len(row)], strict=True):
            meta = {"chartId": next(numbers), "uuid": uuid(chart.key), "sliceName": chart.title}
            size = {"width": width, "height": HEIGHT}
            add(f"CHART-{chart.key}", "CHART", [ROOT, GRID, name], meta | size)
    return nodes


def filters(charts: Sequence[Chart], opening: Opening, uuid: Callable[[str], str]) -> list[Config]:
    """Each takes exactly one value: targets do not add up, and nor do levels."""
    choices = (
        ("Target", "forecasts", "target", opening.target),
        ("Region", "timeline", "label", opening.label),
        ("Level to compare", "region_cases", "level", opening.level),
    )
    return [
        {
            "id": f"NATIVE_FILTER-{column}",
            "type": "NATIVE_FILTER",
            "filterType": "filter_select",
            "name": name,
            "targets": [{"datasetUuid": uuid(view), "column": {"name": column}}],
            "controlValues": {
                "multiSelect": False,
                "enableEmptyFilter": True,
                "searchAllOptions": column == "label",
            },
            "defaultDataMask": {
                "extraFormData": {"filters": [{"col": column, "op": "IN", "val": [value]}]},
                "filterState": {"value": [value], "label": value},
            },
            "cascadeParentIds": [],
            "scope": {
                "rootPath": [ROOT],
                "excluded": [
                    number
                    for number, chart in enumerate(charts, 1)
                    if column not in chart.filtered_by
                ],
            },
        }
        for name, view, column, value in choices
    ]
