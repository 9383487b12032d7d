"""Keeps one country's rows of a file that holds many."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from importlib.resources import files

import numpy as np

from jobs.ingest.reader.files.sheet import Block, NotData, Row, Sheet, quoted
from jobs.ingest.reader.files.table import key_of

# Where everyday use differs from the time zone database's list of ISO 3166 countries.
OTHER_NAMES = {
    "unitedkingdom": "GB",
    "uk": "GB",
    "usa": "US",
    "unitedstatesofamerica": "US",
    "southkorea": "KR",
    "czechia": "CZ",
    "myanmar": "MM",
    "burma": "MM",
    "eswatini": "SZ",
}


@cache
def _codes() -> dict[str, str]:
    listing = (files("tzdata") / "zoneinfo" / "iso3166.tab").read_text(encoding="utf-8")
    codes = dict(OTHER_NAMES)
    for line in listing.splitlines():
        if not line.startswith("#"):
            code, name = line.split("\t")
            codes[key_of(code)] = codes[key_of(name.replace("&", "and"))] = code
    return codes


def country_code(name: str) -> str | None:
    """The two-letter ISO code for a country's English name, or for the code itself."""
    return _codes().get(key_of(name))


def rows_of_country(sheet: Sheet, columns: Sequence[int], country: str) -> Iterator[Row | Block]:
    """Drops other countries' rows as they are read, so that they never take up memory."""
    wanted = country_code(country) or key_of(country)

    @lru_cache(maxsize=4096)
    def is_wanted(cell: str) -> bool:
        return (country_code(cell) or key_of(cell)) == wanted

    is_found = False
    for row in sheet.rows:
        if isinstance(row, Block):
            keep = np.zeros(len(row.lines), bool)
            for column in (
                row.columns[c].dictionary_encode() for c in columns if c < len(row.columns)
            ):
                keep |= np.array([*map(is_wanted, column.dictionary.to_pylist())])[column.indices]
            if keep.any():
                is_found = True
                yield Block(row.lines[keep], [column.filter(keep) for column in row.columns])
        elif any(is_wanted(row[1][column]) for column in columns if column < len(row[1])):
            is_found = True
            yield row
    if not is_found:
        raise NotData(
            f"{sheet.origin.name}: has no rows for {quoted(country)}. Give --country (setting: "
            "country) as the file spells it, or as a two-letter ISO code."
        )
