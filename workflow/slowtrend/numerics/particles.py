"""The memory of a particle filter, in single or double precision.

Each particle holds some numbers, its rows, which are read and written four at a time, as a quad.
The swarm is one flat array, cut into tiles of as many particles as a vector holds. So every row is
at an offset known when compiling, whatever the number of particles. Resampling moves nothing: the
next step reads each particle's rows straight from its ancestor's place.

The fastest layout depends on the precision, and a filter that uses the public functions here is
compiled for whichever its swarm has.

- In float64 a tile holds one row of its four particles, then the next row. Rows are gathered.
- In float32 a tile has eight particles, which would be slow to gather. It holds each particle's
  quad together, so one load fetches it, and a 4 × 4 transposition turns quads into rows.

One layout will not do: with float32's, the float64 filters take 1.35 to 1.45 times as long. Tiles
of sixteen were no faster on AVX2. Resampling by overwriting the dead in place is about as fast, but
it separates particles with a common ancestor, which raised the variance of the likelihood's
estimate by about two fifths at 5,000 particles.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import overload

from slowtrend.numerics.aligned import aligned_zeros
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.lanes import (
    DOUBLES,
    SINGLES,
    Lanes,
    blend,
    convert,
    gather,
    load,
    padded,
    store,
)

QUAD = 4  # rows

Quad = tuple[Lanes, Lanes, Lanes, Lanes]


class Scratch(NamedTuple):
    """Work arrays with an entry for each particle, padded as `numerics.resampling` needs them."""

    quadratic: np.ndarray
    precision: np.ndarray
    weights: np.ndarray
    ancestors: np.ndarray


# The layout in float64.


@inlined
def _width_64(swarm: np.ndarray) -> int:
    return DOUBLES


@inlined
def _index_64(swarm: np.ndarray, rows: int, particle: Any, row: int) -> Any:
    return (particle & -DOUBLES) * rows + (particle & (DOUBLES - 1)) + row * DOUBLES


@inlined
def _load_64(swarm: np.ndarray, values: np.ndarray, start: int) -> Lanes:
    return convert(load(values, start, DOUBLES), np.float64)


@inlined
def _read_64(swarm: np.ndarray, places: np.ndarray, start: int, row: int) -> Quad:
    sources = (
        np.int64(places[np.uint64(start)]),
        np.int64(places[np.uint64(start + 1)]),
        np.int64(places[np.uint64(start + 2)]),
        np.int64(places[np.uint64(start + 3)]),
    )
    return (
        gather(swarm, sources, row * DOUBLES),
        gather(swarm, sources, (row + 1) * DOUBLES),
        gather(swarm, sources, (row + 2) * DOUBLES),
        gather(swarm, sources, (row + 3) * DOUBLES),
    )


@inlined
def _write_64(swarm: np.ndarray, rows: int, start: int, row: int, quad: Quad) -> None:
    for index in range(QUAD):
        store(swarm, start * rows + (row + index) * DOUBLES, quad[index])


# The layout in float32. A vector holds a quad of particle i, and then that of particle i + 4.


@inlined
def _width_32(swarm: np.ndarray) -> int:
    return SINGLES


@inlined
def _index_32(swarm: np.ndarray, rows: int, particle: Any, row: int) -> Any:
    first_row = (particle & -SINGLES) * rows + (particle & 3) * SINGLES + (particle & 4)
    return first_row + (row & -QUAD) * SINGLES + (row & (QUAD - 1))


@inlined
def _load_32(swarm: np.ndarray, values: np.ndarray, start: int) -> Lanes:
    return load(values, start, SINGLES)


@inlined
def _transposed(a: Lanes, b: Lanes, c: Lanes, d: Lanes) -> Quad:
    """Transpose the first halves of four vectors as a 4 × 4 matrix, and the second halves too."""
    ab, cd = blend(a, b, "08194c5d"), blend(c, d, "08194c5d")
    first, second = blend(ab, cd, "018945cd"), blend(ab, cd, "23ab67ef")
    ab, cd = blend(a, b, "2a3b6e7f"), blend(c, d, "2a3b6e7f")
    return first, second, blend(ab, cd, "018945cd"), blend(ab, cd, "23ab67ef")


@inlined
def _two_quads(swarm: np.ndarray, places: np.ndarray, particle: int, offset: int) -> Lanes:
    low, high = places[np.uint64(particle)], places[np.uint64(particle + 4)]
    return blend(load(swarm, low + offset, QUAD), load(swarm, high + offset, QUAD), "01234567")


@inlined
def _read_32(swarm: np.ndarray, places: np.ndarray, start: int, row: int) -> Quad:
    offset = row * SINGLES
    return _transposed(
        _two_quads(swarm, places, start, offset),
        _two_quads(swarm, places, start + 1, offset),
        _two_quads(swarm, places, start + 2, offset),
        _two_quads(swarm, places, start + 3, offset),
    )


@inlined
def _write_32(swarm: np.ndarray, rows: int, start: int, row: int, quad: Quad) -> None:
    by_particle = _transposed(*quad)
    for index in range(QUAD):
        store(swarm, start * rows + (row + index) * SINGLES, by_particle[index])


# Either layout.


def _by_precision(single: Callable[..., Any], double: Callable[..., Any]) -> Callable[..., Any]:
    """Make one function of two. The compiler picks by the precision of the swarm."""

    def either(swarm: np.ndarray, *rest: Any) -> Any:
        raise NotImplementedError("only compiled code can call this")

    @overload(either, jit_options={"forceinline": True}, strict=False)
    def choose(swarm: Any, *rest: Any) -> Callable[..., Any]:
        chosen = single if swarm.dtype == numba.float32 else double
        return lambda swarm, *rest: chosen(swarm, *rest)

    return either


# The number of particles in a tile.
tile_width = _by_precision(_width_32, _width_64)
# Where in the swarm a particle has a row.
index_of = _by_precision(_index_32, _index_64)
# A tile's worth of float32 `values`, in the swarm's precision.
load_for_tile = _by_precision(_load_32, _load_64)
# Four rows, from `row` on, of the ancestors of the tile that begins with particle `start`.
read_quad = _by_precision(_read_32, _read_64)
# Store four rows, from `row` on, of the tile that begins with particle `start`.
write_quad = _by_precision(_write_32, _write_64)


@compiled
def new_scratch(particles: int, dtype: type) -> Scratch:
    """Return work arrays in which every particle descends from particle 0."""
    size = padded(particles)
    return Scratch(
        aligned_zeros(size, dtype),
        aligned_zeros(size, dtype),
        np.zeros(size, np.float32),
        np.zeros(size + SINGLES, np.uint32),
    )


@compiled
def new_swarm(particles: int, first: np.ndarray, dtype: type) -> np.ndarray:
    """Return room for the particles, with the rows of `first`, in whole quads, in particle 0."""
    swarm = aligned_zeros(padded(particles) * first.size, dtype)
    for row in range(first.size):
        swarm[index_of(swarm, first.size, 0, row)] = first[row]
    return swarm


@inlined
def locate(swarm: np.ndarray, ancestors: np.ndarray, rows: int) -> None:
    """Replace each ancestor's number by the place of its first row, as `read_quad` takes them."""
    for start in range(0, ancestors.size - SINGLES, SINGLES):
        store(ancestors, start, index_of(swarm, rows, load(ancestors, start, SINGLES), 0))


@compiled
def weighted_moments(
    swarm: np.ndarray, rows: int, row: int, weights: np.ndarray, total: float
) -> tuple[float, float]:
    """Return the weighted mean and variance of one row across the particles."""
    origin = swarm[index_of(swarm, rows, 0, row)]  # deviations from it lose fewer digits
    first = second = 0.0
    for particle in range(weights.size):
        if weights[particle] > 0:
            deviation = swarm[index_of(swarm, rows, particle, row)] - origin
            first += weights[particle] * deviation
            second += weights[particle] * deviation**2
    return origin + first / total, max(second / total - (first / total) ** 2, 0.0)
