"""Open the workers that the settings ask for."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager

from jobs.options.compute import ComputeOptions
from jobs.runs.cluster import ClusterWorkers
from jobs.runs.local import LocalWorkers
from jobs.runs.workers import Workers


@contextmanager
def open_workers(options: ComputeOptions) -> Iterator[Workers]:
    workers: Workers
    if options.cluster:
        workers = ClusterWorkers(options.cluster)
    else:
        workers = LocalWorkers(options.cores or _available_cores())
    with closing(workers):
        yield workers


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
