"""The rivals of Section 4.2: bootstrap, auxiliary and tempered particle filters for one series.

Particles are log variances, and each carries a Kalman filter for the trend and the cycle. The
three filters share one vectorised step, so their costs differ only as their methods do.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from slowtrend.models.ucsv import smoother
from slowtrend.models.ucsv.scalar_filter import predict, update
from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.constants import LOG_TWO_PI
from slowtrend.numerics.elementary import exp, log
from slowtrend.numerics.lanes import (
    DOUBLES,
    convert,
    gather,
    load,
    maximum,
    padded,
    sqrt,
    store,
    unpack,
)
from slowtrend.numerics.resampling import stratified
from slowtrend.numerics.streams import fill_bits, fill_normals, uniform
from slowtrend.numerics.swarm import aligned, place

FILTERS = ("bootstrap", "auxiliary", "tempered")
_BOOTSTRAP, _AUXILIARY, _TEMPERED = range(3)
_ROWS = 7  # the Kalman state's five moments, then the two log variances
_TREND, _CARRY, _TREND_VARIANCE, _COVARIANCE, _CARRY_VARIANCE, _PERMANENT, _TRANSITORY = range(
    0, _ROWS * DOUBLES, DOUBLES
)
_KEPT = (_TREND, _TREND_VARIANCE, _PERMANENT, _TRANSITORY)
_INEFFICIENCY = 2.0  # Herbst and Schorfheide's target for each tempering stage
_MUTATION = 1.0  # the random walk's scale, for shocks that are standard normal a priori
_HALF_LOG_TWO_PI = 0.5 * LOG_TWO_PI


class Filtered(NamedTuple):
    """`log_weights` are those of the resampling step at which they were least even.

    `residuals` are the normal quantiles of the predictive probabilities, standard normal if the
    model is right. They are NaN unless asked of the bootstrap filter.
    """

    log_likelihood: float
    log_weights: np.ndarray
    residuals: np.ndarray


@compiled
def _advance(
    quarter: tuple,
    old: np.ndarray,
    ancestors: np.ndarray,
    shocks: np.ndarray,
    new: np.ndarray,
    log_density: np.ndarray,
    errors: np.ndarray,
) -> None:
    """Move each ancestor by its `shocks` (2, particles) and show it the quarter's observation."""
    y, step, phi, ma, least_noise = quarter
    m0, m1, a00, _, _, a11, l00, l10, l11 = step
    seen, size = 0.0 if math.isnan(y) else 1.0, log_density.size
    value = y if seen else 0.0
    for start in range(0, size, DOUBLES):
        at = (
            place(ancestors[start], _ROWS),
            place(ancestors[start + 1], _ROWS),
            place(ancestors[start + 2], _ROWS),
            place(ancestors[start + 3], _ROWS),
        )
        z0 = convert(load(shocks, start, DOUBLES), np.float64)
        z1 = convert(load(shocks, size + start, DOUBLES), np.float64)
        h0 = m0 + a00 * gather(old, at, _PERMANENT) + l00 * z0
        h1 = m1 + a11 * gather(old, at, _TRANSITORY) + l10 * z0 + l11 * z1
        permanent = convert(exp(convert(h0, np.float32)), np.float64)
        transitory = convert(exp(convert(h1, np.float32)), np.float64) + least_noise
        trend, carry = gather(old, at, _TREND), gather(old, at, _CARRY)
        p00, p01 = gather(old, at, _TREND_VARIANCE), gather(old, at, _COVARIANCE)
        state = (trend, carry, p00, p01, gather(old, at, _CARRY_VARIANCE))
        mean, variance = predict(state, permanent, transitory)
        error, precision = value - mean, seen / variance
        rows = (*update(state, permanent, transitory, phi, ma, error, precision)[0], h0, h1)
        for row in range(_ROWS):
            store(new, start * _ROWS + row * DOUBLES, rows[row])
        spread = convert(variance, np.float32)
        standard = convert(error, np.float32) / sqrt(spread)
        store(errors, start, standard)
        density = -0.5 * (log(spread) + standard * standard) - _HALF_LOG_TWO_PI
        store(log_density, start, maximum(seen * density, -1e30))


