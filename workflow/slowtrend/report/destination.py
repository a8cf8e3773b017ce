"""The one way to save a result folder, and the checks that a command makes on it before any work.

A folder holds one whole run, the old or the new, and no file that we did not write is destroyed.
A run is written in a scratch folder, and takes the earlier one's place only when it is complete:

    check_folder(out, names, inputs)  # before the fit
    with result_folder(out, "estimate") as scratch:
        write_csv(scratch / "trend.csv", frame)
"""

import glob
import os
import shutil
import tempfile
import uuid
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import NamedTuple

from slowtrend.errors import InputError, InputWarning
from slowtrend.report.folders import switch
from slowtrend.report.folders.manifest import MANIFEST, Run, listed_run, write_manifest
from slowtrend.report.folders.unlisted import unlisted_runs

_SCRATCH = ".slowtrend-saving-"
# These tell a reader that a run is whole, so they are the first to go and the last to come.
_COVER = ("summary.json", "report.html")


def check_destination(out: Path, names: Iterable[str], source: Path) -> None:
    """Refuse a folder that is a file, or one where writing `names` would destroy the input."""
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: --out must be a folder, and this is a file")
    if source.resolve() in ((out / name).resolve() for name in names):
        raise InputError(f"{source}: the results would overwrite it; choose another --out")


def check_folder(out: Path, names: Iterable[str] = (), inputs: Iterable[Path] = ()) -> None:
    """Refuse an `out` that cannot be written, or where the run would replace one of its `inputs`.

    `names` are files that the run is sure to write. Nothing is left changed.
    """
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: --out must be a folder, and this is a file")
    nearest = next(path for path in (out.resolve(), *out.resolve().parents) if path.exists())
    earlier = [name for run in _earlier_runs(out) for name in run.intact]
    for folder in sorted({nearest, *((out / name).parent for name in earlier)}):
        try:
            with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
                probe.write(b"probe")
        except OSError as error:
            raise InputError(
                f"{out}: the results cannot be written there ({folder}: {error.strerror}); "
                "choose another --out"
            ) from None
    replaced = [*names, *earlier]
    for source in inputs:
        check_destination(out, replaced, source)


@contextmanager
def result_folder(out: Path, command: str) -> Iterator[Path]:
    """Yield an empty folder, whose files replace the run in `out` once the block has succeeded.

    An earlier run of the same `command` is deleted, and one of another command is moved to a
    subfolder. A file of the user's that is in the way is renamed. An `InputWarning` tells of both.
    """
    check_folder(out)
    folder = out.resolve()
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with _scratch_for(folder) as scratch:
            (scratch / "new").mkdir()
            yield scratch / "new"
            names = write_manifest(scratch / "new", command)
            with switch.locked(folder), switch.uninterrupted():
                messages = _replace_run(folder, scratch, command, names)
                for message in messages:
                    warnings.warn(f"{out}: {message}", InputWarning, stacklevel=3)
    except OSError as error:
        if _SCRATCH in str(error.filename or _SCRATCH):
            error.filename = str(out)  # the scratch folder is gone, and means nothing to the user
        raise
    finally:
        if is_new:
            with suppress(OSError):
                folder.rmdir()  # which only succeeds if nothing was saved


@contextmanager
def _scratch_for(folder: Path) -> Iterator[Path]:
    """Yield a hidden folder on the same disk: beside `folder` if possible, and otherwise in it."""
    _remove_abandoned_scratch(folder)
    scratch = folder / f"{_SCRATCH}{uuid.uuid4().hex[:8]}"
    scratch.mkdir()
    with suppress(OSError):  # the parent may be read-only, or on another disk
        scratch = scratch.rename(folder.parent / f".{folder.name}{scratch.name}")
    try:
        with switch.locked(scratch):
            yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _remove_abandoned_scratch(folder: Path) -> None:
    """Remove what a killed run left. A live run holds the lock on its scratch folder."""
    pattern = _SCRATCH + "[0-9a-f]" * 8
    beside = folder.parent.glob(f".{glob.escape(folder.name)}{pattern}")
    for scratch in [*folder.glob(pattern), *beside]:
        with suppress(OSError), switch.locked(scratch, wait=False) as is_abandoned:
            if is_abandoned and (scratch / "new").exists():  # which is made once the lock is held
                shutil.rmtree(scratch)


def _earlier_runs(folder: Path) -> list[Run]:
    listed = listed_run(folder)
    return [listed] if listed else unlisted_runs(folder)


class _Clearing(NamedTuple):
    """What must happen to a folder's files to make room for a run, and what to tell the user."""

    deleted: list[str]
    renamed: dict[str, str]
    messages: list[str]


def _plan_clearing(folder: Path, command: str, names: list[str]) -> _Clearing:
    plan = _Clearing([], {}, [])
    in_the_way = []
    for run in _earlier_runs(folder):
        if run.command == command:
            plan.deleted.extend(run.intact)
            in_the_way += run.edited
        else:
            home = _free_name(folder, f"earlier-{run.command}", "")
            plan.renamed.update({name: f"{home}/{name}" for name in (*run.intact, *run.edited)})
            plan.messages.append(f"its earlier {run.command} was moved to the subfolder {home}.")
    for name in (MANIFEST, *names):
        obstacle = _obstacle(folder, name)
        if obstacle and obstacle not in plan.deleted and obstacle not in plan.renamed:
            in_the_way.append(obstacle)
    for name in dict.fromkeys(in_the_way):
        suffix = Path(name).suffix
        kept = _free_name(folder, f"{name.removesuffix(suffix)}.kept", suffix)
        plan.renamed[name] = kept
        plan.messages.append(f"{name} is not as slowtrend wrote it, so it was kept as {kept}.")
    return plan


def _obstacle(folder: Path, name: str) -> str | None:
    """Return what stands where `name` must go: that path, or a file or link in its folder's place."""
    for parent in reversed(Path(name).parents[:-1]):
        if (folder / parent).is_symlink() or (folder / parent).is_file():
            return parent.as_posix()
    return name if os.path.lexists(folder / name) else None


def _free_name(folder: Path, stem: str, suffix: str) -> str:
    name, number = f"{stem}{suffix}", 1
    while os.path.lexists(folder / name):
        number += 1
        name = f"{stem}-{number}{suffix}"
    return name


def _replace_run(folder: Path, scratch: Path, command: str, names: list[str]) -> list[str]:
    """Move the run in `scratch / "new"` into the folder. Return what the user should be told."""
    plan = _plan_clearing(folder, command, names)
    leaving = sorted([*plan.deleted, *plan.renamed], key=lambda x: (x not in _COVER, x == MANIFEST))
    arriving = [MANIFEST, *sorted(names, key=lambda name: name in _COVER)]

    # Other programs may be at work in the user's own subfolders, which must therefore stay in sight.
    our_subfolders = {Path(name).parts[0] for name in (*leaving, *arriving)}
    can_hide = all(path.name in our_subfolders for path in folder.iterdir() if path.is_dir())
    hiding = switch.out_of_sight(folder, scratch / "twin") if can_hide else nullcontext(folder)
    with hiding as place:
        renames = []
        for name in leaving:
            away = place / plan.renamed[name] if name in plan.renamed else scratch / "old" / name
            renames.append((place / name, away))
        renames += [(scratch / "new" / name, place / name) for name in arriving]
        switch.rename_all(renames)
        for subfolder in {(place / name).parent for name in leaving} - {place}:
            with suppress(OSError):
                subfolder.rmdir()  # which only succeeds if it is empty
    return plan.messages
