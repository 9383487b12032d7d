"""Which column plays which role: as the user maps it, or else by its plain name."""

from collections.abc import Iterable
from difflib import get_close_matches

from jobs.errors import WrongCall
from jobs.ingest.reader.cells.labels import count_name
from jobs.ingest.reader.cells.personal import BIRTH
from jobs.ingest.reader.files.sheet import quoted
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.reading import INPUTS, METRICS
from jobs.options.sources import ReadOptions

# These often number the days or give the hour, so a header with "date" in it comes first.
LOOSE_DATE_NAMES = ("day", "week", "period", "time", "dt", "ds", "data")
# Header keys for each role, the most telling first.
PLAIN_NAMES = {
    "date": "date dateymd reportdate datereported reporteddate reportingdate dateofreport daterep "
    "observationdate updatedon vaccinatedasof weekending weekendingdate weekenddate weekend "
    "targetenddate periodenddate calendarenddate meldedatum datum fecha jour yearweek "
    "isoweek epiweek mmwrweek weekstart weekstartdate "
    f"weekstarting weekbeginning weekof timestamp datetime dates {' '.join(LOOSE_DATE_NAMES)}",
    "released": "released releasedate releasedon asof asofdate issuedate",
    **dict.fromkeys(("year", "month", "week", "day", "delay"), ""),
    "parent": "parent parentregion parentname",
    "code": "",
    "region": "",
    "country": "",
    "state": "",
    "district": "",
    "metric": "status metric indicator variable measure casetype type series category",
    "value": "value values count counts number observation cumulative cumulativecount totalcount "
    "total new newcount daily dailycount weeklycount n admissions hospitaladmissions "
    "hospitalizations hospitalisations countvalue metricvalue",
    "stratum": "",
    "population": "population pop totalpopulation populationtotal inhabitants residents "
    "popdata2018 popdata2019 popdata2020",
    "area_km2": "areakm2 areasqkm areainkm2 km2",
    "latitude": "latitude lat",
    "longitude": "longitude long lon lng",
    "wave": "wave wavenumber waveno",
    "start": "start startdate wavestart from begin",
    "end": "end enddate waveend to until",
    "kind": "kind linktype link type",
}
ROLES = (*PLAIN_NAMES, *METRICS)
PLACE_ROLES = ("country", "state", "district", "parent", "region", "code")
FACT_ROLES = ("population", "area_km2", "latitude", "longitude")


def map_advice(role: str, target: str = "COLUMN") -> str:
    flag = "map" if role in ROLES else "count"
    return f"--{flag} {role}={target} (setting: {flag})"


def with_named_counts(options: ReadOptions) -> ReadOptions:
    """Checks the roles, and makes each count that the user names one more of them."""
    for role in options.map:
        if role not in (*ROLES, *map(count_name, options.count)):
            near = "".join(f' Did you mean "{n}"?' for n in get_close_matches(role, ROLES, 1))
            raise WrongCall(
                f"--map (setting: map): {quoted(role)} is not a role.{near} The roles are "
                f"{', '.join(ROLES)}. Name any other count with --count NAME=COLUMN."
            )
    roles = dict(options.map)
    for written, column in options.count.items():
        name = count_name(written)
        if not name or name in (*INPUTS, *PLAIN_NAMES) or roles.setdefault(name, column) != column:
            raise WrongCall(
                f"--count (setting: count): {quoted(written)} is empty, or the name of a role, an "
                "input or another count. Choose another name."
            )
    return options.model_copy(update={"map": roles})


def metrics_of(options: ReadOptions) -> tuple[str, ...]:
    return (*METRICS, *(role for role in options.map if role not in ROLES))


def find_role(header: Header, options: ReadOptions, role: str) -> int | None:
    """A role that is mapped to nothing has no column; a mapped column has no other role."""
    if role in options.map:
        return header.named(options.map[role]) if options.map[role] else None
    taken = mapped_columns(header, options)
    keys = [key for key in PLAIN_NAMES.get(role, "").split() if key in header.keys]
    return next((column for column in map(header.find, keys) if column not in taken), None)


def mapped_columns(header: Header, options: ReadOptions) -> set[int | None]:
    return {header.named(name) for name in options.map.values() if name}


def find_date(header: Header, options: ReadOptions) -> int | None:
    """The date's column, or the only one with "date" in its name, or else the release date's."""
    column = find_role(header, options, "date")
    if "date" in options.map or (
        column is not None and header.keys[column] not in LOOSE_DATE_NAMES
    ):
        return column
    released = find_role(header, options, "released")
    taken = {released, *mapped_columns(header, options)}
    dated = [
        other
        for other, key in enumerate(header.keys)
        if other not in taken
        and (key.startswith("date") or key.endswith("date"))
        and not key.endswith(("update", "todate"))
        and not BIRTH.search(key)
    ]
    if len(dated) == 1:
        return dated[0]
    return column if column is not None or dated or "released" in options.map else released


def missing_mapping(header: Header, options: ReadOptions, roles: Iterable[str]) -> str | None:
    """What is wrong, if one of these roles is mapped to a column that is not there."""
    for role in roles:
        if (name := options.map.get(role)) and header.named(name) is None:
            return (
                f"has no column {quoted(name)}, which {map_advice(role, name)} asks for. "
                f"Its columns are {header.listed()}."
            )
    return None


def column_named(table: Table, name: str, flag: str) -> int:
    if (column := table.header.named(name)) is None:
        raise table.refusal(
            f"has no column {quoted(name)}, which {flag} asks for. "
            f"Its columns are {table.header.listed()}."
        )
    return column


def check_mapped(table: Table, options: ReadOptions, roles: Iterable[str]) -> None:
    if cause := missing_mapping(table.header, options, roles):
        raise table.refusal(cause)


def check_not_repeated(table: Table, columns: Iterable[int]) -> None:
    """Of two columns with one name and different cells, neither can be taken on trust."""
    keys = table.header.keys
    for column in columns:
        for other in (other for other, key in enumerate(keys) if key and key == keys[column]):
            if (table.cells[:, other] != table.cells[:, column]).any():
                raise table.refusal(
                    f"two columns are called {quoted(table.header.names[column])} and differ. "
                    "Rename or remove one."
                )
