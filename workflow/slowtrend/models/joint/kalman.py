"""The Kalman filter given the volatilities, one scalar observation at a time.

A belief is an (S + 1, padded S) matrix, the covariance above the mean. Beliefs lie end to end in
one flat array and are addressed by their offsets, so that dates and particles share this code.
"""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.models.joint.layout import (
    BLOCK,
    CORE,
    GAP,
    GAP_LAG,
    HEAD,
    NOISE,
    OF_GAP,
    OF_NOISE,
    OF_SURVEY,
    OF_TREND,
    TREND,
    TREND_LAG,
)
from slowtrend.models.joint.observations import Observations
from slowtrend.models.joint.system import System
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.lanes import Lanes, load, pack, permute, store, unpack

_LOG_TWO_PI = math.log(math.tau)


class Tape(NamedTuple):
    """What a pass of the filter leaves.

    Attributes:
        beliefs: flat; before the first quarter, then after each.
        covariances: flat (N, padded S) the covariance of the states with each prediction error.
        predictions: (N,) of each observation, from those before it.
        precisions: (N,) one over the variance of that prediction's error.
    """

    beliefs: np.ndarray
    covariances: np.ndarray
    predictions: np.ndarray
    precisions: np.ndarray


@compiled
def aligned(size: int) -> np.ndarray:
    """An empty array whose blocks do not straddle cache lines."""
    memory = np.empty(size + BLOCK)
    skip = -(np.int64(memory.ctypes.data) // 8) % BLOCK
    return memory[skip : skip + size]


@inlined
def zero_block() -> Lanes:
    return permute(pack((0.0,)), "----------------")


@inlined
def total(block: Lanes) -> float:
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
    store(array, index, load(array, index, 1) + amount)


@compiled
def new_tape(data: Observations, beliefs: int) -> Tape:
    count, width = data.values.size, data.fixed.shape[1]
    memory = aligned(beliefs * (data.states + 1) * width)
    return Tape(memory, aligned(count * width), np.empty(count), np.empty(count))


@compiled
def start(system: System, data: Observations, beliefs: np.ndarray) -> None:
    """Put the prior at offset 0."""
    width = system.decay.size
    for index in range((data.states + 1) * width):
        beliefs[index] = 0.0
    for state in range(data.states):
        beliefs[state * width + state] = system.initial[state]
    beliefs[data.states * width + TREND] = data.centre


@inlined
def predict(
    system: System,
    states: int,
    multipliers: np.ndarray,
    row: int,
    beliefs: np.ndarray,
    source: int,
    target: int,
) -> None:
    """Move the belief at `source` a quarter on, to `target`, with the variances of one `row`."""
    decay, shocks, width = system.decay, system.shocks, system.decay.size
    for block in range(0, width, BLOCK):
        factors = load(decay, block, BLOCK)
        for i in range(states):
            place = i * width + block
            scaled = at(decay, i) * factors * load(beliefs, source + place, BLOCK)
            store(beliefs, target + place, scaled)
        place = states * width + block
        store(beliefs, target + place, factors * load(beliefs, source + place, BLOCK))
    trend = (
        shocks[TREND] * multipliers[row, OF_TREND] * pack((1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))
    )
    gap = shocks[GAP] * multipliers[row, OF_GAP] * pack((0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0))
    for state, shock in ((TREND, trend), (TREND_LAG, trend), (GAP, gap), (GAP_LAG, gap)):
        place = target + state * width
        store(beliefs, place, load(beliefs, place, HEAD) + shock)
    add(beliefs, target + NOISE * (width + 1), shocks[NOISE] * multipliers[row, OF_NOISE])
    common = multipliers[row, OF_SURVEY]
    for state in range(CORE, states):
        add(beliefs, target + state * (width + 1), at(shocks, state) * common)


@inlined
def observe(
    system: System, data: Observations, first: int, last: int, tape: Tape, belief: int
) -> float:
    """Update the belief at an offset by observations `first` to `last` − 1: their log density."""
    loadings, support, states, width = system.loadings, data.support, data.states, system.decay.size
    beliefs, covariances, mean = (
        tape.beliefs,
        tape.covariances,
        belief + data.states * system.decay.size,
    )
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
            if not math.isnan(at(data.values, n)):
                squares = np.inf
            continue

        for block in range(0, width, BLOCK):
            step = precision * load(covariances, own + block, BLOCK)
            for i in range(states):
                place = belief + i * width + block
                store(beliefs, place, load(beliefs, place, BLOCK) - at(covariances, own + i) * step)
            store(beliefs, mean + block, load(beliefs, mean + block, BLOCK) + error * step)
        # A variance that is not positive means that rounding has taken over.
        squares += error * error * precision + _LOG_TWO_PI if variance > 0.0 else np.inf
        product *= precision
    return 0.5 * (math.log(product) - squares) if squares < np.inf else -np.inf


@compiled
def run_filter(system: System, data: Observations, multipliers: np.ndarray) -> tuple[float, Tape]:
    """The log likelihood given `Draws.multipliers` (T, 4), and the filter's tape."""
    quarters, size = data.bounds.size - 1, (data.states + 1) * system.decay.size
    tape = new_tape(data, quarters + 1)
    start(system, data, tape.beliefs)
    result = 0.0
    for t in range(quarters):
        predict(system, data.states, multipliers, t, tape.beliefs, t * size, (t + 1) * size)
        result += observe(system, data, data.bounds[t], data.bounds[t + 1], tape, (t + 1) * size)
    return result, tape
