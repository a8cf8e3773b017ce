"""A chain in progress, on disk: a log of its draws, and its last two saved states.

A state names the length and checksum of the log that goes with it, and is written by rename
after that log is safely stored. Whatever a crash leaves, a state either checks out or is refused.
"""

import json
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from slowtrend.common.files import replacing
from slowtrend.errors import InputError
from slowtrend.inference.progress import say
from slowtrend.inference.sampler import STATISTICS

FORMAT_VERSION = 1
_BLOCK_BYTES = 2**24
_UNCOUNTED = "divergences"  # release 0.1.0 saved no such count, so its chains count on from zero
_UNSOUND = (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile)


class Checkpoint:
    """The saved work of one chain, in `folder`.

    Attributes:
        step: the number of steps taken.
        seconds: the processor time that they took.
    """

    def __init__(self, folder: Path, identity: str, width: int) -> None:
        self._identity, self._width = identity, width
        self._log = folder / "draws.bin"
        self._latest, self._previous = folder / "state.npz", folder / "previous.npz"
        self.step, self.seconds, self._bytes, self._checksum = 0, 0.0, 0, 0

    def restore(self, state: dict[str, np.ndarray]) -> None:
        """Load the newest sound state into `state`, and cut the log back to match it."""
        for file in (self._latest, self._previous):
            if not file.exists():
                continue
            try:
                self._load(file, state)
                break
            except _UNSOUND as error:
                say(f"warning: {file}: cannot be resumed from ({error}); its steps will be redone")
                file.unlink()
        with self._log.open("ab") as log:
            log.truncate(self._bytes)

    def _load(self, file: Path, state: dict[str, np.ndarray]) -> None:
        with file.open("rb") as handle, np.load(handle) as stored:
            header = json.loads(str(stored["header"]))
            arrays = {name: stored[name] for name in state if name in stored or name != _UNCOUNTED}
        if (header["format_version"], header["identity"]) != (FORMAT_VERSION, self._identity):
            raise ValueError("it was made with other settings, data or code")
        checksum = 0
        for block in self._blocks(header["bytes"]):
            checksum = zlib.crc32(block, checksum)
        if checksum != header["checksum"]:
            raise ValueError(f"{self._log.name} is truncated or damaged")
        for name, array in arrays.items():
            state[name][...] = array
        self.step, self.seconds = header["step"], header["seconds"]
        self._bytes, self._checksum = header["bytes"], checksum

    def append(self, rows: np.ndarray) -> None:
        content = rows.astype("<f8").tobytes()
        with self._log.open("ab") as log:
            log.write(content)
        self._bytes += len(content)
        self._checksum = zlib.crc32(content, self._checksum)

    def save(self, state: dict[str, np.ndarray]) -> None:
        with self._log.open("ab") as log:
            os.fsync(log.fileno())
        header = {
            "format_version": FORMAT_VERSION,
            "identity": self._identity,
            "step": self.step,
            "seconds": self.seconds,
            "bytes": self._bytes,
            "checksum": self._checksum,
        }
        with replacing(self._latest) as scratch:
            np.savez(scratch, allow_pickle=False, header=json.dumps(header), **state)
            if self._latest.exists():
                self._latest.replace(self._previous)

    def draws(self) -> Iterator[np.ndarray]:
        for block in self._blocks(self._bytes):
            yield np.frombuffer(block, "<f8").reshape(-1, self._width)

    def discard(self) -> None:
        for file in (self._latest, self._previous, self._log):
            file.unlink(missing_ok=True)

    def _blocks(self, size: int) -> Iterator[bytes]:
        row = 8 * self._width
        block = max(_BLOCK_BYTES // row, 1) * row
        with self._log.open("rb") as log:
            for start in range(0, size, block):
                yield log.read(min(block, size - start))


def saved_draws(folder: Path) -> np.ndarray:
    """Return the (draws, d + 2) rows after burn-in of an unfinished chain, whatever code wrote them.

    The positions are on the real line. Nothing in `folder` is changed.
    """
    for file in (folder / "state.npz", folder / "previous.npz"):
        with suppress(*_UNSOUND):
            with file.open("rb") as handle, np.load(handle) as stored:
                width = stored["position"].size + len(STATISTICS)
                identity = json.loads(str(stored["header"]))["identity"]
            checkpoint = Checkpoint(folder, identity, width)
            checkpoint._load(file, {})
            return np.concatenate([np.empty((0, width)), *checkpoint.draws()])
    raise InputError(f"{folder}: holds no sound checkpoint")
