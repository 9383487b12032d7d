"""Chooses each metric's column, and decides whether its counts are cumulative or new."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from functools import cached_property

import numpy as np

from jobs.ingest.reader.cells.candidates import Candidate
from jobs.ingest.reader.cells.labels import Kind
from jobs.ingest.reader.cells.roles import map_advice
from jobs.ingest.reader.files.sheet import quoted
from jobs.ingest.reader.files.table import Indexes, Table, key_of
from jobs.ingest.reader.questions import Answer, Question, Unsettled
from jobs.ingest.reader.reading import LEVEL_METRICS, METRICS, NEW_BESIDE_TOTALS
from jobs.ingest.reader.spacing import Days
from models.series import Floats

# Of the changes from one report to the next, running totals in the covid19india.org files fall
# in under 1%, and new counts in about half. The bounds leave a wide gap in which we ask.
MOST_FALLS_OF_A_TOTAL = 0.03
FALLS_THAT_BELIE_A_TOTAL = 0.1
FEWEST_FALLS_OF_NEW_COUNTS = 0.25
# New counts can rise without a break early in a wave, but hardly twenty reports running.
FEWEST_RISES = 20
FEWEST_FALLS = 5
# Without its last digit a total is a tenth of itself; this allows for its having doubled.
SHARE_LEFT_BY_A_CUT = 0.2
NEW = Answer("if the counts are new each period", {"counts": "new"})
TOTALS = Answer("if the counts are running totals", {"counts": "cumulative"})


@dataclass(frozen=True)
class Movement:
    """How often values rise and fall from one report of a region to its next."""

    rises: int
    falls: int
    most_rises_in_a_region: int

    @property
    def could_be_cumulative(self) -> bool:
        return self.falls <= MOST_FALLS_OF_A_TOTAL * (self.rises + self.falls)

    @property
    def kind(self) -> Kind | None:
        if self.could_be_cumulative and self.most_rises_in_a_region >= FEWEST_RISES:
            return "cumulative"
        return "new" if self.falls_more_than(FEWEST_FALLS_OF_NEW_COUNTS) else None

    def falls_more_than(self, share: float) -> bool:
        return self.falls >= max(FEWEST_FALLS, share * (self.rises + self.falls))


@dataclass(frozen=True)
class Timeline:
    """The place and day of each row."""

    place: Indexes
    day: Days
    released: Days | None = None

    @cached_property
    def order(self) -> Indexes:
        versions = () if self.released is None else (self.released,)
        return np.lexsort((*versions, self.day, self.place)).astype(np.int32)

    def steps(self, values: Floats) -> tuple[Indexes, Floats]:
        """The rows that follow an earlier report of their place, and the change since it."""
        rows = self.order[~np.isnan(values)[self.order]]
        place, day = self.place[rows], self.day[rows]
        if self.released is not None:
            # Of a day's versions only the last counts, or late reports would pass for falls.
            is_last = np.append((place[1:] != place[:-1]) | (day[1:] != day[:-1]), True)[
                : len(rows)
            ]
            rows, place, day = rows[is_last], place[is_last], day[is_last]
        is_step = (place[1:] == place[:-1]) & (day[1:] != day[:-1])
        return rows[1:][is_step], np.diff(values[rows])[is_step]

    def trend(self, values: Floats) -> Movement:
        rows, change = self.steps(values)
        rises = np.bincount(self.place[rows[change > 0]], minlength=1)
        return Movement(int(rises.sum()), int((change < 0).sum()), int(rises.max()))


@dataclass(frozen=True)
class Offer:
    """A candidate with its values."""

    candidate: Candidate
    values: Floats
    trend: Movement | None
    """None for what is not a count."""


@dataclass(frozen=True)
class Choice:
    offer: Offer
    kind: Kind | None
    reason: str = ""


def choose_measures(
    table: Table,
    offers: list[Offer],
    stated: Kind | None,
    usual: Kind | None,
    beside: Sequence[Choice] = (),
) -> list[Choice]:
    """`stated` is the user's word on the counts, and `usual` the publisher's habit."""
    offers = _with_one_trend(offers)
    choices = []
    for metric in dict.fromkeys([*METRICS, *(offer.candidate.metric for offer in offers)]):
        rivals = [offer for offer in offers if offer.candidate.metric == metric]
        if rivals:
            choices.append(_best(table, rivals, stated))
    counts = [choice for choice in (*choices, *beside) if choice.offer.trend]
    # The user's word overrules a header only if there is no other column that it could mean.
    overrules = stated and all(choice.kind not in (None, stated) for choice in counts)
    for index, choice in enumerate(choices):
        offer, trend = choice.offer, choice.offer.trend
        if trend is None:
            continue
        if stated and (overrules or choice.kind in (None, stated)):
            choices[index] = Choice(offer, stated, "as set")
            continue
        if choice.kind is None and usual:
            choice = Choice(offer, usual, "as in this format")
        elif choice.kind is None:
            choice = Choice(offer, trend.kind, "by its values")
        if choice.kind == "cumulative" and trend.falls_more_than(FALLS_THAT_BELIE_A_TOTAL):
            doubt = "should hold running totals, but falls too often"
            raise Question(_unclear(table, offer, doubt), [NEW])
        choices[index] = choice
    return [_like_the_others(table, choice, [*choices, *beside]) for choice in choices]


def _with_one_trend(offers: list[Offer]) -> list[Offer]:
    """The diseases in one column are counted in one way, which the rare ones cannot show."""
    trends = [offer.trend for offer in offers if offer.trend and offer.candidate.is_one_of_each]
    if not trends:
        return offers
    rises, falls, most = zip(*map(astuple, trends), strict=True)
    pooled = Movement(sum(rises), sum(falls), max(most))
    return [replace(offer, trend=offer.trend and pooled) for offer in offers]


def _best(table: Table, rivals: list[Offer], stated: Kind | None) -> Choice:
    """The fullest record: running totals keep what a missing day's new count would lose."""
    rivals = [offer for offer in rivals if not np.isnan(offer.values).all()] or rivals[:1]
    has_new = any(offer.candidate.kind == "new" for offer in rivals)
    choices = []
    for offer in rivals:
        if offer.candidate.kind is None and has_new and offer.trend:
            if offer.trend.could_be_cumulative:
                choices.append(Choice(offer, "cumulative", "beside a column of new counts"))
        else:
            choices.append(Choice(offer, offer.candidate.kind, "by its name"))
    preference = [stated or "cumulative", "cumulative", "new", None]
    best = min(choices, key=lambda c: (preference.index(c.kind), c.offer.candidate.label.lower()))
    for choice in choices:
        is_same = np.array_equal(choice.offer.values, best.offer.values, equal_nan=True)
        if choice.kind == best.kind and not is_same:
            one, other = best.offer.candidate, choice.offer.candidate
            raise table.question(
                f"both {quoted(one.label)} and {quoted(other.label)} could be the {one.metric}. "
                f"Say which with {map_advice(one.metric)}.",
                [
                    Answer(f"to read {quoted(c.label)}", {"map": {c.metric: c.label}})
                    for c in (each.offer.candidate for each in choices if each.kind == best.kind)
                ],
            )
    return best


