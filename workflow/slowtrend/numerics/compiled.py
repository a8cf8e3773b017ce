"""Compilation with a disk cache that is safe to share and cannot go stale.

numba's own cache watches one file, so it misses a change to a callee elsewhere, and two writers
can cross its index. This one is keyed on every module that a function's file imports, and locked.
"""

import inspect
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import platformdirs
from filelock import FileLock
from numba.core import caching
from numba.core.runtime import rtsys

from slowtrend.common.code import fingerprint
from slowtrend.numerics.fusion import FusingCompiler


def cache_folder() -> Path:
    chosen = os.environ.get("SLOWTREND_COMPILE_CACHE")
    return Path(chosen) if chosen else platformdirs.user_cache_path("slowtrend") / "compiled"


class _Locator(caching._CacheLocator):
    def __init__(self, function: Any, file: str) -> None:
        self._py_file = file
        self._line = function.__code__.co_firstlineno
        self._stamp = f"{fingerprint(Path(file).resolve())}-{numba.__version__}"

    def get_cache_path(self) -> str:
        return str(cache_folder() / self._stamp)

    def get_source_stamp(self) -> str:
        return self._stamp

    def get_disambiguator(self) -> str:
        return str(self._line)

    @classmethod
    def from_function(cls, function: Any, file: str) -> "_Locator":
        return cls(function, file)


class _CacheImplementation(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]  # noqa: RUF012


class _Cache(caching.FunctionCache):
    _impl_class = _CacheImplementation

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # numba would first load all that it needs to compile, which takes a third of a second.
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except Exception:  # a damaged entry is only a miss
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        # A read-only or full disk costs a recompilation next time, not the run.
        with suppress(OSError):
            Path(self.cache_path).mkdir(parents=True, exist_ok=True)
            with FileLock(Path(self.cache_path) / "lock"):
                super().save_overload(sig, data)


def compiled(function: Callable[..., Any]) -> Any:
    """`numba.njit`, cached, free of the GIL, and with NumPy's rules for division and NaN."""
    dispatcher = numba.njit(nogil=True, error_model="numpy", pipeline_class=FusingCompiler)(
        function
    )
    if Path(inspect.getfile(function)).is_file():
        dispatcher._cache = _Cache(function)
    return dispatcher


def inlined(function: Callable[..., Any]) -> Any:
    """A small helper of compiled functions, always merged into its caller."""
    return numba.njit(
        error_model="numpy",
        pipeline_class=FusingCompiler,
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
    )(function)
