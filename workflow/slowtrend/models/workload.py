"""How much work a fit will be, counted in gradients of its log posterior.

Nearly all of a long fit is passes of a filter over the data. So one gradient, timed on the user's
machine and the user's data, turns these counts into a time; see `measure.duration`.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np


class Workload(NamedTuple):
    """What a model's optional `workload(name, data, options)` foresees of its `fit`.

    Attributes:
        gradient: works out one gradient.
        periods: the quarters or months that are filtered.
        each_chain: the gradients that a chain takes, if the first round of draws is enough.
        if_slow: those that each chain adds if every later round is needed.
        alone: the gradients' worth of other work, which one thread does.
        shared: the same for the work that any number of threads can share.
        columns: the survey's, if they add to the work.
    """

    gradient: Callable[[], object]
    periods: int
    each_chain: float
    if_slow: float
    alone: float
    shared: float = 0.0
    columns: int = 0


def gradient_at(
    density: Callable[..., float], position: np.ndarray, context: object
) -> Callable[[], float]:
    """One call of a density as `inference.hamiltonian.Hamiltonian` makes it."""
    slope = np.empty(position.size)
    return lambda: density(position, context, slope)


def gradients_a_step(at_a_hundred: float, periods: int) -> float:
    """The leapfrogs of a Hamiltonian step, from their usual number in a sample of 100 periods.

    They grow as the fourth root of the dimension (Beskos and others, 2013).
    """
    return at_a_hundred * (periods / 100) ** 0.25


def chain_gradients(burn_in: int, rounds: Sequence[int], a_step: float) -> tuple[float, float]:
    """`Workload.each_chain` and `Workload.if_slow`, from the draws that each round adds."""
    return (burn_in + rounds[0]) * a_step, sum(rounds[1:]) * a_step
