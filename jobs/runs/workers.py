"""Apply a function to many items: here, on this machine's other cores, or on a cluster."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from jobs.options.compute import ComputeOptions

log = logging.getLogger(__name__)

Item = TypeVar("Item")
Result = TypeVar("Result")

# Enough pieces to keep every core busy to the end, and few enough to send cheaply.
PIECES_PER_CORE = 24
# Work that is over this soon is not worth starting processes for.
PATIENCE_SECONDS = 0.3
PROGRESS_SECONDS = 5


class Workers(ABC):
    @abstractmethod
    def start(
        self, function: Callable[[Item], Result], items: Sequence[Item]
    ) -> Callable[[], list[Result]]:
        """Begin the work. What is returned waits for the results, in the items' order.

        The function must be importable by name.
        """

    @abstractmethod
    def close(self) -> None: ...

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        return self.start(function, list(items))()


@contextmanager
def open_workers(options: ComputeOptions) -> Iterator[Workers]:
    workers: Workers
    if options.cluster:
        from jobs.runs.cluster import ClusterWorkers

        workers = ClusterWorkers(options.cluster)
    else:
        workers = LocalWorkers(options.cores or _available_cores())
    with closing(workers):
        yield workers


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


@dataclass
class _Piece:
    function: Callable[[Any], Any]
    items: Sequence[Any]
    results: list[Any] | None = None


class LocalWorkers(Workers):
    """A process for each further core works through a queue. This one joins in when it waits."""

    def __init__(self, cores: int) -> None:
        self._cores = cores
        self._waiting: deque[_Piece] = deque()
        self._changed = threading.Condition()
        self._helpers: list[tuple[BaseProcess, threading.Thread]] = []
        self._is_closed = False

    def start(
        self, function: Callable[[Item], Result], items: Sequence[Item]
    ) -> Callable[[], list[Result]]:
        pieces = [_Piece(function, each) for each in split(items, self._cores)]
        with self._changed:
            self._waiting += pieces
            self._changed.notify_all()
        if not self._helpers:
            deadline = time.monotonic() + PATIENCE_SECONDS
            while self._waiting and time.monotonic() < deadline:
                self._results_of(self._waiting[0])
            if self._waiting:
                self._helpers = [self._start_helper() for _ in range(self._cores - 1)]
        return lambda: gather(map(self._results_of, pieces), len(items))

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        for process, feeder in self._helpers:
            process.kill()
            process.join()
            feeder.join()

    def _results_of(self, wanted: _Piece) -> list[Any]:
        while wanted.results is None:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or wanted.results is not None)
                if wanted.results is not None:
                    break
                piece = self._waiting.popleft()
            piece.results = apply(piece.function, piece.items)
        return wanted.results

    def _start_helper(self) -> tuple[BaseProcess, threading.Thread]:
        # A forked process would inherit the connection that holds the run lock.
        context = multiprocessing.get_context("spawn")
        near, far = context.Pipe()
        process = context.Process(target=_help, args=[far], daemon=True)
        with far:
            process.start()
        feeder = threading.Thread(target=self._feed, args=[near], daemon=True)
        feeder.start()
        return process, feeder

    def _feed(self, pipe: Connection) -> None:
        """If the helper fails or dies its piece goes back, and the caller meets any error."""
        with pipe, suppress(Exception):
            pipe.recv()  # No piece waits for a helper that is still starting.
            while True:
                with self._changed:
                    self._changed.wait_for(lambda: self._waiting or self._is_closed)
                    if self._is_closed:
                        return
                    piece = self._waiting.popleft()
                try:
                    pipe.send((piece.function, piece.items))
                    piece.results = pipe.recv()
                finally:
                    with self._changed:
                        if piece.results is None:
                            self._waiting.appendleft(piece)
                        self._changed.notify_all()


def _help(pipe: Connection) -> None:
    def end_with(parent: BaseProcess) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with, args=[multiprocessing.parent_process()], daemon=True).start()
    with suppress(Exception):
        pipe.send("ready")
        while True:
            pipe.send(apply(*pipe.recv()))


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
