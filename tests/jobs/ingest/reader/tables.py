"""A small invented table of each format, with what a right reading of it holds."""

from dataclasses import dataclass
from datetime import date, timedelta

from jobs.ingest.reader.read import read_file
from jobs.ingest.reader.reading import MOBILITY_METRICS
from jobs.options.sources import ReadOptions

DAYS = [date(2021, 3, 9) + timedelta(days=day) for day in range(6)]
NAMES = ["Côte d'Azur", "São Tomé, North", "NA"]
STATES = ["Kerala", "Tamil Nadu"]
DISTRICTS = [("Kerala", "Idukki"), ("Puducherry", "Mahé")]


@dataclass(frozen=True)
class Sample:
    source: str
    header: list
    rows: list[list]
    contents: set[tuple]


def contents(reading):
    """All that a reading would load, free of the order of rows and columns."""
    paths = [place.path for place in reading.places]
    found = {(paths[f.place], f.name, f.value) for f in reading.facts}
    found |= {(paths[k.place], paths[k.other], k.kind) for k in reading.links}
    found |= {(paths[p.place], p.wave, p.start, p.end) for p in reading.pins}
    if rows := reading.observations:
        released = [None] * len(rows.day) if rows.released is None else rows.released.tolist()
        found |= {
            (paths[place], day, measure.metric, measure.is_cumulative, value, release)
            for measure in rows.measures
            for place, day, value, release in zip(
                rows.place, rows.day.tolist(), measure.values.tolist(), released, strict=True
            )
            if value == value
        }
    return found


def read(folder, content, name="f.csv", **options):
    """The one reading of a file with this text or these bytes."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    (reading,) = read_file(path, ReadOptions(**options))
    return reading


def values(reading, metric="cases"):
    """A metric's known values, in the order of the file."""
    (measure,) = (m for m in reading.observations.measures if m.metric == metric)
    return [value for value in measure.values.tolist() if value == value]


def kinds(reading):
    return {
        m.metric: "cumulative" if m.is_cumulative else "new" for m in reading.observations.measures
    }


def total(place, day, column=0):
    """Rises past a million, and is missing once."""
    return None if (place, day, column) == (1, 2, 0) else (place + 1) * 9 ** (day + 1) + column


def new(place, day, column=0):
    return (
        None if (place, day) == (1, 2) else [1234, 0, -17, 1234567, 85, 1000][day] + place + column
    )


def percent(place, day, column=0):
    return None if (place, day) == (1, 2) else -60 + 17 * day + place + column


def long(source, header, paths, cells, metrics, value, released=None):
    """`cells` makes a row of a day, a path and its values; `metrics` says which are cumulative."""
    rows, found = [], set()
    for place, path in enumerate(paths):
        for index, day in enumerate(DAYS):
            numbers = [value(place, index, column) for column in range(len(metrics))]
            rows.append(cells(day, path, numbers))
            found |= {
                (path, day, metric, metrics[metric], number, released)
                for metric, number in zip(metrics, numbers, strict=True)
                if number is not None
            }
    return Sample(source, header.split(","), rows, found)


def plain(day, path, numbers):
    return [day, *path, *numbers]


def wide(source, header, rows, paths, metrics, value):
    return Sample(source, header, rows, long("", "", paths, plain, metrics, value).contents)


def singles(names):
    return [(name,) for name in names]


CASES = {"cases": True, "recovered": True, "deaths": True}
DOSES = {"first_doses": True, "second_doses": True}
MOBILITY = ",".join(f"{metric}_percent_change_from_baseline" for metric in MOBILITY_METRICS)
CODES = {"Côte d'Azur": "01", "São Tomé, North": "02"}
RELEASED = date(2021, 3, 20)

