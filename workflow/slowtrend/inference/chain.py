"""Running a long chain so that no finished work is lost."""

import hashlib
import json
import os
import shutil
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout

from slowtrend.common.files import replacing
from slowtrend.errors import InputError
from slowtrend.inference.chain_file import Facts, read_chain, read_facts, write_chain
from slowtrend.inference.checkpoint import Checkpoint
from slowtrend.inference.progress import Progress, say
from slowtrend.inference.sampler import STATISTICS, Sampler
from slowtrend.released.chains import EarlierCode, released_code, take_over

CHECKPOINT_SECONDS = 20.0
_LARGEST_BLOCK_BYTES = 2**24


def run_chain(
    sampler: Sampler,
    steps: int,
    out: Path,
    *,
    columns: Sequence[str],
    facts: Facts,
    checkpoints: Path,
    label: str,
    constrain: Callable[[np.ndarray], np.ndarray] = lambda positions: positions,
    checkpoint_seconds: float = CHECKPOINT_SECONDS,
) -> None:
    """Take `steps` steps, resuming if possible, and store those after burn-in as a chain file.

    Work is kept under `checkpoints`, in a folder named by a checksum of `facts` and the sampler's
    first state. The finished chain stays there too, as a hard link, so asking again costs nothing.

    Args:
        columns: names for the position's coordinates.
        facts: all that decides the draws (settings, data checksum, seed, `common.code.fingerprint`), as
            plain JSON values. It is stored with the chain, and so is the sampler's last state.
            An `EarlierCode` under the key `earlier_code` is used, and not stored.
        constrain: maps (rows, d) positions to the values to store.
    """
    facts = {**facts, "steps": steps, "burn_in": sampler.burn_in}
    earlier = facts.pop("earlier_code", None)
    folder, reason = (
        checkpoints / _identity(facts, sampler),
        "settings, data and code are unchanged",
    )
    if not folder.exists() and any(checkpoints.glob("*")):
        inherited = _inherited_work(checkpoints, facts, sampler, earlier)
        if inherited:
            say(f"{label}: an earlier release sampled the same posterior; keeping its work")
            folder, facts["begun_by"] = inherited
            reason = "settings and data are unchanged"
        else:
            say(
                f"{label}: {checkpoints} holds work for other settings, data or code; "
                "starting afresh, and leaving that as it is"
            )
    identity = folder.name
    folder.mkdir(parents=True, exist_ok=True)

    finished, names = folder / "finished.parquet", [*columns, *STATISTICS]
    with _held(FileLock(folder / "lock"), label):
        if _is_sound(finished, names, identity):
            say(f"{label}: {reason}; reusing the finished chain")
        else:
            checkpoint = Checkpoint(folder, identity, len(names))
            _sample(sampler, steps, checkpoint, len(names), label, checkpoint_seconds)
            size = len(columns)
            blocks = (np.hstack([constrain(b[:, :size]), b[:, size:]]) for b in checkpoint.draws())
            last_state = {name: array.tolist() for name, array in sampler.state.items()}
            facts |= {"identity": identity, "seconds": checkpoint.seconds, "state": last_state}
            write_chain(finished, names, blocks, facts)
            checkpoint.discard()
        out.unlink(missing_ok=True)
        with replacing(out) as scratch:
            try:
                os.link(finished, scratch)
            except OSError:  # some file systems have no hard links
                shutil.copyfile(finished, scratch)
        out.touch()


def _identity(facts: object, sampler: Sampler) -> str:
    digest = hashlib.sha256(json.dumps(facts, sort_keys=True).encode())
    for array in sampler.state.values():
        digest.update(array.tobytes())
    return digest.hexdigest()[:16]


def _inherited_work(
    checkpoints: Path, facts: Facts, sampler: Sampler, vouched_for: EarlierCode | None
) -> tuple[Path, str] | None:
    """A folder of this chain that other code began and today's may carry on, with its fingerprint.

    That is code which the caller has vouched for, or a release's if today's behaves as it did.
    """
    for earlier in [vouched_for] if vouched_for else released_code(facts):
        folder = _earlier_work(checkpoints, facts, sampler, earlier)
        if folder and (vouched_for or take_over(folder, facts)):
            return folder, earlier.fingerprint
    return None


def _earlier_work(
    checkpoints: Path, facts: Facts, sampler: Sampler, earlier: EarlierCode
) -> Path | None:
    """The folder in which the earlier code ran this very chain, if there is one."""
    facts = {**facts, "code": earlier.fingerprint}
    folder = checkpoints / _identity(facts, sampler)
    if folder.exists():
        return folder
    if earlier.facts_decide_start:
        for finished in sorted(checkpoints.glob("*/finished.parquet")):
            with suppress(InputError):
                if facts.items() <= read_facts(finished).items():
                    return finished.parent
    return None


def _held(lock: FileLock, label: str) -> Any:
    """A job can outlive a killed workflow, so its successor waits for it."""
    try:
        return lock.acquire(timeout=0)
    except Timeout:
        say(f"{label}: another process is running this chain; waiting for it")
        return lock.acquire()


def _is_sound(finished: Path, names: Sequence[str], identity: str) -> bool:
    if not finished.exists():
        return False
    try:
        read_chain(finished, names, every=2**30)
        if read_facts(finished).get("identity") == identity:
            return True
        say(f"warning: {finished}: made with other settings, data or code; it will be redone")
    except InputError as error:
        say(f"warning: {error}; it will be redone")
    return False


def _sample(
    sampler: Sampler, steps: int, checkpoint: Checkpoint, width: int, label: str, interval: float
) -> None:
    checkpoint.restore(sampler.state)
    if checkpoint.step:
        say(f"{label}: resuming at step {checkpoint.step:,}")
    sampler.advance(max(checkpoint.step, 1), np.empty((0, width)))  # compile outside the timing
    progress: Progress | None = None
    block, saved = 1, time.monotonic()
    while checkpoint.step < steps:
        rows = np.empty((min(block, steps - checkpoint.step), width))
        started, processor = time.monotonic(), time.process_time()
        sampler.advance(checkpoint.step, rows)
        checkpoint.seconds += time.process_time() - processor
        checkpoint.append(rows[max(sampler.burn_in - checkpoint.step, 0) :])
        checkpoint.step += len(rows)
        now = time.monotonic()
        if now - saved >= interval or checkpoint.step == steps:
            checkpoint.save(sampler.state)
            saved = now
        if progress is None:  # a density written in Python compiles its parts in the first step
            progress = Progress(label, steps, checkpoint.step)
        progress.update(checkpoint.step)
        if now - started < interval / 40 and rows.nbytes < _LARGEST_BLOCK_BYTES:
            block *= 2
        elif now - started > interval / 4:
            block = max(block // 2, 1)