@compiled
def _weigh(logs: np.ndarray, power: float, count: int, weights: np.ndarray) -> tuple:
    """Fill in exp(power × logs), rescaled. Returns its log mean, its sum and its inefficiency."""
    logs[count:] = -1e30
    tops = load(logs, 0, 8)
    for start in range(0, logs.size, 8):
        tops = maximum(load(logs, start, 8), tops)
    top = max(unpack(tops))
    sums = squares = 0.0 * convert(tops, np.float64)
    for start in range(0, logs.size, 8):
        weight = exp(power * (load(logs, start, 8) - top))
        store(weights, start, weight)
        wide = convert(weight, np.float64)
        sums, squares = sums + wide, squares + wide * wide
    weights[count:] = 0.0
    total = sum(unpack(sums))
    return power * top + math.log(total / count), total, count * sum(unpack(squares)) / total**2


@compiled
def _next_power(logs: np.ndarray, left: float, count: int, weights: np.ndarray) -> float:
    """The largest share of the density, up to `left`, that keeps to the target inefficiency."""
    if _weigh(logs, left, count, weights)[2] <= _INEFFICIENCY:
        return left
    low, high = 0.0, left
    for _ in range(8):
        middle = (low + high) / 2
        if _weigh(logs, middle, count, weights)[2] <= _INEFFICIENCY:
            low = middle
        else:
            high = middle
    return high


@compiled
def _run(
    kind: int,
    y: np.ndarray,
    steps: np.ndarray,
    cycle: tuple[float, float],
    least_noise: float,
    start: np.ndarray,
    count: int,
    stream: np.ndarray,
    probabilities: np.ndarray,
    kept: np.ndarray,
) -> tuple[float, np.ndarray]:
    size = padded(count)
    old, new = aligned(size * _ROWS), aligned(size * _ROWS)
    for row in range(5):
        old[place(0, _ROWS) + row * DOUBLES] = start[row]
    singles, pairs = np.zeros((6, size), np.float32), np.zeros((3, 2, size), np.float32)
    logs, other, carried = singles[0], singles[1], singles[2]
    weights, errors, worst = singles[3], singles[4], singles[5]
    shocks, trial, still = pairs[0], pairs[1], pairs[2]
    integers = np.zeros((4, size + 8), np.uint32)
    ancestors, chosen, bits, spare = integers[0], integers[1], integers[2], integers[3]
    total, highest = 0.0, -1.0

    for t in range(y.size):
        quarter = (y[t], steps[t, 0], cycle[0], cycle[1], least_noise)
        if kind == _AUXILIARY and t > 0:  # look ahead from each particle's expected log variances
            for particle in range(size):
                ancestors[particle] = particle
            _advance(quarter, old, ancestors, still, new, other, errors)
            for particle in range(size):
                carried[particle] += other[particle]
            log_mean, mass, _ = _weigh(carried, 1.0, count, weights)
            total += log_mean
            stratified(weights, mass, count, stream, ancestors)
        fill_normals(stream, shocks)
        _advance(quarter, old, ancestors, shocks, new, logs, errors)
        if probabilities.size and not math.isnan(y[t]):
            probabilities[t] = 0.0
            for particle in range(count):
                probabilities[t] += math.erfc(-errors[particle] / math.sqrt(2.0)) / (2 * count)
        if kind == _AUXILIARY and t > 0:
            for particle in range(size):
                logs[particle] -= other[ancestors[particle]]

        left = 1.0
        while left > 0:
            power = _next_power(logs, left, count, weights) if kind == _TEMPERED else 1.0
            log_mean, mass, inefficiency = _weigh(logs, power, count, weights)
            total, left = total + log_mean, left - power
            if inefficiency > highest and t > 0:
                highest = inefficiency
                for particle in range(count):
                    worst[particle] = power * logs[particle]
            if kind == _AUXILIARY:
                for particle in range(size):
                    carried[particle] = logs[particle] - log_mean
                break
            stratified(weights, mass, count, stream, chosen if kind == _TEMPERED else ancestors)
            if kind == _TEMPERED:
                for particle in range(size):
                    source = chosen[particle]
                    spare[particle], carried[particle] = ancestors[source], logs[source]
                    trial[0, particle], trial[1, particle] = shocks[0, source], shocks[1, source]
                ancestors, spare, logs, carried = spare, ancestors, carried, logs
                shocks, trial = trial, shocks
                fill_normals(stream, trial)
                for particle in range(size):
                    trial[0, particle] = shocks[0, particle] + _MUTATION * trial[0, particle]
                    trial[1, particle] = shocks[1, particle] + _MUTATION * trial[1, particle]
                _advance(quarter, old, ancestors, trial, new, other, errors)
                fill_bits(stream, bits)
                _accept(1.0 - left, bits, trial, other, shocks, logs, weights)
        if kind == _TEMPERED:
            _advance(quarter, old, ancestors, shocks, new, logs, errors)
            for particle in range(size):
                ancestors[particle] = particle
        for draw in range(kept.shape[1]):
            at = place(ancestors[int(uniform(stream) * count)], _ROWS)
            for row in range(len(_KEPT)):
                kept[row, draw, t] = new[at + _KEPT[row]]
        old, new = new, old
    return total, worst[:count]


