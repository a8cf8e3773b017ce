"""Running a solved model forward: replayed histories, simulated data and impulse responses."""

import numpy as np

from slowtrend.studies.dsge.particle_filter.filter import History
from slowtrend.studies.dsge.solve.state_space import StateSpace

_EXPLODED = 1e3  # a deviation from the steady state that only a diverging path reaches


def replay(system: StateSpace, history: History) -> tuple[np.ndarray, np.ndarray]:
    """Each period's closing states (..., T, n) and observables (..., T, k).

    Without pruning a path can explode. It is NaN from then on.
    """
    state, states, observables = history.start, [], []
    for t in range(history.innovations.shape[-2]):
        innovations, h = history.innovations[..., t, :], history.volatilities[..., t, :]
        w = np.concatenate([state, innovations], axis=-1)
        products = innovations[..., : h.shape[-1]] * h
        state = system.transition(w, products)
        state = np.where((np.abs(state) < _EXPLODED).all(axis=-1, keepdims=True), state, np.nan)
        states.append(state)
        observables.append(system.measurement(w, products))
    return np.stack(states, axis=-2), np.stack(observables, axis=-2)


def linear_part(system: StateSpace, history: History, closing: np.ndarray) -> np.ndarray:
    """(..., T, k) the measurement equation's first-order terms, along `replay`'s `closing` states."""
    opening = np.concatenate([history.start[..., None, :], closing[..., :-1, :]], axis=-2)
    return np.concatenate([opening, history.innovations], axis=-1) @ system.measurement.linear.T


def scaled(history: History) -> History:
    """The history that `replay` runs in the scaled form: each ε becomes ε exp(h), and h zero."""
    h, innovations = history.volatilities, history.innovations.copy()
    innovations[..., : h.shape[-1]] *= np.exp(h)
    return History(history.start, innovations, np.zeros_like(h))


def draw_histories(
    system: StateSpace, count: int, periods: int, generator: np.random.Generator
) -> History:
    """`count` histories that start from the stationary law."""
    n, k, f = system.sizes
    mean, root = system.stationary
    h = system.volatility_sd * generator.standard_normal((count, k))
    volatilities = system.step * generator.standard_normal((count, periods, k))
    for t in range(periods):
        h = volatilities[:, t] = system.persistence * h + volatilities[:, t]
    start = mean + generator.standard_normal((count, n)) @ root
    return History(start, generator.standard_normal((count, periods, k + f)), volatilities)


def simulate(
    system: StateSpace, periods: int, generator: np.random.Generator, *, scaled_form: bool = False
) -> np.ndarray:
    """(periods, observables), in the authors' form unless `scaled_form`."""
    history = draw_histories(system, 1, periods, generator)
    return replay(system, scaled(history) if scaled_form else history)[1][0]


def impulse_response(system: StateSpace, futures: History, shock: str) -> tuple[np.ndarray, int]:
    """The generalised response to a first innovation of one (Koop, Pesaran and Potter, 1996).

    Each of `futures` is run with that innovation at one and at minus one. The mean of the two is
    the baseline: it has the innovation's true mean and variance, with no sampling error.

    Returns:
        (T, observables) the mean response, and how many futures exploded and were left out.
    """
    paths = []
    for size in (1.0, -1.0):
        innovations = futures.innovations.copy()
        innovations[:, 0, system.shocks.index(shock)] = size
        paths.append(replay(system, futures._replace(innovations=innovations))[1])
    responses = (paths[0] - paths[1]) / 2
    finite = np.isfinite(responses).all(axis=(1, 2))
    return responses[finite].mean(axis=0), int((~finite).sum())
