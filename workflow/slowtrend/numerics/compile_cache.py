"""A disk cache of compiled functions that is safe to share, cannot go stale and checks its files.

numba's own cache watches one source file, so it misses a change to a callee elsewhere, and it
hands a damaged file to LLVM, which crashes. Here each signature of each function has one file,
named by the fingerprint of all the code that it uses. The file starts with a checksum of the
rest, and is written by rename.

This needs a few of numba's private names. Without them, numba's own cache is used.
"""

import hashlib
import inspect
import os
import pickle
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numba
import platformdirs

from slowtrend.common.code import code_of_name, dependencies
from slowtrend.common.files import replacing

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_IMPORTED_AT = time.time()


def cache_folder() -> Path:
    chosen = os.environ.get("SLOWTREND_COMPILE_CACHE")
    return Path(chosen) if chosen else platformdirs.user_cache_path("slowtrend") / "compiled"


def enable_cache(dispatcher: Any, compiler: str) -> None:
    """Keep what a numba function compiles on disk. `compiler` names the pipeline in use."""
    file = Path(inspect.getfile(dispatcher.py_func))
    if not file.is_file():  # the function was typed at a prompt, or generated
        return
    if not dispatcher.py_func.__qualname__.isidentifier():
        return  # closures share one name, so two from different processes could be confused
    if _has_private_names() and hasattr(dispatcher, "_cache"):
        dispatcher._cache = _Cache(dispatcher.py_func, file.resolve(), compiler)
    else:
        _note_fallback()
        _enable_numbas_own(dispatcher, file.resolve(), compiler)


@cache
def _has_private_names() -> bool:
    try:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys
        from numba.core.serialize import dumps

        needed = CompileResult._reduce, CompileResult._rebuild, rtsys.initialize, dumps
    except (ImportError, AttributeError):
        return False
    return all(map(callable, needed))


@cache
def _note_fallback() -> None:
    warnings.warn(
        f"numba {numba.__version__} lacks what slowtrend's compile cache needs, so numba's own "
        f"is used. Results are the same. If a run crashes as it starts, delete {cache_folder()}",
        stacklevel=1,
    )


def _enable_numbas_own(dispatcher: Any, file: Path, compiler: str) -> None:
    """numba's cache cannot go stale either, if its folder is named after every imported file."""
    sources = b"".join(path.read_bytes() for path in dependencies(file))
    folder = cache_folder() / f"numba-{compiler}-{hashlib.sha256(sources).hexdigest()[:16]}"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):  # numba would choose another folder
        return
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual


def _describe_type(kind: Any) -> str:
    """A numba type in full. Its own name leaves out the fields of a named tuple."""
    if not isinstance(kind, numba.types.BaseTuple):
        return str(kind)
    members = ", ".join(map(_describe_type, kind))
    if isinstance(kind, numba.types.BaseNamedTuple):
        return f"{kind.instance_class}{kind.fields}({members})"
    return f"({members})"


class _Cache:
    """The cache of one function, with the methods that numba's dispatcher calls."""

    def __init__(self, function: Callable[..., Any], file: Path, compiler: str) -> None:
        self._function, self._source, self._compiler = function, file, compiler
        self.cache_path = str(cache_folder() / f"{file.stem}.{function.__name__}")

    @cached_property
    def _description(self) -> str | None:
        """The function's name and fingerprint, or None if its files may not be what is running."""
        name = self._function.__qualname__
        try:
            code = code_of_name(self._source, name)
            edits = [file.stat().st_mtime for file in code.files]
        except (OSError, SyntaxError):
            return None
        if any(_IMPORTED_AT < edit <= time.time() for edit in edits):
            return None
        return f"{self._function.__module__}.{name} {code.fingerprint}"

    def _file(self, signature: Any, codegen: Any) -> Path:
        arguments = getattr(signature, "args", signature)
        parts = [
            self._description,
            self._compiler,
            numba.__version__,
            sys.implementation.cache_tag,
            codegen.magic_tuple(),  # the processor and its features
            signature if isinstance(signature, str) else list(map(_describe_type, arguments)),
            str(getattr(signature, "return_type", None)),
        ]
        return Path(self.cache_path, hashlib.sha256(repr(parts).encode()).hexdigest()[:32] + ".nbc")

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled function, or None if its file is absent, damaged or of no use here."""
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        if self._description is None:
            return None
        try:
            content = self._file(signature, context.codegen()).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() != checksum:
                return None
            # numba would first load all that it needs to compile, which takes a third of a second.
            rtsys.initialize(context)
            return CompileResult._rebuild(context, *pickle.loads(payload))
        except Exception:  # compiling afresh is always right
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        try:
            # Code that holds an address is good only in this process.
            if self._description is None or result.lifted or result.library.has_dynamic_globals:
                return
            payload = dumps(result._reduce())
            with replacing(self._file(signature, result.codegen)) as scratch:
                scratch.write_bytes(hashlib.sha256(payload).digest() + payload)
        except OSError:  # a read-only or full disk costs a compilation next time, not the run
            return
        except (AttributeError, TypeError):
            _note_unsaved()

    def flush(self) -> None:
        """numba calls this to recompile after a global has changed, so the disk is left alone."""
        self._description = None


@cache
def _note_unsaved() -> None:
    warnings.warn(
        f"slowtrend cannot store what numba {numba.__version__} compiles, so every run compiles "
        "afresh. Results are the same",
        stacklevel=1,
    )
