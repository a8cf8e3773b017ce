"""A file that changes when a rule's code does, since Snakemake watches only files."""

import hashlib
import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from slowtrend.common.code import PACKAGE, Code, code_of_files, module_file


def code_stamp(script: Path, modules: Sequence[str], folder: Path) -> Path:
    """A file under `folder` with the fingerprint of the script and of the named modules.

    It is written only when the fingerprint changes, so an edit to a comment reruns nothing.
    """
    # Each stamp has a folder of its own, because Snakemake lists a folder only once, and some
    # stamps are written after it has begun.
    variant = hashlib.sha256(" ".join(modules).encode()).hexdigest()[:8]
    stamp = folder / f"{script.parent.name}-{script.stem}-{variant}" / "fingerprint"
    # Working out every rule's fingerprint takes two seconds, so it waits until some file changes.
    last_seen = stamp.with_name("sources")
    sources = hashlib.sha256(_library_checksum() + script.read_bytes()).digest()
    if not (stamp.exists() and last_seen.exists() and last_seen.read_bytes() == sources):
        _update(stamp, code_of_files(script, *map(module_file, modules)))
        last_seen.write_bytes(sources)
    return stamp


@cache
def _library_checksum() -> bytes:
    files = [*sorted(PACKAGE.rglob("*.py")), PACKAGE / "released/moved.txt"]
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).digest()


def _update(stamp: Path, code: Code) -> None:
    if not stamp.exists():
        stamp.parent.mkdir(parents=True, exist_ok=True)
        stamp.write_text(code.fingerprint)
        # Results that are newer than all their code are still good.
        edited = max(file.stat().st_mtime for file in code.files)
        os.utime(stamp, (edited, edited))
    elif stamp.read_bytes() != code.fingerprint.encode():
        stamp.write_text(code.fingerprint)
