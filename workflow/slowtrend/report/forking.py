"""Doing part of the work in a copy of this process, since threads cannot share out drawing.

A task only writes files. If the copy fails, or the system cannot safely make one, the task runs
here instead, so that its error is raised as usual. Only for a process with no other threads at work.
"""

import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

T = TypeVar("T")
Task = Callable[[], object]


def _can_fork() -> bool:
    """Windows cannot, and on macOS a copy may crash in the system's libraries."""
    return sys.platform == "linux"


def _start(task: Task) -> int | None:
    """Run `task` in a copy of this process. Returns the copy's id, or None if there is no copy."""
    if not _can_fork():
        return None
    try:
        child = os.fork()
    except OSError:
        return None
    if child == 0:
        try:
            task()
            os._exit(0)
        finally:
            os._exit(1)
    return child


def _succeeded(child: int | None) -> bool:
    return child is not None and os.waitpid(child, 0)[1] == 0


@contextmanager
def meanwhile(task: Task) -> Iterator[None]:
    """Run `task` while the block runs."""
    child = _start(task)
    try:
        yield
    finally:
        done = _succeeded(child)
    if not done:
        task()


def hand_over(work: Callable[[], T], finish: Callable[[T], object], prepare: Task) -> T:
    """Return `work()`, once `finish` has been run on it.

    While this process works, a copy runs `prepare`, such as slow imports. It then gets the result
    through a pipe, and runs `finish`.
    """
    if not _can_fork():
        result = work()
        finish(result)
        return result
    reading, writing = os.pipe()

    def stand_by() -> None:
        os.close(writing)  # so that the pipe ends if the original is killed
        prepare()
        with os.fdopen(reading, "rb") as pipe:
            finish(pickle.load(pipe))

    child = _start(stand_by)
    os.close(reading)
    try:
        result = work()
        if child is not None:
            with suppress(BrokenPipeError), os.fdopen(writing, "wb", closefd=False) as pipe:
                pickle.dump(result, pipe)
    except BaseException:
        if child is not None:
            os.kill(child, signal.SIGKILL)
        raise
    finally:
        os.close(writing)
        done = _succeeded(child)
    if not done:
        finish(result)
    return result
