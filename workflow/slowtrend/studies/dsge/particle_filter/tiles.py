"""Polynomials and linear systems for a tile of particles at once, in float32.

A tile is a (rows, `WIDTH`) array with a column for each particle. Sizes are known only when a
model is solved, so the loops run over rows and the vectors over particles.
"""

from typing import NamedTuple

import numpy as np

from slowtrend.numerics.aligned import aligned_zeros
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.lanes import Lanes, load, store

WIDTH = 32  # the business-cycle model's 195 products then fit in a 32 kB cache

_ROUNDING_NOISE = 1e-12  # a coefficient this far under its row's largest is the solver's zero


class Sparse(NamedTuple):
    """A matrix by compressed rows."""

    starts: np.ndarray
    columns: np.ndarray
    values: np.ndarray


def sparse(matrix: np.ndarray) -> Sparse:
    sizes = np.abs(matrix)
    kept = sizes > _ROUNDING_NOISE * sizes.max(axis=1, keepdims=True, initial=0)
    starts = np.append(0, np.cumsum(kept.sum(axis=1)))
    return Sparse(starts, np.nonzero(kept)[1].copy(), matrix[kept].astype(np.float32))


def monomials(constant: np.ndarray, linear: np.ndarray, curvature: np.ndarray) -> np.ndarray:
    """The coefficients on `fill_products` of (1, w), for constant + linear w + ½ w' curvature w."""
    size = linear.shape[1] + 1
    form = np.zeros((len(linear), size, size))
    form[:, 0, 0], form[:, 1:, 0], form[:, 1:, 1:] = 2 * constant, linear, curvature
    rows, columns = np.tril_indices(size)
    return form[:, rows, columns] * np.where(rows == columns, 0.5, 1.0)


@inlined
def row(tile: np.ndarray, index: int) -> Lanes:
    return load(tile, index * WIDTH, WIDTH)


@inlined
def put(tile: np.ndarray, index: int, values: Lanes) -> None:
    store(tile, index * WIDTH, values)


@compiled
def new_tile(rows: int) -> np.ndarray:
    return aligned_zeros(rows * WIDTH, np.float32)


@compiled
def fill_products(values: np.ndarray, first: int, end: int, out: np.ndarray) -> None:
    """Row i (i + 1) / 2 + j of `out` becomes values[i] values[j], for j ≤ i and first ≤ i < end."""
    for i in range(first, end):
        left = row(values, i)
        for j in range(i + 1):
            put(out, i * (i + 1) // 2 + j, left * row(values, j))


@compiled
def multiply(matrix: Sparse, tile: np.ndarray, out: np.ndarray) -> None:
    """out = matrix @ tile, where the tile's row 0 is all ones."""
    starts, columns, values = matrix
    for i in range(starts.size - 1):
        even = odd = row(tile, 0) * 0.0  # two sums hide a multiply-add's latency
        entry, end, one = np.uint64(starts[i]), np.uint64(starts[i + 1]), np.uint64(1)
        while entry + one < end:
            even += values[entry] * row(tile, columns[entry])
            odd += values[entry + one] * row(tile, columns[entry + one])
            entry += one + one
        if entry < end:
            even += values[entry] * row(tile, columns[entry])
        put(out, i, even + odd)


@compiled
def eliminate(matrix: np.ndarray, vector: np.ndarray, size: int) -> None:
    """Solve each particle's system in place. `matrix` keeps the pivots on its diagonal.

    Rows are not exchanged: the filter's matrices are close to diagonal.
    """
    for i in range(size):
        inverse = 1.0 / row(matrix, i * size + i)
        put(vector, i, row(vector, i) * inverse)
        for j in range(i + 1, size):
            put(matrix, i * size + j, row(matrix, i * size + j) * inverse)
        for other in range(size):
            if other != i:
                factor = row(matrix, other * size + i)
                put(vector, other, row(vector, other) - factor * row(vector, i))
                for j in range(i + 1, size):
                    entry = other * size + j
                    put(matrix, entry, row(matrix, entry) - factor * row(matrix, i * size + j))
