"""The Kalman filter given the volatilities, one scalar observation at a time.

A belief is an (S + 1, padded S) matrix, the covariance above the mean. Beliefs lie end to end in
one flat array and are addressed by their offsets, so that dates and particles share this code.
"""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.models.state_space.form import BLOCK
from slowtrend.models.state_space.observations import Observations
from slowtrend.models.state_space.system import System
from slowtrend.numerics.aligned import aligned_empty
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.constants import LOG_TWO_PI
from slowtrend.numerics.lanes import Lanes, load, pack, permute, store, unpack

_EXTREME = 1e200  # a product of many answers' precisions is logged before it can overflow


class Tape(NamedTuple):
    """What a pass of the filter leaves.

    Attributes:
        beliefs: flat; before the first period, then after each.
        covariances: flat (N, padded S) the covariance of the states with each prediction error.
        predictions: (N,) of each observation, from those before it.
        precisions: (N,) one over the variance of that prediction's error.
    """

    beliefs: np.ndarray
    covariances: np.ndarray
    predictions: np.ndarray
    precisions: np.ndarray


@inlined
def zero_block() -> Lanes:
    """A vector of `BLOCK` zeros."""
    return permute(pack((0.0,)), "----------------")


@inlined
def total(block: Lanes) -> float:
    """The sum of a vector of `BLOCK` numbers."""
    lanes = unpack(block)
    halves = pack(lanes[:8]) + pack(lanes[8:])
    quarters = permute(halves, "0123") + permute(halves, "4567")
    pair = unpack(permute(quarters, "01") + permute(quarters, "23"))
    return pair[0] + pair[1]


@inlined
def at(array: np.ndarray, index: int) -> float:
    """array.flat[index], without the test for a negative index."""
    return unpack(load(array, index, 1))[0]


@inlined
def add(array: np.ndarray, index: int, amount: float) -> None:
    """array.flat[index] += amount, without the test for a negative index."""
    store(array, index, load(array, index, 1) + amount)


@inlined
def multiplier(volatility_of: np.ndarray, multipliers: np.ndarray, row: int, state: int) -> float:
    """The factor on the variance of a state's shock, in one row of (rows, G) `multipliers`."""
    volatility = at(volatility_of, state)
    return at(multipliers, row * multipliers.shape[1] + volatility) if volatility >= 0 else 1.0


@compiled
def new_tape(data: Observations, beliefs: int) -> Tape:
    """An empty tape with room for that many beliefs."""
    count, width = data.values.size, data.form.initial_means.size
    memory = aligned_empty(beliefs * (data.states + 1) * width)
    return Tape(memory, aligned_empty(count * width), np.empty(count), np.empty(count))


@compiled
def start(system: System, data: Observations, beliefs: np.ndarray) -> None:
    """Put the prior at offset 0."""
    width = system.decay.size
    for index in range((data.states + 1) * width):
        beliefs[index] = 0.0
    for state in range(data.states):
        beliefs[state * width + state] = system.initial[state]
        beliefs[data.states * width + state] = data.form.initial_means[state]


@inlined
def propagate(
    system: System,
    data: Observations,
    multipliers: np.ndarray,
    row: int,
    old: np.ndarray,
    source: int,
    new: np.ndarray,
    target: int,
) -> None:
    """Move the belief at `old[source:]` a period on, to `new[target:]`, with one row's variances."""
    decay, shocks, width = system.decay, system.shocks, system.decay.size
    same_shock, volatility_of = data.form.same_shock, data.form.volatility_of
    for block in range(0, width, BLOCK):
        factors = load(decay, block, BLOCK)
        for i in range(data.states):
            place = i * width + block
            variance = at(shocks, i) * multiplier(volatility_of, multipliers, row, i)
            faded = at(decay, i) * factors * load(old, source + place, BLOCK)
            store(new, target + place, faded + variance * load(same_shock, place, BLOCK))
        place = data.states * width + block
        store(new, target + place, factors * load(old, source + place, BLOCK))


@inlined
def observe(
    system: System, data: Observations, first: int, last: int, tape: Tape, belief: int
) -> float:
    """Update the belief at an offset by observations `first` to `last` − 1, and give their log density."""
    loadings, support, states, width = system.loadings, data.support, data.states, system.decay.size
    beliefs, covariances = tape.beliefs, tape.covariances
    mean = belief + states * width
    squares, product = 0.0, 1.0
    for n in range(first, last):
        kind, own = at(data.kinds, n), n * width
        quadratic = fitted = zero_block()
        for block in range(0, width, BLOCK):
            cross = zero_block()
            for k in range(at(data.counts, kind)):
                i = at(support, kind * states + k)
                row = load(beliefs, belief + i * width + block, BLOCK)
                cross += at(loadings, kind * width + i) * row
            store(covariances, own + block, cross)
            weights = load(loadings, kind * width + block, BLOCK)
            quadratic += weights * cross
            fitted += weights * load(beliefs, mean + block, BLOCK)
        variance, prediction = total(quadratic) + at(data.rounding, kind), total(fitted)
        error, precision = at(data.values, n) - prediction, 1.0 / variance
        tape.predictions[n], tape.precisions[n] = prediction, precision

        if math.isnan(error):
            spare = data.copies[kind]
            if spare:
                for i in range(states):
                    add(beliefs, belief + spare * width + i, at(covariances, own + i))
                    add(beliefs, belief + i * width + spare, at(covariances, own + i))
                add(beliefs, belief + spare * (width + 1), variance)
                add(beliefs, mean + spare, prediction)
            if not math.isnan(at(data.values, n)):  # it is the prediction that is lost
                squares = np.inf
            continue

        for block in range(0, width, BLOCK):
            step = precision * load(covariances, own + block, BLOCK)
            for i in range(states):
                place = belief + i * width + block
                store(beliefs, place, load(beliefs, place, BLOCK) - at(covariances, own + i) * step)
            store(beliefs, mean + block, load(beliefs, mean + block, BLOCK) + error * step)
        # A variance that is not positive means that rounding has taken over.
        squares += error * error * precision + LOG_TWO_PI if variance > 0.0 else np.inf
        product *= precision
        if product > _EXTREME or 0.0 < product < 1.0 / _EXTREME:
            squares -= math.log(product)
            product = 1.0
    return 0.5 * (math.log(product) - squares) if squares < np.inf else -np.inf


@compiled
def run_filter(system: System, data: Observations, multipliers: np.ndarray) -> tuple[float, Tape]:
    """The log likelihood given one draw's (T, G) `Draws.multipliers`, and the filter's tape."""
    tape = new_tape(data, data.bounds.size)
    start(system, data, tape.beliefs)
    return filter_from(system, data, multipliers, tape, np.int64(0)), tape


@compiled
def filter_from(
    system: System, data: Observations, multipliers: np.ndarray, tape: Tape, first: int
) -> float:
    """Write over the tape from period `first` on, and give the log density of those periods' data."""
    periods, size = data.bounds.size - 1, (data.states + 1) * system.decay.size
    multipliers, beliefs = np.ascontiguousarray(multipliers), tape.beliefs
    result = 0.0
    for t in range(first, periods):
        propagate(system, data, multipliers, t, beliefs, t * size, beliefs, (t + 1) * size)
        result += observe(system, data, data.bounds[t], data.bounds[t + 1], tape, (t + 1) * size)
    return result
