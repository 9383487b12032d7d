"""Hold back a release that looks more like a mistake than a revision."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from jobs.errors import Refused
from jobs.ingest.changes import Changes
from jobs.ingest.rows import as_date
from models.series import Floats

# A release that alters more than this share of a metric is more likely a mistake than a revision.
MOST_ALTERED = 0.5
# Late reports may double a count of this age. The bound falls with the square of the age, which
# allows a list of which under a tenth is known in the first week.
DOUBLING_AGE_DAYS = 28
OLDEST_LATE_DAYS = 120
# A small count can gain a few at any ratio.
FEW_REPORTS = 3
# Recent counts are also weeded of duplicates, and keep at least this share.
LEAST_KEPT = 0.75
# Where fewer of a release's changes than this look like late reports, those do so by chance.
SHARE_OF_LATE_REPORTS = 0.75


class Held(Refused):
    """A file that reads well but looks wrong. It waits until someone accepts it."""

    def __init__(self, name: str, why: str) -> None:
        super().__init__(
            f"{name}: held back, because {why}. The last good data stay. "
            "If it is right, load it again with --accept."
        )


@dataclass
class Revision:
    """What a release did to one metric."""

    altered: list[Floats] = field(default_factory=list)
    """Rows of release day, day, value before and value after."""
    growth: Counter[int] = field(default_factory=Counter)
    altered_places: set[int] = field(default_factory=set)
    places: int = 0
    zeros: int = 0
    """The number of values that it gives, if all of them are zero."""

    def note(self, found: Changes) -> None:
        cells = found.altered
        self.altered.append(np.column_stack([cells.released, cells.day, found.before, cells.value]))
        self.growth.update(found.growth)

    def values_before(self, release_day: int) -> int:
        return sum(count for day, count in self.growth.items() if day <= release_day)


def hold_if_rewritten(name: str, revisions: Mapping[str, Revision], last_day: int) -> None:
    for metric, revision in revisions.items():
        # One region's history is often rewritten, and may be most of a small source.
        if not revision.altered_places or len(revision.altered_places) == 1 < revision.places:
            continue
        altered = np.concatenate(revision.altered)
        days, counts = np.unique(altered[:, 0].astype(int), return_counts=True)
        for day, count in zip(days.tolist(), counts.tolist(), strict=True):
            before = revision.values_before(day)
            most = MOST_ALTERED * before
            if count > most and _unexplained(altered[altered[:, 0] == day], last_day) > most:
                raise Held(
                    name,
                    f"its release of {as_date(day)} would change or withdraw {count:,} "
                    f"of its source's {before:,} values of {metric}",
                )
            if revision.zeros > most and count > FEW_REPORTS:
                raise Held(name, f"it sets all its {metric} to 0")


def _unexplained(altered: Floats, last_day: int) -> int:
    """How many of one release's changes are not like those that late reports make."""
    released, day, before, after = altered.T
    age = np.maximum(np.minimum(released, last_day) - day, 1)
    highest = before + (before + 1) * (DOUBLING_AGE_DAYS / age) ** 2 + FEW_REPORTS
    lowest = np.where(age <= DOUBLING_AGE_DAYS, LEAST_KEPT, 1) * before
    is_late = (age <= OLDEST_LATE_DAYS) & (after >= lowest) & (after <= highest)
    if is_late.mean() < SHARE_OF_LATE_REPORTS or _is_rescaled(day, before, after):
        return len(altered)
    return int(np.count_nonzero(~is_late))


def _is_rescaled(day: Floats, before: Floats, after: Floats) -> bool:
    """Late reports raise recent days the most. A wrong column or unit changes all days alike."""
    known = (before > 0) & (after > 0)
    ratio = after[known] / before[known]
    if len(np.unique(day[known])) < 3:
        return False
    return bool(np.isclose(ratio, np.median(ratio), rtol=0.02).mean() > 0.8)
