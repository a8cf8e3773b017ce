"""The two decorators that compile a function to machine code, with numba."""

import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numba

from slowtrend.numerics.compile_cache import enable_cache


@cache
def _compiler_options() -> dict[str, type]:
    """The option that turns on `fusion`, if this numba has the private classes that it extends."""
    try:
        from slowtrend.numerics.fusion import FusingCompiler
    except (ImportError, AttributeError, TypeError):
        warnings.warn(
            f"numba {numba.__version__} lacks what slowtrend needs to fuse multiply-adds. "
            "Results are as valid, but slower, and a seed gives other draws",
            stacklevel=1,
        )
        return {}
    return {"pipeline_class": FusingCompiler}


def compiled(function: Callable[..., Any]) -> Any:
    """`numba.njit`, cached, free of the GIL, and with NumPy's rules for division and NaN."""
    options = _compiler_options()
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    enable_cache(dispatcher, "fusing" if options else "plain")
    return dispatcher


def inlined(function: Callable[..., Any]) -> Any:
    """A small helper of compiled functions, always merged into its caller."""
    return numba.njit(
        error_model="numpy",
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        **_compiler_options(),
    )(function)
