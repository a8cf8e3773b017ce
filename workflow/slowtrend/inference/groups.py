"""One large particle filter as the average of several smaller, independent ones.

The mean of unbiased estimates is unbiased (Martino, Elvira and Camps-Valls, 2018), the groups can
run on separate threads, and each is small enough to stay in cache.
"""

from collections.abc import Callable
from concurrent.futures import Executor
from itertools import repeat
from typing import Any

import numpy as np

from slowtrend.numerics.streams import split


def group_sizes(particles: int, groups: int) -> list[int]:
    """Return sizes that differ by at most one and add up to `particles`."""
    groups = min(groups, particles)
    return [(particles + group) // groups for group in range(groups)]


def grouped(density: Callable[..., float], pool: Executor) -> Callable[..., float]:
    """Return a log density whose context is a list with one of `density`'s contexts for each group.

    Each group has its own stream, so the result does not depend on the size of `pool`.
    """

    def average(position: np.ndarray, contexts: list[Any], stream: np.ndarray) -> float:
        count = len(contexts)
        values = list(pool.map(density, repeat(position), contexts, split(stream, count)))
        return float(np.logaddexp.reduce(values) - np.log(count))

    return average
