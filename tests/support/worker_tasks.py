"""Tasks for tests of workers, which must be importable by other processes."""

import os
import signal
import time


def meet_another_process(task):
    """The first task outlasts the workers' patience. Any process but the survivor dies."""
    folder, number, survivor = task
    (folder / str(os.getpid())).touch()
    if survivor not in (None, os.getpid()):
        os.kill(os.getpid(), signal.SIGKILL)
    deadline = time.monotonic() + (60 if number else 0.4)
    while len(list(folder.iterdir())) < 2 and time.monotonic() < deadline:
        time.sleep(0.02)
    return number, os.getpid()


def die_once(task):
    mark, number = task
    if number == 20 and not mark.exists():
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return number**2
