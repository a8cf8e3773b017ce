"""The Kalman filter and smoother of equation (1), on four volatility paths at a time.

The state is the trend and s[t] = φψ[t] + ϑε[t], the predictable part of the next cycle:

    y[t] = π[t−1] + s[t−1] + η[t] + ε[t],   π[t] = π[t−1] + η[t],   s[t] = φs[t−1] + (φ + ϑ)ε[t].
"""

import math
from typing import Any

import numpy as np

from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.lanes import DOUBLES, load, store

_RECORDED = 9  # per quarter: the state's five moments, v/F, 1/F and the two gains
_QUARTERS_PER_LOGARITHM = 8  # so few variances cannot overflow when multiplied

State = tuple[Any, Any, Any, Any, Any]  # π, s, Var π, Cov, Var s; as numbers or as lanes


@inlined
def predict(state: State, permanent: Any, transitory: Any) -> tuple[Any, Any]:
    """The mean and variance of the next observation, given the shocks' variances."""
    trend, carry, p00, p01, p11 = state
    return trend + carry, p00 + 2.0 * p01 + p11 + permanent + transitory


@inlined
def update(
    state: State, permanent: Any, transitory: Any, phi: float, ma: float, error: Any, precision: Any
) -> tuple[State, Any, Any]:
    """The next state and the two gains. A `precision` of zero skips the observation."""
    trend, carry, p00, p01, p11 = state
    impact = phi + ma
    with_trend, with_carry = p00 + p01 + permanent, phi * (p01 + p11) + impact * transitory
    gain0, gain1 = with_trend * precision, with_carry * precision
    following = (
        trend + gain0 * error,
        phi * carry + gain1 * error,
        p00 + permanent - gain0 * with_trend,
        phi * p01 - gain0 * with_carry,
        phi * phi * p11 + impact * impact * transitory - gain1 * with_carry,
    )
    return following, gain0, gain1


@inlined
def _rows(array: np.ndarray, at: int, stride: int) -> State:
    return (
        load(array, at, DOUBLES),
        load(array, at + stride, DOUBLES),
        load(array, at + 2 * stride, DOUBLES),
        load(array, at + 3 * stride, DOUBLES),
        load(array, at + 4 * stride, DOUBLES),
    )


@inlined
def _set_rows(array: np.ndarray, at: int, stride: int, values: tuple) -> None:
    for row in range(len(values)):
        store(array, at + row * stride, values[row])


@compiled
def run(
    y: np.ndarray, variances: np.ndarray, phi: float, ma: float, start: np.ndarray, smooth: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Filter, and smooth if asked. Return the first four fields of `model.Conditional`.

    Args:
        y: (T,) with NaN for what is missing.
        variances: (T, 1, 2, draws), draws being a multiple of four.
        start: (5,) the state before the first quarter.
    """
    periods, draws = y.size, variances.shape[3]
    log_likelihood, end = np.zeros(draws), np.empty((5, draws))
    gradient = np.empty((periods if smooth else 0, 1, 2, draws))
    headline = np.empty((periods, 4, draws))
    # Sixteen draws advance together, so that one's division overlaps another's arithmetic.
    block = 4 * DOUBLES
    record = np.empty((periods + 1, _RECORDED, block))
    product, squares, later = np.empty(block), np.empty(block), np.empty((5, block))
    for first in range(0, draws, block):
        width = min(block, draws - first)
        for lane in range(block):
            product[lane], squares[lane] = 1.0, 0.0
            for row in range(5):
                record[0, row, lane], later[row, lane] = start[row], 0.0
        for t in range(periods):
            seen = 0.0 if math.isnan(y[t]) else 1.0
            value = y[t] if seen else 0.0
            for lane in range(0, width, DOUBLES):
                at, here = 2 * t * draws + first + lane, t * _RECORDED * block + lane
                permanent = load(variances, at, DOUBLES)
                transitory = load(variances, at + draws, DOUBLES)
                state = _rows(record, here, block)
                mean, variance = predict(state, permanent, transitory)
                error, precision = value - mean, seen / variance
                state, gain0, gain1 = update(
                    state, permanent, transitory, phi, ma, error, precision
                )
                scaled = error * precision
                _set_rows(record, here + 5 * block, block, (scaled, precision, gain0, gain1))
                _set_rows(record, here + _RECORDED * block, block, state)
                _set_rows(headline, at + 2 * t * draws, draws, (mean, variance))
                store(squares, lane, load(squares, lane, DOUBLES) + error * scaled)
                if seen:
                    store(product, lane, load(product, lane, DOUBLES) * (2 * math.pi * variance))
            if (periods - 1 - t) % _QUARTERS_PER_LOGARITHM == 0:
                for lane in range(width):
                    log_likelihood[first + lane] -= 0.5 * (math.log(product[lane]) + squares[lane])
                    product[lane], squares[lane] = 1.0, 0.0
        for lane in range(0, width, DOUBLES):
            state = _rows(record, periods * _RECORDED * block + lane, block)
            _set_rows(end, first + lane, draws, state)

        if not smooth:
            continue
        # r and n are the smoother's score and information about the state, from later quarters.
        for t in range(periods - 1, -1, -1):
            for lane in range(0, width, DOUBLES):
                at, here = 2 * t * draws + first + lane, t * _RECORDED * block + lane
                r0, r1, n00, n01, n11 = _rows(later, lane, block)
                _, scaled, precision, gain0, gain1 = _rows(record, here + 4 * block, block)
                trend, _, p00, p01, _ = _rows(record, here + _RECORDED * block, block)
                known = p00 * p00 * n00 + 2.0 * p00 * p01 * n01 + p01 * p01 * n11
                smoothed = (trend + p00 * r0 + p01 * r1, p00 - known)
                _set_rows(headline, at + 2 * (t + 1) * draws, draws, smoothed)
                # The disturbance smoother. η enters as the old trend does, so r0 and n00 serve it.
                u = scaled - gain0 * r0 - gain1 * r1
                k0, k1 = n00 * gain0 + n01 * gain1, n01 * gain0 + n11 * gain1
                d = precision + gain0 * k0 + gain1 * k1
                impact = phi + ma
                u0, d0 = u + r0, d - 2.0 * k0 + n00
                u1, d1 = u + impact * r1, d - 2.0 * impact * k1 + impact * impact * n11
                slopes = (
                    0.5 * load(variances, at, DOUBLES) * (u0 * u0 - d0),
                    0.5 * load(variances, at + draws, DOUBLES) * (u1 * u1 - d1),
                )
                _set_rows(gradient, at, draws, slopes)
                n01, n11 = d - k0 + phi * (n01 - k1), d + phi * (phi * n11 - 2.0 * k1)
                _set_rows(later, lane, block, (u0, u + phi * r1, d0, n01, n11))
    return log_likelihood, gradient, headline, end
