"""Doing part of the work in a copy of this process, since threads cannot share out drawing."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def meanwhile(task: Callable[[], None]) -> Iterator[None]:
    """Run `task`, which only writes files, while the block runs.

    If the copy fails, or the system cannot safely make one, `task` runs here after the block, so
    that its error is raised as usual. Only for a process with no other threads at work.
    """
    try:
        child = os.fork() if sys.platform == "linux" else None
    except OSError:
        child = None
    if child == 0:
        try:
            task()
            os._exit(0)
        finally:
            os._exit(1)
    try:
        yield
    finally:
        done = child is not None and os.waitpid(child, 0)[1] == 0
    if not done:
        task()
