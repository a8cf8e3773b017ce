"""What the samplers have in common."""

from collections.abc import Callable
from typing import Any, Protocol

import numba
import numpy as np
from numba.core.types import CompileResultWAP
from numba.experimental import function_type  # noqa: F401  (it lets numba take function pointers)
from numba.extending import is_jitted

# A sampler's output row is its position, then these.
STATISTICS = ("log_density", "accepted")
LOG_DENSITY, ACCEPTED = -2, -1
POSITION, POSITION_AND_DENSITY = slice(LOG_DENSITY), slice(ACCEPTED)


class Sampler(Protocol):
    """A Markov chain whose whole memory is `state`, so that a checkpoint can restore it."""

    state: dict[str, np.ndarray]
    burn_in: int

    def advance(self, first_step: int, out: np.ndarray) -> None:
        """Take len(out) steps. The draws do not depend on how the steps are cut into calls."""


def bind(loop: Any, density: Callable[..., float], *example: Any) -> Callable[..., None]:
    """Return `loop` with `density` as its first argument, for arguments typed like `example`.

    It is compiled if the density is, and otherwise plain Python.
    The density goes in as a function pointer, so one cached loop serves every model.
    """
    if not is_jitted(density):
        return lambda *arguments: loop.py_func(density, *arguments)
    dispatcher: Any = density
    signature = tuple(numba.typeof(argument) for argument in example)
    dispatcher.compile(signature)
    pointer = CompileResultWAP(dispatcher.overloads[signature])
    return lambda *arguments: loop(pointer, *arguments)


def empty_rows(sampler: Sampler, steps: int) -> np.ndarray:
    """Return room for the output of `steps` steps."""
    return np.empty((steps, sampler.state["position"].size + len(STATISTICS)))


def draw(sampler: Sampler, steps: int) -> np.ndarray:
    """Run a short chain in memory, and return its (steps − burn-in, d + 2) rows."""
    out = empty_rows(sampler, steps)
    for first in range(0, steps, 200):  # Python sees Ctrl-C only between calls
        sampler.advance(first, out[first : first + 200])
    return out[sampler.burn_in :]
