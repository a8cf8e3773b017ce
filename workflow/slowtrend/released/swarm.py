"""The releases' float64 particles, over `numerics.particles`, which serves both precisions."""

import numpy as np

from slowtrend.numerics import particles as either
from slowtrend.numerics.aligned import aligned_zeros
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.particles import Scratch, weighted_moments

__all__ = ["Scratch", "aligned", "locate", "new_scratch", "parents", "place", "weighted_moments"]


@compiled
def aligned(size: int) -> np.ndarray:
    return aligned_zeros(size, np.float64)


@compiled
def new_scratch(particles: int) -> Scratch:
    return either.new_scratch(particles, np.float64)


@inlined
def place(particle: int, rows: int) -> np.int64:
    return either.index_of(np.empty(0), rows, np.int64(particle), 0)


@inlined
def locate(ancestors: np.ndarray, rows: int) -> None:
    either.locate(np.empty(0), ancestors, rows)


@inlined
def parents(places: np.ndarray, start: int) -> tuple[np.int64, ...]:
    first, second, third, fourth = places[start : start + 4]
    return np.int64(first), np.int64(second), np.int64(third), np.int64(fourth)
