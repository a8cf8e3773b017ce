"""The state-space matrices at θ, and the chain rule back from them."""

from typing import NamedTuple

import numpy as np

from slowtrend.models.state_space.form import DECAY, INITIAL, LOADINGS, SHOCKS, Form
from slowtrend.models.state_space.observations import Observations
from slowtrend.numerics.compiled import compiled, inlined


class System(NamedTuple):
    """Vectors over the padded states. The same record holds derivatives with respect to them.

    Attributes:
        decay: each state's AR(1) coefficient.
        shocks: the variance of each one's shock in the first period.
        initial: each one's variance just before the first period.
        loadings: (P, padded S).
    """

    decay: np.ndarray
    shocks: np.ndarray
    initial: np.ndarray
    loadings: np.ndarray


@compiled
def zeros(data: Observations) -> System:
    """A system of the right shape, in which to add up derivatives."""
    table = np.zeros(data.form.constants.shape)
    return System(table[DECAY], table[SHOCKS], table[INITIAL], table[LOADINGS:])


@inlined
def _parameter(theta: np.ndarray, position: int) -> float:
    return theta[position] if position >= 0 else 1.0


@inlined
def _polynomial(form: Form, start: int, stop: int, x: float) -> tuple[float, float]:
    """The value and the derivative at x of a term's polynomial, by Horner's rule."""
    value = slope = 0.0
    for power in range(stop - 1, start - 1, -1):
        slope = slope * x + value
        value = value * x + form.coefficients[power]
    return value, slope


@compiled
def system_at(theta: np.ndarray, data: Observations) -> System:
    """Fill in the model's table at θ."""
    form = data.form
    table = form.constants.copy()
    width = table.shape[1]
    for term in range(len(form.terms)):
        place, factor, base, start, stop = form.terms[term]
        value, _ = _polynomial(form, start, stop, _parameter(theta, base))
        table[place // width, place % width] += _parameter(theta, factor) * value
    for state in range(data.states):
        if form.stationary[state]:
            table[INITIAL, state] = table[SHOCKS, state] / (1.0 - table[DECAY, state] ** 2)
    return System(table[DECAY], table[SHOCKS], table[INITIAL], table[LOADINGS:])


@compiled
def parameter_slopes(theta: np.ndarray, data: Observations, slopes: System) -> np.ndarray:
    """Derivatives with respect to θ, from those with respect to `system_at(θ)`."""
    form, system = data.form, system_at(theta, data)
    width = system.decay.size
    by_place = np.concatenate(
        (slopes.decay, slopes.shocks, slopes.initial, slopes.loadings.ravel())
    )
    for state in range(data.states):
        if form.stationary[state]:
            decay = system.decay[state]
            through_initial = slopes.initial[state] / (1.0 - decay * decay)
            by_place[SHOCKS * width + state] += through_initial
            by_place[DECAY * width + state] += through_initial * 2.0 * decay * system.initial[state]
    result = np.zeros(theta.size)
    for term in range(len(form.terms)):
        place, factor, base, start, stop = form.terms[term]
        value, slope = _polynomial(form, start, stop, _parameter(theta, base))
        if factor >= 0:
            result[factor] += by_place[place] * value
        if base >= 0:
            result[base] += by_place[place] * _parameter(theta, factor) * slope
    return result
