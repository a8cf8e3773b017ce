import numpy as np
import pytest

from slowtrend.numerics import particles
from slowtrend.numerics.aligned import aligned_empty, aligned_zeros
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.particles import index_of, locate, read_quad, tile_width, write_quad

COUNT, ROWS = 24, 8


@compiled
def inherited(values, ancestors, dtype):
    """Lay (particles, rows) values out as a swarm, copy each from its ancestor, and read it back."""
    old = particles.new_swarm(COUNT, values[0], dtype)
    new = particles.new_swarm(COUNT, values[0], dtype)
    for particle in range(1, COUNT):
        for row in range(ROWS):
            old[index_of(old, ROWS, particle, row)] = values[particle, row]
    locate(old, ancestors, ROWS)
    for start in range(0, COUNT, tile_width(old)):
        for row in range(0, ROWS, particles.QUAD):
            write_quad(new, ROWS, start, row, read_quad(old, ancestors, start, row))
    result = np.empty((COUNT, ROWS))
    for particle in range(COUNT):
        for row in range(ROWS):
            result[particle, row] = new[index_of(new, ROWS, particle, row)]
    return result


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_each_particle_gets_its_ancestors_rows(dtype):
    values = np.arange(COUNT * ROWS, dtype=float).reshape(COUNT, ROWS) + 1
    ancestors = np.random.default_rng(1).integers(COUNT, size=COUNT + 8, dtype=np.uint32)
    ancestors[5] = 0
    expected = values[ancestors[:COUNT]]
    np.testing.assert_array_equal(inherited(values, ancestors, dtype), expected)


@pytest.mark.parametrize("size", [1, 7, 64, 1001])
def test_aligned_arrays_start_on_a_cache_line(size):
    for dtype in (np.float32, np.float64):
        zeros = aligned_zeros(size, dtype)
        assert (zeros.size, zeros.dtype, zeros.ctypes.data % 64) == (size, dtype, 0)
        assert not zeros.any()
    empty = aligned_empty(size)
    assert (empty.size, empty.ctypes.data % 64) == (size, 0)
