"""Histories drawn given all the data."""

import numpy as np

from slowtrend.errors import InputError
from slowtrend.studies.dsge.particle_filter.filter import Filter, History
from slowtrend.studies.dsge.solve.state_space import StateSpace

_ATTEMPTS_PER_DRAW = 5


def smooth(
    system: StateSpace, data: np.ndarray, particles: int, draws: int, stream: np.ndarray
) -> History:
    """Draw one ancestry from each of `draws` independent filters.

    Within a run the particles share their early past, so each run gives a single draw. The draws
    are exact only as `particles` grows. A run in which every weight vanishes is repeated.
    """
    ready, histories = Filter(system, data), []
    for _ in range(_ATTEMPTS_PER_DRAW * draws):
        history = ready.run(particles, stream, trace=True).history
        if history is not None:
            histories.append(history)
        if len(histories) == draws:
            return History(*map(np.array, zip(*histories, strict=True)))
    raise InputError(
        f"model {system.name}: only {len(histories)} of {_ATTEMPTS_PER_DRAW * draws} filters kept "
        f"a particle to the end; the smoother needs more than {particles} particles here"
    )
