"""The memory of a single-precision particle filter, in tiles of eight particles.

As in `numerics.swarm`, resampling moves nothing and the next step reads from each ancestor's place.
Here a particle's rows lie four together, in quads: one load fetches four of an ancestor's rows, and
a 4 × 4 transposition turns four particles' quads into rows of lanes.
"""

import numpy as np

from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.lanes import SINGLES, Lanes, blend, load, padded, store
from slowtrend.numerics.swarm import Scratch, aligned

QUAD = 4  # rows

Quad = tuple[Lanes, Lanes, Lanes, Lanes]


@compiled
def new_scratch(particles: int) -> Scratch:
    """Work arrays in which every particle descends from particle 0."""
    size = padded(particles)
    numbers = np.zeros((3, size), np.float32)
    return Scratch(numbers[0], numbers[1], numbers[2], np.zeros(size + SINGLES, np.uint32))


@compiled
def new_swarm(particles: int, first: np.ndarray) -> np.ndarray:
    """Room for the particles, with the (rows,) values of `first` in particle 0."""
    swarm = aligned(padded(particles) * first.size // 2).view(np.float32)
    for row in range(first.size):
        swarm[(row & -QUAD) * SINGLES + row % QUAD] = first[row]
    return swarm


@inlined
def locate(ancestors: np.ndarray, rows: int) -> None:
    """Replace each particle's index by the place of its first quad."""
    for start in range(0, ancestors.size - SINGLES, SINGLES):
        index = load(ancestors, start, SINGLES)
        store(ancestors, start, (index & -SINGLES) * rows + (index & 3) * SINGLES + (index & QUAD))


@inlined
def _transposed(quad: Quad) -> Quad:
    """Each half of four vectors, as a 4 × 4 matrix."""
    a, b, c, d = quad
    ab, cd = blend(a, b, "08194c5d"), blend(c, d, "08194c5d")
    first, second = blend(ab, cd, "018945cd"), blend(ab, cd, "23ab67ef")
    ab, cd = blend(a, b, "2a3b6e7f"), blend(c, d, "2a3b6e7f")
    return first, second, blend(ab, cd, "018945cd"), blend(ab, cd, "23ab67ef")


@inlined
def _pair(swarm: np.ndarray, places: np.ndarray, particle: int, offset: int) -> Lanes:
    low, high = places[np.uint64(particle)], places[np.uint64(particle + QUAD)]
    return blend(load(swarm, low + offset, QUAD), load(swarm, high + offset, QUAD), "01234567")


@inlined
def read_quad(swarm: np.ndarray, places: np.ndarray, start: int, row: int) -> Quad:
    """Four rows, from `row` on, of the `locate`d ancestors of the tile that begins at `start`."""
    offset = row * SINGLES
    return _transposed(
        (
            _pair(swarm, places, start, offset),
            _pair(swarm, places, start + 1, offset),
            _pair(swarm, places, start + 2, offset),
            _pair(swarm, places, start + 3, offset),
        )
    )


@inlined
def write_quad(swarm: np.ndarray, rows: int, start: int, row: int, quad: Quad) -> None:
    """Four rows, from `row` on, of the tile that begins with particle `start`."""
    pairs = _transposed(quad)
    for pair in range(QUAD):
        store(swarm, start * rows + (row + pair) * SINGLES, pairs[pair])
