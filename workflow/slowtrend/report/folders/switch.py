"""Changing many files in a folder so that an onlooker sees all the changes or none.

No system renames several files at once, but Linux and macOS can exchange two folders at once. So a
twin of the folder, made of hard links, stands in its place while its files are renamed out of
sight. A kill at any moment leaves the old files or the new at the folder's path. Where that cannot
be done, the renames are made in place, which takes about a millisecond.
"""

import ctypes
import os
import shutil
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

_STOPPING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP")
_AT_FDCWD, _RENAME_EXCHANGE = -100, 2  # the flag has the same value on macOS


def rename_all(renames: Sequence[tuple[Path, Path]]) -> None:
    """Rename each source to its destination, which must be free. If one fails, undo them all."""
    done = []
    try:
        for source, destination in renames:
            destination.parent.mkdir(parents=True, exist_ok=True)
            source.rename(destination)
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            destination.rename(source)
        raise


@contextmanager
def out_of_sight(folder: Path, hideout: Path) -> Iterator[Path]:
    """Yield where `folder` is during the block: at the free path `hideout`, or else in its place."""
    try:
        shutil.copytree(folder, hideout, symlinks=True, copy_function=os.link)
        linked = set(hideout.rglob("*"))
        is_hidden = _exchange(folder, hideout)
    except OSError:  # a file system without hard links
        is_hidden = False
    if not is_hidden:
        yield folder
        return
    try:
        yield hideout
    finally:
        if not _exchange(folder, hideout):
            raise OSError(f"{folder}: the new results could not be put in place")
        # Another program may have saved a file in the twin meanwhile.
        for newcomer in sorted(set(hideout.rglob("*")) - linked):
            with suppress(OSError):
                os.link(newcomer, folder / newcomer.relative_to(hideout))


def _exchange(first: Path, second: Path) -> bool:
    """Swap two paths in one step. Return False, with nothing changed, if the system cannot."""
    if sys.platform == "win32":
        return False
    library = ctypes.CDLL(None)
    one, other = os.fsencode(first), os.fsencode(second)
    if hasattr(library, "renameat2"):
        return bool(library.renameat2(_AT_FDCWD, one, _AT_FDCWD, other, _RENAME_EXCHANGE) == 0)
    if hasattr(library, "renamex_np"):
        return bool(library.renamex_np(one, other, _RENAME_EXCHANGE) == 0)
    return False


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a polite kill until the block is over."""
    if threading.current_thread() is not threading.main_thread():
        yield  # only the main thread may set handlers
        return
    numbers = [getattr(signal, name) for name in _STOPPING_SIGNALS if hasattr(signal, name)]
    received: list[int] = []
    handlers = {n: signal.signal(n, lambda number, _: received.append(number)) for n in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
        for number in received:
            signal.raise_signal(number)


@contextmanager
def locked(folder: Path, *, wait: bool = True) -> Iterator[bool]:
    """Hold the system's lock on a folder, and yield whether it was had. A kill releases it."""
    if sys.platform == "win32":
        yield False
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
            is_held = True
        except OSError:  # another process has it, or the file system has no locks
            is_held = False
        yield is_held
    finally:
        os.close(descriptor)
