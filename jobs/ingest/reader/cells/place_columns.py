"""Which columns name a row's place, and how they nest."""

import re
from dataclasses import dataclass

from jobs.ingest.reader.cells.numbers import is_missing, is_number
from jobs.ingest.reader.cells.roles import find_role, mapped_columns
from jobs.ingest.reader.files.table import Header, Table, key_of
from jobs.options.sources import ReadOptions

# Each level with its depth in a hierarchy, and the header keys that mean it.
LEVELS = {
    "country": (0, "country countries countryregion nation countriesandterritories pays pais adm0"),
    "state": (1, "state states stateut stateunionterritory bundesland estado admin1 adm1"),
    "province": (1, "province provincestate stateprovince provincia prefecture canton"),
    "district": (2, "district districts landkreis adm2"),
    "county": (2, "county admin2"),
    "city": (3, "city town municipality municipio commune"),
}
LEVEL_OF_KEY = {key: level for level, (_, keys) in LEVELS.items() for key in keys.split()}
ANY_LEVEL = (
    *("region", "location", "area", "place", "jurisdiction", "geography", "entity", "territory"),
    *("subregion", "locality", "zone", "healthzone", "geo", "geovalue", "denominazioneregione"),
)
# As in `labels`, further words count only where the plain ones find no place.
FURTHER_LEVELS = {
    "country": "countryareaterritory countryorsubregion paese",
    "state": "uf entidad",
    "province": "departamento departement department governorate",
    "district": "distrito distretto kreis stadtkreis bezirk borough lga",
    "city": "municipio comune comuna gemeinde ville ciudad cidade citta",
    "region": "reportingarea orgunit organisationunit organizationunit ou regione regiao gebiet "
    "zona lugar localidad healthregion nhsregion healthboard healthdistrict localauthority "
    "geographicaggregation loc",
}
COORDINATES = re.compile(r"(?i)(multi)?(point|polygon) ?\(.*|\(?-?\d+\.\d+[,; ] ?-?\d+\.\d+\)?")
# WHO's regions and the continents, in a column beside their countries.
ABOVE_COUNTRIES = re.compile(
    r"(afr|amr|emr|eur|sear|wpr)o?|paho|(the)?(african?|americas|european|europe|asia|oceania"
    r"|southeastasia|westernpacific|easternmediterranean)(region)?|regionoftheamericas"
)
CODE = re.compile(r"(.*?)(?:iso)?(?:code|id|fips|abbr|abbreviation|iso)(?:alpha)?[23]?")
CODE_LIKE = re.compile(r"[A-Z]{1,3}|[A-Z0-9_.-]*\d[A-Z0-9_.-]*|[A-Z]+[_-][A-Z]{1,3}")


@dataclass(frozen=True)
class PlaceColumns:
    names: tuple[int, ...]
    """From the outermost to the innermost."""
    levels: tuple[str, ...]
    code: int | None = None
    has_parent: bool = False
    """The first column is a parent, which a region need not have."""
    is_further: bool = False

    @property
    def all(self) -> tuple[int, ...]:
        return self.names if self.code is None else (*self.names, self.code)


def _stem(key: str) -> str:
    return key.removeprefix("name").removeprefix("of").removesuffix("name")


def level_of(key: str) -> str | None:
    """The level that a header names; "region" if it names a place of no stated level."""
    stem = _stem(key)
    return LEVEL_OF_KEY.get(stem) or ("region" if stem in ANY_LEVEL else None)


def further_level(key: str) -> str | None:
    stem = re.sub("^(nombre|nome?)(?=.)|(nombre|nome)$", "", _stem(key))
    found = (level for level, keys in FURTHER_LEVELS.items() if stem in keys.split())
    return next(found, level_of(stem) if stem != _stem(key) else None)


def code_level(key: str) -> str | None:
    match = CODE.fullmatch(key)
    if match is None or key == "id":
        return None
    return level_of(match[1]) if match[1] else "region"


def has_places(header: Header, options: ReadOptions) -> bool:
    return has_plain_places(header, options) or any(map(further_level, header.keys))


def has_plain_places(header: Header, options: ReadOptions) -> bool:
    mapped = (find_role(header, options, role) for role in ("region", *LEVELS))
    return any(column is not None for column in mapped) or any(
        level_of(key) or code_level(key) or key == "name" for key in header.keys
    )


def country_columns(header: Header, options: ReadOptions) -> list[int]:
    if (mapped := find_role(header, options, "country")) is not None:
        return [mapped]
    keys = enumerate(header.keys)
    return [column for column, key in keys if "country" in (level_of(key), code_level(key))]


