"""The backward pass over a filter's tape, which gives the gradient and the smoother at once.

It carries the r and N of Durbin and Koopman's smoother, laid out as a belief is. The log
likelihood's derivative with respect to a belief's mean is r, and to its covariance (rr' − N)/2.
"""

import math

import numpy as np

from slowtrend.models.state_space.form import BLOCK, HEAD
from slowtrend.models.state_space.kalman import Tape, add, at, multiplier, total, zero_block
from slowtrend.models.state_space.observations import Observations
from slowtrend.models.state_space.system import System, zeros
from slowtrend.numerics.aligned import aligned_empty
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.lanes import load, store


@compiled
def run_backward(
    system: System, data: Observations, multipliers: np.ndarray, tape: Tape, record: np.ndarray
) -> tuple[System, np.ndarray]:
    """Derivatives of the log likelihood with respect to `system` and to ln `multipliers` (T, G).

    Of the loadings, only those of the first `HEAD` states are differentiated.

    Args:
        record: (T, S + 1, padded S), filled with N and r after each period; or empty.
    """
    states, width, periods = data.states, system.decay.size, data.bounds.size - 1
    size, r = (states + 1) * width, states * width
    decay, shocks, loadings = system.decay, system.shocks, system.loadings
    beliefs, covariances = tape.beliefs, tape.covariances
    same_shock, volatility_of = data.form.same_shock, data.form.volatility_of
    multipliers = np.ascontiguousarray(multipliers)
    slopes, log_slopes = zeros(data), np.zeros(multipliers.shape)
    d_decay, d_shocks, d_initial, d_loadings = slopes
    adjoint, pulled = aligned_empty(size), aligned_empty(width)
    head, by_shock = aligned_empty(states * HEAD), aligned_empty(width)
    for place in range(0, size, BLOCK):
        store(adjoint, place, zero_block())

    for t in range(periods - 1, -1, -1):
        if record.size:
            for place in range(0, size, BLOCK):
                store(record, t * size + place, load(adjoint, place, BLOCK))

        # `head` is the covariance's first few columns, wound back as observations are undone.
        belief = (t + 1) * size
        smoothed = load(beliefs, belief + r, HEAD)
        for i in range(states):
            row = load(beliefs, belief + i * width, HEAD)
            store(head, i * HEAD, row)
            smoothed += at(adjoint, r + i) * row

        # Undo the period's observations, last first.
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
                    row = load(head, i * HEAD, HEAD)
                    slope += at(pulled, i) * row
                    store(head, i * HEAD, row + at(covariances, own + i) * gain)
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

        # Undo the prediction. `by_shock` sums the covariance's derivative over a state's shock.
        belief = t * size
        for block in range(0, width, BLOCK):
            factors, pull = load(decay, block, BLOCK), load(adjoint, r + block, BLOCK)
            slope = load(d_decay, block, BLOCK) + pull * load(beliefs, belief + r + block, BLOCK)
            shared = zero_block()
            for i in range(states):
                place = i * width + block
                row = load(adjoint, place, BLOCK)
                doubled = at(adjoint, r + i) * pull - row
                shared += load(same_shock, place, BLOCK) * doubled
                slope += at(decay, i) * load(beliefs, belief + place, BLOCK) * doubled
                store(adjoint, place, at(decay, i) * factors * row)
            store(d_decay, block, slope)
            store(by_shock, block, 0.5 * shared)
        for block in range(0, width, BLOCK):
            store(adjoint, r + block, load(decay, block, BLOCK) * load(adjoint, r + block, BLOCK))
        for state in range(states):
            d_shock = at(by_shock, state) * multiplier(volatility_of, multipliers, t, state)
            add(d_shocks, state, d_shock)
            volatility = at(volatility_of, state)
            if volatility >= 0:
                add(log_slopes, t * multipliers.shape[1] + volatility, d_shock * at(shocks, state))

    for state in range(states):
        d_initial[state] = 0.5 * (adjoint[r + state] ** 2 - adjoint[state * (width + 1)])
    return slopes, log_slopes
