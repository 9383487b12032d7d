"""Workers on this machine's cores."""

import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from jobs.runs.workers import Item, Result, Workers, apply, gather, split

# Work that is over this soon is not worth starting processes for.
PATIENCE_SECONDS = 0.3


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
