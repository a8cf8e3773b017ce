"""The releases' float32 particles, over `numerics.particles`, which serves both precisions."""

import numpy as np

from slowtrend.numerics import particles as either
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.particles import QUAD, Quad, Scratch

__all__ = ["QUAD", "Quad", "locate", "new_scratch", "new_swarm", "read_quad", "write_quad"]


@compiled
def new_scratch(particles: int) -> Scratch:
    return either.new_scratch(particles, np.float32)


@compiled
def new_swarm(particles: int, first: np.ndarray) -> np.ndarray:
    return either.new_swarm(particles, first, np.float32)


@inlined
def locate(ancestors: np.ndarray, rows: int) -> None:
    either.locate(np.empty(0, np.float32), ancestors, rows)


@inlined
def read_quad(swarm: np.ndarray, places: np.ndarray, start: int, row: int) -> Quad:
    return either.read_quad(swarm, places, start, row)


@inlined
def write_quad(swarm: np.ndarray, rows: int, start: int, row: int, quad: Quad) -> None:
    either.write_quad(swarm, rows, start, row, quad)
