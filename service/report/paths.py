"""Where each page lives. The live dashboard and the written report use the same paths."""

import hashlib
import re
import unicodedata
from importlib.resources import files
from pathlib import Path

_STATIC = Path(str(files("service.report"))) / "static"

INDEX, REGIONS, COMPARE, SPREAD = "index.html", "regions.html", "compare.html", "spread.html"
FORECASTS = "wavecast-forecasts.csv"
ASSETS = {
    "static/wavecast.css": _STATIC / "wavecast.css",
    "static/wavecast.js": _STATIC / "wavecast.js",
    "static/compare.js": _STATIC / "compare.js",
    "static/plotly.min.js": Path(str(files("plotly"))) / "package_data" / "plotly.min.js",
}


def region_path(region_id: str) -> str:
    return f"regions/{_file_name(region_id, 'region')}.html"


def for_target(path: str, target_name: str) -> str:
    """The same page for another target: index.weekly-deaths.html beside index.html."""
    is_plain = re.fullmatch(r"[a-z0-9_]{1,60}", target_name)
    mark = target_name.replace("_", "-") if is_plain else _file_name(target_name, "target")
    stem, _, suffix = path.rpartition(".")
    return f"{stem}.{mark}.{suffix}"


def _file_name(text: str, fallback: str) -> str:
    """Safe as a URL and on any file system. The hash keeps apart texts that read the same."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    readable = "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[-60:].strip("-") or fallback
    return f"{readable}-{hashlib.sha256(text.encode()).hexdigest()[:10]}"