SAMPLES = {
    "states": long(
        "covid19india-states",
        "Date,State,Confirmed,Recovered,Deceased",
        *(singles(STATES), plain, CASES, total),
    ),
    "districts": long(
        "covid19india-districts",
        "Date,State,District,Confirmed,Recovered,Deceased",
        *(DISTRICTS, plain, CASES, total),
    ),
    "ministry cases": long(
        "mohfw-cases",
        "Date,State/UnionTerritory,Confirmed,Cured,Deaths",
        *(singles(STATES), plain, CASES, total),
    ),
    "cowin": long(
        "cowin-states",
        "Updated On,State,First Dose Administered,Second Dose Administered,Sites",
        *(singles(STATES), plain, DOSES | {"sites": False}, total),
    ),
    "ministry doses": long(
        "mohfw-doses",
        "Vaccinated As of,State,First Dose Administered,Second Dose Administered",
        *(singles(STATES), plain, DOSES, total),
    ),
    "district doses": long(
        "covid19india-district-doses",
        "date,state,district,first_doses,second_doses",
        *(DISTRICTS, plain, DOSES, total),
    ),
    "google": long(
        "google-mobility",
        f"country_region_code,country_region,sub_region_1,sub_region_2,date,{MOBILITY}",
        [("Namibia",), ("Namibia", "Karas"), ("Namibia", "Karas", "Lüderitz")],
        lambda day, path, numbers: ["NA", *(*path, None, None)[:3], day, *numbers],
        *(dict.fromkeys(MOBILITY_METRICS, False), percent),
    ),
    "owid": long(
        "owid:date,location,totalcases",
        "iso_code,location,date,total_cases,new_cases,new_cases_smoothed",
        [("Curaçao",), ("World",)],
        lambda day, path, numbers: [path[0][:3].upper(), *path, day, *numbers, 3, 2.5],
        *({"cases": True}, total),
    ),
    "flusight": long(
        "flusight:date,locationname,value",
        "date,location,location_name,value,weekly_rate",
        singles(CODES),
        lambda day, path, numbers: [day, CODES[path[0]], *path, *numbers, 1.25],
        *({"admissions": False}, new),
    ),
    "long": long(
        "table:date,newcases,newdeaths,region",
        "date,region,new_cases,new_deaths",
        *(singles(NAMES), plain, {"cases": False, "deaths": False}, new),
    ),
    "releases": long(
        "table:date,newcases,region,released",
        "released,date,region,new_cases",
        singles(["AT", "NA"]),
        lambda day, path, numbers: [RELEASED, *plain(day, path, numbers)],
        *({"cases": False}, new, RELEASED),
    ),
    "by date": wide(
        "jhu:countryregion,date,provincestate,value",
        ["Province/State", "Country/Region", *DAYS],
        [
            [province, "France", *(total(place, day) for day in range(6))]
            for place, province in enumerate([None, "Réunion"])
        ],
        *([("France",), ("France", "Réunion")], {"cases": True}, total),
    ),
    "by region": wide(
        "covid19india-daily",
        ["Date", "Status", "TT", "MH"],
        [
            [DAYS[day], status, new(0, day, column), new(1, day, column)]
            for day in range(6)
            for column, status in enumerate(["Confirmed", "Recovered", "Deceased"])
        ],
        *(singles(["TT", "MH"]), dict.fromkeys(CASES, False), new),
    ),
    "regions": Sample(
        "regions",
        ["state", "district", "population", "area_km2", "latitude"],
        [["Kerala", None, 35125000, 38852.5, None], [*DISTRICTS[1], 41816, None, 11.701]],
        {
            (("Kerala",), "population", 35125000),
            (("Kerala",), "area_km2", 38852.5),
            (DISTRICTS[1], "population", 41816),
            (DISTRICTS[1], "latitude", 11.701),
        },
    ),
    "populations": Sample(
        "regions",
        ["region", "population"],
        [[name, 2540905] for name in NAMES],
        {((name,), "population", 2540905) for name in NAMES},
    ),
    "links": Sample(
        "links",
        ["state", "district", "other_state", "other_district", "kind"],
        [[*DISTRICTS[0], *DISTRICTS[1], "border"], ["Goa", None, "Delhi", None, "flight"]],
        {(*DISTRICTS, "border"), (("Goa",), ("Delhi",), "flight")},
    ),
    "pinned waves": Sample(
        "pinned-waves",
        ["region", "wave", "start", "end"],
        [[NAMES[0], 1, DAYS[0], DAYS[4]], [NAMES[0], 2, DAYS[5], None]],
        {((NAMES[0],), 1, DAYS[0], DAYS[4]), ((NAMES[0],), 2, DAYS[5], None)},
    ),
}
