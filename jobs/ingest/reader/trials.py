"""Tries a refusal's answers, so that only those are suggested with which the table loads."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from jobs.errors import Refused, WrongCall
from jobs.ingest.reader.questions import Answer, Question
from jobs.options.sources import ReadOptions

MOST_SUGGESTIONS = 6
MOST_WAYS_TO_AN_ANSWER = 2
MOST_QUESTIONS = 6
MOST_TRIALS = 60
# Reading this many cells takes a few seconds.
CELLS_FOR_TRIALS = 60_000_000


@dataclass
class _Trials:
    read: Callable[[ReadOptions], object]
    left: int

    def completed(self, options: ReadOptions, answer: Answer, depth: int) -> Iterator[Answer]:
        """The answer, joined with those to the further questions that it leads to."""
        if self.left <= 0:
            return
        self.left -= 1
        options = answer.given(options)
        try:
            self.read(options)
        except Question as question:
            further = [
                self.completed(options, each, depth + 1)
                for each in (question.answers if depth < MOST_QUESTIONS else ())
                if each.given(options) != options
            ]
            yield from map(answer.joined, islice(_in_turn(further), MOST_WAYS_TO_AN_ANSWER))
        except (Refused, WrongCall):
            return
        else:
            yield answer


def _in_turn(ways: list[Iterator[Answer]]) -> Iterator[Answer]:
    """One of each before a second of any, so that a later question hides no earlier choice."""
    while ways:
        each = ways.pop(0)
        if (way := next(each, None)) is not None:
            yield way
            ways.append(each)


def working_answers(
    answers: Iterable[Answer],
    options: ReadOptions,
    read: Callable[[ReadOptions], object],
    cells: int,
) -> tuple[Answer, ...]:
    trials = _Trials(read, min(max(CELLS_FOR_TRIALS // cells, MOST_QUESTIONS), MOST_TRIALS))
    ways = (way for each in answers for way in trials.completed(options, each, 1))
    return tuple(islice(ways, MOST_SUGGESTIONS))
