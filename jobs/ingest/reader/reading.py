"""A file as it was understood: what every format hands to the loader."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

COUNT_METRICS = ("cases", "deaths", "admissions", "recovered", "first_doses", "second_doses")
MOBILITY_METRICS = (
    "retail_and_recreation",
    "grocery_and_pharmacy",
    "parks",
    "transit_stations",
    "workplaces",
    "residential",
)
LEVEL_METRICS = ("sites", *MOBILITY_METRICS)
METRICS = (*COUNT_METRICS, *LEVEL_METRICS)
# Where a file has new counts beside its totals, they are kept under these names, to be shown only.
NEW_BESIDE_TOTALS = {"cases": "new_cases", "deaths": "new_deaths"}
# Any other metric is a count, and is forecast.
INPUTS = ("recovered", "first_doses", "second_doses", *LEVEL_METRICS, *NEW_BESIDE_TOTALS.values())
ONLY_REGION = "Whole area"


@dataclass(frozen=True)
class Place:
    """A region as one file names it."""

    path: tuple[str, ...]
    """Names from the outermost to its own, trimmed but spelled as in the file."""
    levels: tuple[str, ...]
    """For each name: country, state, district, county... or "region" if the file does not say."""
    code: str | None = None
    is_total: bool = False
    """The format marks it as an aggregate of other rows."""


@dataclass(frozen=True)
class Measure:
    """One metric's column. NaN is a missing value."""

    metric: str
    is_cumulative: bool
    values: NDArray[np.float64]
    stands_for_cases: bool = False
    """The file's only count, which its source may hold as cases."""
    has_row: NDArray[np.bool_] | None = None
    """The rows that are its own, if not all."""


@dataclass(frozen=True)
class Observations:
    """Dated rows in the file's order, as parallel arrays. Rows may repeat a place and day."""

    place: NDArray[np.int32]
    """Indexes into `Reading.places`, which the loader replaces by the places' ids."""
    day: NDArray[np.datetime64]
    line: NDArray[np.int32]
    measures: tuple[Measure, ...]
    released: NDArray[np.datetime64] | None = None
    period: str | None = None
    """A week or a month, where the file shows it. Each day is then its period's last."""
    is_redated: bool = False
    """The days are not written so in the file."""
    are_parts: bool = False
    """Rows that repeat a place and day are to be added up."""
    are_reports: bool = False
    """Each value is what its release added to the count."""
    is_list: bool = False
    absent_is_zero: bool = False

    def has_value(self) -> NDArray[np.bool_]:
        return np.logical_or.reduce([~np.isnan(each.values) for each in self.measures])

    def where(self, rows: NDArray[np.bool_]) -> "Observations":
        if rows.all():
            return self
        measures = tuple(
            replace(
                m, values=m.values[rows], has_row=None if m.has_row is None else m.has_row[rows]
            )
            for m in self.measures
        )
        released = None if self.released is None else self.released[rows]
        return replace(
            self,
            place=self.place[rows],
            day=self.day[rows],
            line=self.line[rows],
            measures=measures,
            released=released,
        )


@dataclass(frozen=True)
class Fact:
    """An undated property of a place: population, area_km2, latitude or longitude."""

    place: int
    name: str
    value: float


@dataclass(frozen=True)
class Border:
    """A feature of a map: its position in the file, its properties, and its outline as GeoJSON."""

    number: int
    labels: dict[str, str]
    outline: str


@dataclass(frozen=True)
class StatedLink:
    place: int
    other: int
    kind: str


@dataclass(frozen=True)
class StatedPin:
    place: int
    wave: int
    start: date
    end: date | None


@dataclass(frozen=True)
class SetAside:
    """A row or value that is listed in `data_issues` and not loaded."""

    kind: str
    line: int
    detail: str
    """Holds the raw text of the columns that are read, but nothing of a line list."""
    place: int | None = None
    day: date | None = None
    metric: str | None = None
    value: float | None = None
    rows: int = 1


@dataclass(frozen=True)
class Reading:
    name: str
    """The file's name, and its member's where it is an archive."""
    format: str
    source: str
    """The default source: the format, and for a general table its columns too."""
    places: tuple[Place, ...]
    country: str | None = None
    """Set where the format itself implies the country that all paths lie in."""
    observations: Observations | None = None
    facts: tuple[Fact, ...] = ()
    links: tuple[StatedLink, ...] = ()
    pins: tuple[StatedPin, ...] = ()
    borders: tuple[Border, ...] = ()
    set_aside: tuple[SetAside, ...] = ()
    understood: tuple[tuple[str, str], ...] = ()
    """What was decided, for `--dry-run`: ("encoding", "utf-16"), ("cases", "Confirmed")..."""
    ends_mid_line: bool = False
    """A text file whose last line has no line ending, as when a download is cut short."""
    suspicion: str | None = None
    """Why it should be held back, where the file alone shows it."""
    cautions: tuple[str, ...] = ()
    """Doubts that the user should hear of."""
    rows: int | None = None
    """How many rows were read, where the observations are their sums."""
    filtered: int = 0
    """Rows that were not asked for, or are parts of a whole that was read."""
    source_without_place: str | None = None
    """Where only a further word shows its one place: its source if that column is ignored."""