def new_beside_totals(
    choices: list[Choice], offers: list[Offer], timeline: Timeline
) -> dict[str, Offer]:
    """The file's own new counts, by the name that they are stored under.

    A column that mostly differs from its total's changes counts something else, such as the last
    seven days.
    """
    found = {}
    for choice in choices:
        metric = choice.offer.candidate.metric
        rivals = [o for o in offers if (o.candidate.metric, o.candidate.kind) == (metric, "new")]
        if choice.kind != "cumulative" or metric not in NEW_BESIDE_TOTALS or not rivals:
            continue
        rows, change = timeline.steps(choice.offer.values)
        rivals.sort(key=lambda offer: key_of(offer.candidate.label))
        agreeing = [np.count_nonzero((o.values[rows] == change)[change != 0]) for o in rivals]
        best = rivals[int(np.argmax(agreeing))]
        if best is not choice.offer and 2 * max(agreeing) >= np.count_nonzero(change):
            found[NEW_BESIDE_TOTALS[metric]] = best
    return found


def _like_the_others(table: Table, choice: Choice, choices: list[Choice]) -> Choice:
    """A few deaths cannot show their own kind, but the cases beside them can."""
    trend = choice.offer.trend
    if trend is None or choice.kind:
        return choice
    kinds = {other.kind for other in choices if other.kind and other.offer.trend}
    likelier = "cumulative" if trend.could_be_cumulative else "new"
    is_all_zero = not np.nan_to_num(choice.offer.values).any()
    if kinds == {likelier} or (kinds and is_all_zero):
        return Choice(choice.offer, min(kinds), "like the other counts")
    answers = [NEW] if trend.falls > trend.rises / 2 else [NEW, TOTALS]
    answers = answers[::-1] if trend.could_be_cumulative and trend.rises else answers
    raise Unsettled(_unclear(table, choice.offer, "may hold running totals or new counts"), answers)


def _unclear(table: Table, offer: Offer, doubt: str) -> str:
    advice = "Say which it holds with --counts cumulative or --counts new (setting: counts)."
    return str(table.refusal(f"{quoted(offer.candidate.label)} {doubt}. {advice}"))


def make_offer(table: Table, candidate: Candidate, values: Floats, timeline: Timeline) -> Offer:
    if candidate.is_assumed or candidate.is_one_of_each:
        is_known = np.isfinite(values) & (values != 0)
        has_fraction = is_known & (np.where(is_known, values, 0) % 1 != 0)
        known, fractions = (np.bincount(timeline.place, rows) for rows in (is_known, has_fraction))
        # One region may give percentages among others' counts.
        is_a_regions = (fractions > 0.75 * known)[known >= FEWEST_FALLS].any()
        if 2 * fractions.sum() > known.sum() or is_a_regions:
            raise table.refusal(
                f"{quoted(candidate.label)} holds fractions, like a rate and unlike a count. Leave "
                "those rows out with --where, or name the column of counts, even this one, with "
                f"{map_advice(candidate.metric)}."
            )
    is_count = candidate.metric not in LEVEL_METRICS
    return Offer(candidate, values, timeline.trend(values) if is_count else None)


def cut_total(table: Table, choice: Choice, timeline: Timeline) -> str | None:
    """A file cut inside its last number has all its cells, but the total there collapses."""
    is_last_column = choice.offer.candidate.column == len(table.header.names) - 1
    if not (table.origin.ends_mid_line and is_last_column and choice.kind == "cumulative"):
        return None
    values = choice.offer.values
    earlier = (timeline.place == timeline.place[-1]) & (timeline.day < timeline.day[-1])
    earlier &= ~np.isnan(values)
    before = values[earlier][np.argmax(timeline.day[earlier])] if earlier.any() else 0
    if not 0 < values[-1] < SHARE_LEFT_BY_A_CUT * before:
        return None
    return (
        f"it stops mid-line at {values[-1]:.0f} on line {table.lines[-1]}, after a total of "
        f"{before:.0f}, and so seems cut short"
    )
