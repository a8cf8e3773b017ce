"""The backward pass over a filter's tape, which gives the gradient and the smoother at once.

It carries the r and N of Durbin and Koopman's smoother, laid out as a belief is. The log
likelihood's derivative with respect to a belief's mean is r, and to its covariance (rr' − N)/2.
"""

import math

import numpy as np

from slowtrend.models.joint.kalman import Tape, add, aligned, at, total, zero_block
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
from slowtrend.models.joint.system import System, zeros
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.lanes import load, store


@inlined
def _slope(adjoint: np.ndarray, states: int, width: int, i: int, j: int) -> float:
    """The derivative with respect to entry (i, j) of the covariance."""
    r = states * width
    return 0.5 * (at(adjoint, r + i) * at(adjoint, r + j) - at(adjoint, i * width + j))


@compiled
def run_backward(
    system: System, data: Observations, multipliers: np.ndarray, tape: Tape, record: np.ndarray
) -> tuple[System, np.ndarray]:
    """Derivatives of the log likelihood with respect to `system` and to ln `multipliers` (T, 4).

    Of the loadings, only the core states' are differentiated.

    Args:
        record: (T, S + 1, padded S), filled with N and r after each quarter; or empty.
    """
    states, width, quarters = data.states, system.decay.size, data.bounds.size - 1
    size, r = (states + 1) * width, states * width
    decay, shocks, loadings = system.decay, system.shocks, system.loadings
    beliefs, covariances = tape.beliefs, tape.covariances
    slopes, log_slopes = zeros(data), np.empty(multipliers.shape)
    d_decay, d_shocks, d_initial, d_loadings = slopes
    adjoint, pulled, core = aligned(size), aligned(width), aligned(states * HEAD)
    for place in range(0, size, BLOCK):
        store(adjoint, place, zero_block())

    for t in range(quarters - 1, -1, -1):
        if record.size:
            for place in range(0, size, BLOCK):
                store(record, t * size + place, load(adjoint, place, BLOCK))

        # `core` is the covariance's first few columns, wound back as observations are undone.
        belief = (t + 1) * size
        smoothed = load(beliefs, belief + r, HEAD)
        for i in range(states):
            row = load(beliefs, belief + i * width, HEAD)
            store(core, i * HEAD, row)
            smoothed += at(adjoint, r + i) * row

        for n in range(data.bounds[t + 1] - 1, data.bounds[t] - 1, -1):
            kind, own = at(data.kinds, n), n * width
            precision, error = at(tape.precisions, n), at(data.values, n) - at(tape.predictions, n)
            if not math.isnan(error):
                along = curved = zero_block()
                for block in range(0, width, BLOCK):
                    product = zero_block()
                    for i in range(states):
                        product += at(covariances, own + i) * load(
                            adjoint, i * width + block, BLOCK
                        )
                    store(pulled, block, precision * product)
                    cross = load(covariances, own + block, BLOCK)
                    along += cross * load(adjoint, r + block, BLOCK)
                    curved += cross * product
                residual = precision * (error - total(along))
                curvature = precision * (1.0 + precision * total(curved))
                gain = precision * load(covariances, own, HEAD)
                slope = load(d_loadings, kind * width, HEAD) + residual * smoothed - gain
                for i in range(states):
                    row = load(core, i * HEAD, HEAD)
                    slope += at(pulled, i) * row
                    store(core, i * HEAD, row + at(covariances, own + i) * gain)
                store(d_loadings, kind * width, slope)
            elif data.copies[kind]:  # an update whose gain is minus one on the spare state
                spare = data.copies[kind]
                for i in range(width):
                    pulled[i] = -adjoint[spare * width + i]
                residual, curvature = adjoint[r + spare], adjoint[spare * (width + 1)]
            else:
                continue

            # r += z residual, and N += curvature zz' − z pulled' − pulled z'.
            for block in range(0, width, BLOCK):
                z = load(loadings, kind * width + block, BLOCK)
                store(adjoint, r + block, load(adjoint, r + block, BLOCK) + residual * z)
                rest = curvature * z - load(pulled, block, BLOCK)
                for i in range(states):
                    place = i * width + block
                    row = load(adjoint, place, BLOCK) - at(pulled, i) * z
                    store(adjoint, place, row + at(loadings, kind * width + i) * rest)

        for volatility, state, lag in ((OF_TREND, TREND, TREND_LAG), (OF_GAP, GAP, GAP_LAG)):
            both = _slope(adjoint, states, width, state, state) + _slope(
                adjoint, states, width, lag, lag
            )
            both += 2.0 * _slope(adjoint, states, width, state, lag)
            d_shocks[state] += both * multipliers[t, volatility]
            log_slopes[t, volatility] = both * multipliers[t, volatility] * shocks[state]
        noise = _slope(adjoint, states, width, NOISE, NOISE) * multipliers[t, OF_NOISE]
        d_shocks[NOISE] += noise
        log_slopes[t, OF_NOISE], common = noise * shocks[NOISE], 0.0
        for state in range(CORE, CORE + data.columns):
            one = _slope(adjoint, states, width, state, state) * multipliers[t, OF_SURVEY]
            add(d_shocks, state, one)
            common += one * at(shocks, state)
        log_slopes[t, OF_SURVEY] = common

        belief = t * size
        for block in range(0, width, BLOCK):
            factors, pull = load(decay, block, BLOCK), load(adjoint, r + block, BLOCK)
            slope = load(d_decay, block, BLOCK) + pull * load(beliefs, belief + r + block, BLOCK)
            for i in range(states):
                place = i * width + block
                row, before = load(adjoint, place, BLOCK), load(beliefs, belief + place, BLOCK)
                slope += at(decay, i) * before * (at(adjoint, r + i) * pull - row)
                store(adjoint, place, at(decay, i) * factors * row)
            store(d_decay, block, slope)
        for block in range(0, width, BLOCK):
            store(adjoint, r + block, load(decay, block, BLOCK) * load(adjoint, r + block, BLOCK))

    for state in range(states):
        d_initial[state] = _slope(adjoint, states, width, state, state)
    return slopes, log_slopes