def find_place_columns(table: Table, options: ReadOptions) -> PlaceColumns:
    header = table.header
    taken = mapped_columns(header, options)
    free = {column: key for column, key in enumerate(header.keys) if column not in taken}
    free = {column: key for column, key in free.items() if not _holds_coordinates(table, column)}
    levels = {column: level for column, key in free.items() if (level := level_of(key))}
    for level in LEVELS:
        if (column := find_role(header, options, level)) is not None:
            levels = {c: other for c, other in levels.items() if other != level} | {column: level}
    codes = [column for column, key in free.items() if code_level(key)]
    region = find_role(header, options, "region")
    if region is None and not levels:
        region = header.find("name") if header.has("name") else _finest(table, codes)
    is_further = region is None and not levels and "region" not in options.map
    if is_further:
        levels = {column: level for column, key in free.items() if (level := further_level(key))}
    names = _chain(table, levels) if region is None else _down_to(table, levels, region)
    if region is not None:
        key = header.keys[region]
        levels[region] = level_of(key) or code_level(key) or "region"
    parent = find_role(header, options, "parent")
    if parent is not None and names:
        levels[parent] = level_of(header.keys[parent]) or "region"
        names = [parent, names[-1]]
    code = find_role(header, options, "code")
    if "code" not in options.map:
        unused = [c for c in levels if c not in names and _is_code_like(table, c)]
        code = _code_of(table, names, [c for c in codes + unused if c not in names])
    return PlaceColumns(
        tuple(names),
        tuple(levels[column] for column in names),
        code,
        parent in names[:-1],
        is_further and bool(names),
    )


def _chain(table: Table, levels: dict[int, str]) -> list[int]:
    """One column for each stated level, and last a plain "region" that lies within them."""
    finest = (
        _finest(table, [column for column in levels if levels[column] == level]) for level in LEVELS
    )
    chain = [column for column in finest if column is not None]
    plain = _finest(table, [column for column in levels if levels[column] == "region"])
    if plain is None or not chain:
        return chain if plain is None else [plain]
    splits = _count(table, [*chain, plain]) > _count(table, chain)
    is_above = all(ABOVE_COUNTRIES.fullmatch(key_of(text)) for text in table.column(plain).texts)
    is_above |= all(map(is_missing, table.column(chain[-1]).texts)) and len(chain) > 1
    is_grouping = not splits and (is_above or _count(table, [plain]) < _count(table, chain))
    is_name = not _is_code_like(table, plain) or (splits and not _is_numeric(table, plain))
    return [*chain, plain] if is_name and not is_grouping else chain


def _down_to(table: Table, levels: dict[int, str], region: int) -> list[int]:
    """The user's region column, with the stated levels above it and any that divide it."""
    chain = _chain(table, {column: level for column, level in levels.items() if level != "region"})
    level = level_of(table.header.keys[region])
    if level in LEVELS:
        depth = LEVELS[level][0]
        outer = [column for column in chain if LEVELS[levels[column]][0] < depth]
        inner = [column for column in chain if LEVELS[levels[column]][0] > depth]
        divides = _count(table, [*outer, region, *inner]) > _count(table, [*outer, region])
        return [*outer, region, *(inner if divides else ())]
    count = _count(table, [region])
    return [*(column for column in chain if _count(table, [column]) < max(count, 2)), region]


def _finest(table: Table, columns: list[int]) -> int | None:
    """Of columns that could name the same places, names before codes, then the more detailed."""
    if len(columns) < 2:
        return next(iter(columns), None)
    keys = table.header.keys
    return min(columns, key=lambda c: (_is_code_like(table, c), -_count(table, [c]), keys[c]))


def _code_of(table: Table, names: list[int], candidates: list[int]) -> int | None:
    """The first candidate in which no code stands for two places."""
    for column in sorted(candidates, key=table.header.keys.__getitem__) if names else ():
        _, first_rows = table.groups([*names, column])
        cells = table.words.take(table.cells[first_rows, column]).to_pylist()
        codes = [cell for cell in cells if not is_missing(cell) or cells == ["NA"]]
        is_outer = code_level(table.header.keys[column]) == "country" and len(names) > 1
        if codes and len(codes) == len(set(codes)) and not is_outer:
            return column
    return None


def _holds_coordinates(table: Table, column: int) -> bool:
    key = table.header.keys[column]
    texts = table.column(column).texts[:5] if level_of(key) or code_level(key) else []
    return any(map(COORDINATES.fullmatch, texts))


def _count(table: Table, columns: list[int]) -> int:
    return len(table.groups(columns)[1])


def _is_code_like(table: Table, column: int) -> bool:
    return all(CODE_LIKE.fullmatch(text) or not text for text in table.column(column).texts)


def _is_numeric(table: Table, column: int) -> bool:
    return all(is_number(text) or is_missing(text) for text in table.column(column).texts)