@compiled
def _accept(
    power: float,
    bits: np.ndarray,
    trial: np.ndarray,
    trial_logs: np.ndarray,
    shocks: np.ndarray,
    logs: np.ndarray,
    margins: np.ndarray,
) -> None:
    """The Metropolis choice between each particle's `shocks` and its `trial`, made in place."""
    size = logs.size
    for at in range(0, size, 8):
        z0, z1 = load(shocks, at, 8), load(shocks, size + at, 8)
        x0, x1 = load(trial, at, 8), load(trial, size + at, 8)
        gain = power * (load(trial_logs, at, 8) - load(logs, at, 8))
        gain += 0.5 * (z0 * z0 + z1 * z1 - x0 * x0 - x1 * x1)
        threshold = (convert(load(bits, at, 8) >> 1, np.float32) + 0.5) * 2.0**-31
        store(margins, at, gain - log(threshold))
    for i in range(size):
        taken = margins[i] > 0
        shocks[0, i] = trial[0, i] if taken else shocks[0, i]
        shocks[1, i] = trial[1, i] if taken else shocks[1, i]
        logs[i] = trial_logs[i] if taken else logs[i]


def _filter(
    kind: str,
    model: Univariate,
    theta: np.ndarray,
    particles: int,
    stream: np.ndarray,
    probabilities: np.ndarray,
    kept: np.ndarray,
) -> tuple[float, np.ndarray]:
    steps = smoother.tilt(model.dynamics(theta), np.zeros((model.periods, 1, 5)))[0]
    setting = (steps, model.cycle(theta), model.least_noise, model.first_state(theta))
    return _run(
        FILTERS.index(kind), model.y.ravel(), *setting, particles, stream, probabilities, kept
    )


def filtered_draws(
    model: Univariate, theta: np.ndarray, particles: int, stream: np.ndarray, draws: int
) -> tuple[float, np.ndarray]:
    """The bootstrap filter's log likelihood, and `draws` of its particles given the data to date.

    These are (4, draws, T): the trend's mean and variance, and the two log variances.
    """
    kept = np.empty((len(_KEPT), draws, model.periods))
    return _filter("bootstrap", model, theta, particles, stream, np.empty(0), kept)[0], kept


def particle_filter(
    model: Univariate,
    theta: np.ndarray,
    particles: int,
    stream: np.ndarray,
    kind: str = "bootstrap",
    *,
    residuals: bool = False,
) -> Filtered:
    """Run one of `FILTERS`, with stratified resampling in every quarter."""
    probabilities = np.full(model.periods, np.nan)
    wanted = probabilities if residuals and kind == "bootstrap" else np.empty(0)
    total, worst = _filter(kind, model, theta, particles, stream, wanted, np.empty((0, 0, 0)))
    return Filtered(total, worst.astype(float), ndtri(np.clip(probabilities, 1e-15, 1 - 1e-15)))
