"""Arrays that start on a cache line, so that no vector of theirs straddles two."""

import numpy as np

from slowtrend.numerics.compiled import compiled

_LINE = 64  # bytes


@compiled
def aligned_empty(size: int) -> np.ndarray:
    """Return `size` float64 values that have not been set."""
    room = np.empty(size + _LINE // 8)
    skip = (-np.int64(room.ctypes.data) % _LINE) // 8
    return room[skip : skip + size]


@compiled
def aligned_zeros(size: int, dtype: type) -> np.ndarray:
    """Return `size` zeros of `dtype`, which is float64 or float32."""
    bytes_each = np.empty(0, dtype).itemsize
    room = aligned_empty((size * bytes_each + 7) // 8)
    room.fill(0.0)
    return room.view(dtype)[:size]
