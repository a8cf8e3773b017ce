"""The list of the files that a run wrote, by which the next run tells them from the user's."""

import hashlib
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from slowtrend.common.files import read_json, write_json

MANIFEST = ".slowtrend.json"
FORMAT_VERSION = 1


class Run(NamedTuple):
    """The files that one run of a command left in a folder, by their paths within it.

    `intact` files are as we wrote them. `edited` ones have been changed since, so they hold work
    of the user's.
    """

    command: str
    intact: list[str]
    edited: list[str]


def write_manifest(folder: Path, command: str) -> list[str]:
    """Record every file under `folder` as written by `command`, and return their names."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    checksums = {path.relative_to(folder).as_posix(): _checksum(path) for path in files}
    checksums.pop(MANIFEST, None)
    content = {"format_version": FORMAT_VERSION, "command": command, "files": checksums}
    write_json(folder / MANIFEST, content)
    return list(checksums)


def listed_run(folder: Path) -> Run | None:
    """Return the run in the folder's manifest, or None if it has no manifest that can be read."""
    try:
        stored = read_json(folder / MANIFEST)
        command, checksums = stored["command"], dict(stored["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
    if not (isinstance(command, str) and command.replace("-", "").isalpha()):
        return None
    run = Run(command, [MANIFEST], [])
    for name, checksum in checksums.items():
        if not is_plain_file(folder, name):
            continue
        if _checksum(folder / name) == checksum:
            run.intact.append(name)
        else:
            run.edited.append(name)
    return run


def is_plain_file(folder: Path, name: str) -> bool:
    """Whether `name` is a file inside the folder, and is not reached through a symbolic link."""
    path = folder.resolve() / PurePosixPath(name)
    return path.is_file() and path.resolve() == path and path.is_relative_to(folder.resolve())


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
