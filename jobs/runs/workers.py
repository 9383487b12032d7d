"""Apply a function to many items: what every kind of workers shares."""

import logging
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from threadpoolctl import threadpool_limits

log = logging.getLogger(__name__)

Item = TypeVar("Item")
Result = TypeVar("Result")

# Enough pieces to keep every core busy to the end, and few enough to send cheaply.
PIECES_PER_CORE = 24
PROGRESS_SECONDS = 5


class Workers(ABC):
    @abstractmethod
    def start(
        self, function: Callable[[Item], Result], items: Sequence[Item]
    ) -> Callable[[], list[Result]]:
        """Begin the work. What is returned waits for the results, in the items' order.

        The function must be importable by name.
        """

    def connect(self) -> None:  # noqa: B027
        """Fail now if no work could be done."""

    @abstractmethod
    def close(self) -> None: ...

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        return self.start(function, list(items))()


def split(items: Sequence[Item], cores: int) -> list[Sequence[Item]]:
    size = max(1, len(items) // (cores * PIECES_PER_CORE))
    return [items[start : start + size] for start in range(0, len(items), size)]


def apply(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """One thread each: the cores are already in use, and sums must not depend on their number."""
    with threadpool_limits(1):
        return [function(item) for item in items]


def gather(pieces: Iterable[list[Result]], total: int) -> list[Result]:
    """Join the pieces as they come, and say every few seconds how far the work is."""
    results: list[Result] = []
    said = time.monotonic()
    for piece in pieces:
        results += piece
        if time.monotonic() - said > PROGRESS_SECONDS:
            said = time.monotonic()
            log.info("  %d of %d done", len(results), total)
    return results
