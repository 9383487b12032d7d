"""Refusals that options can settle."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from jobs.errors import Refused
from jobs.options.sources import ReadOptions

# Sound files lose far less: in India's mobility report, 0.3% of the rows repeat another.
SMALL_SHARE_OF_ROWS = 0.05
SMALL_SHARE_OF_COUNTS = 0.1
# One pair of rows that disagree is a slip, however short the file.
FEW_ROWS = 2

Reader = TypeVar("Reader", bound=ReadOptions)


@dataclass(frozen=True)
class Answer:
    meaning: str
    """When it is the right one, or what it does."""
    settings: Mapping[str, Any]

    def given(self, options: Reader) -> Reader:
        """The options with these settings. Tables and lists are added to, not replaced."""
        update = dict(self.settings)
        for name, value in update.items():
            if isinstance(value, dict):
                update[name] = getattr(options, name) | value
            elif isinstance(value, list):
                update[name] = [*getattr(options, name), *value]
        return options.model_copy(update=update)

    def joined(self, other: "Answer") -> "Answer":
        both = other.given(self.given(ReadOptions()))
        settings = {name: getattr(both, name) for name in (*self.settings, *other.settings)}
        return Answer(f"{self.meaning}; {other.meaning}", settings)


class Question(Refused):
    """Its answers come with the likeliest first."""

    def __init__(self, cause: str, answers: Iterable[Answer] = ()) -> None:
        super().__init__(cause)
        self.answers = tuple(answers)


class Unsettled(Question):
    """The file alone leaves it open. Its source's earlier files may have answered it."""

    def __init__(self, cause: str, answers: Iterable[Answer]) -> None:
        super().__init__(cause, answers)
        self.own_answers = self.answers
        """Without the settings that further questions call for."""


def is_small_share(rows: int, all_rows: int, counts: float, all_counts: float) -> bool:
    if rows <= FEW_ROWS and 2 * rows <= all_rows:
        return True
    return rows <= SMALL_SHARE_OF_ROWS * all_rows and counts <= SMALL_SHARE_OF_COUNTS * all_counts
