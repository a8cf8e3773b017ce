"""The states given only the data to each date, volatilities and outliers included, at given θ.

Each particle is a path of the volatilities and tails, with a Kalman filter of its own.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from slowtrend.errors import InputError
from slowtrend.models.joint.kalman import new_tape, observe, predict, start
from slowtrend.models.joint.layout import (
    CORE,
    DEGREES,
    OF_NOISE,
    STEPS,
    TREND,
    VOLATILITIES,
    Origin,
)
from slowtrend.models.joint.observations import PRICE, Observations
from slowtrend.models.joint.system import system_at
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.lanes import SINGLES, padded
from slowtrend.numerics.resampling import stratified
from slowtrend.numerics.streams import new_stream, normals, uniform

PARTICLES = 128

# One over a tail is gamma. It is proposed from an exponential, which tries an outlier far more often.
_SHAPE = DEGREES / 2
_LOG_CONSTANT = _SHAPE * math.log(_SHAPE) - math.lgamma(_SHAPE)


class Filtered(NamedTuple):
    """The filter's results for n values of θ.

    Attributes:
        log_likelihoods: (n,) estimates.
        means, variances: (n, T, 9) of the core states, then of `Draws.log_variances`, once a
            quarter's survey and prices are both known.
        survey_trend: (n, T) the trend's mean once the survey is known, but not its quarter's prices.
        survey_beliefs: (n, T, 6, 5) one particle drawn at that moment: covariance, then mean.
        survey_log_variances: (n, T, 4) that particle's.
    """

    theta: np.ndarray
    log_likelihoods: np.ndarray
    means: np.ndarray
    variances: np.ndarray
    survey_trend: np.ndarray
    survey_beliefs: np.ndarray
    survey_log_variances: np.ndarray

    def origin(self, t: int) -> Origin:
        """What was known when the survey of the quarter at position t came out."""
        belief = self.survey_beliefs[:, t]
        return Origin(self.theta, belief[:, -1], belief[:, :-1], self.survey_log_variances[:, t])


def filter_states(
    data: Observations,
    theta: np.ndarray,
    *,
    particles: int = PARTICLES,
    seed: int = 1,
    threads: int = 1,
) -> Filtered:
    """Filter at each row of `theta` (n, d). No result changes with later data, or with `threads`."""
    shape = len(theta), data.bounds.size - 1
    moments = (CORE + VOLATILITIES,)
    ends = moments, moments, (), (CORE + 1, CORE), (VOLATILITIES,)
    out = Filtered(np.array(theta), np.empty(len(theta)), *(np.empty(shape + end) for end in ends))

    def run(row: int) -> None:
        _run(data, particles, new_stream(seed, "joint", "filter", row), out, row)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(run, range(len(theta))))
    if not np.isfinite(out.log_likelihoods).all():
        raise InputError("the joint model cannot filter values so far apart; check their units")
    return out


@compiled
def _normalise(log_weights: np.ndarray, weights: np.ndarray) -> float:
    """Fill in weights that sum to one, and give the log of the mean of the raw ones."""
    best, total = -np.inf, 0.0
    for i in range(log_weights.size):
        best = max(best, log_weights[i])
    for i in range(log_weights.size):
        weights[i] = math.exp(log_weights[i] - best)
        total += weights[i]
    for i in range(log_weights.size):
        weights[i] /= total
    return best + math.log(total / log_weights.size)


@compiled
def _run(data: Observations, count: int, stream: np.ndarray, out: Filtered, row: int) -> None:
    theta, states, width = out.theta[row], data.states, data.fixed.shape[1]
    system, size, mean = system_at(theta, data), (states + 1) * width, states * width
    tape = new_tape(data, 2 * count)  # two generations, which take turns
    beliefs, log_variances = tape.beliefs, np.zeros((2 * count, VOLATILITIES))
    start(system, data, beliefs)
    multipliers, log_weights = np.empty((1, VOLATILITIES)), np.empty(count)
    weights, singles = np.empty(count), np.zeros(padded(count), np.float32)
    ancestors = np.zeros(padded(count) + SINGLES, np.uint32)
    out.log_likelihoods[row] = 0.0

    for t in range(data.bounds.size - 1):
        old, new = t % 2 * count, (t + 1) % 2 * count
        first, last = data.bounds[t], data.bounds[t + 1]
        priced = last > first and data.sources[data.kinds[last - 1]] == PRICE
        prices = last - 1 if priced else last
        shocks = normals(stream, count * VOLATILITIES)
        for i in range(count):
            parent = old + np.int64(ancestors[i])
            for k in range(VOLATILITIES):
                change = theta[STEPS + k] * shocks[i * VOLATILITIES + k] if t else 0.0
                log_variances[new + i, k] = log_variances[parent, k] + change
                multipliers[0, k] = math.exp(log_variances[new + i, k])
            inverse = -math.log(uniform(stream))
            multipliers[0, OF_NOISE] /= inverse
            log_weights[i] = _LOG_CONSTANT + (_SHAPE - 1.0) * (math.log(inverse) - inverse)
            predict(system, states, multipliers, 0, beliefs, parent * size, (new + i) * size)
            log_weights[i] += observe(system, data, first, prices, tape, (new + i) * size)

        _normalise(log_weights, weights)
        chosen, left, trend = new, uniform(stream), 0.0
        for i in range(count):
            trend += weights[i] * beliefs[(new + i) * size + mean + TREND]
            if left > 0.0 and weights[i] > 0.0:
                chosen, left = new + i, left - weights[i]
        out.survey_trend[row, t] = trend
        for j in range(CORE):
            for i in range(CORE):
                out.survey_beliefs[row, t, i, j] = beliefs[chosen * size + i * width + j]
            out.survey_beliefs[row, t, CORE, j] = beliefs[chosen * size + mean + j]
        for k in range(VOLATILITIES):
            out.survey_log_variances[row, t, k] = log_variances[chosen, k]

        for i in range(count):
            log_weights[i] += observe(system, data, prices, last, tape, (new + i) * size)
        out.log_likelihoods[row] += _normalise(log_weights, weights)
        if not math.isfinite(out.log_likelihoods[row]):
            return
        for j in range(CORE + VOLATILITIES):
            average = squares = 0.0
            for i in range(count):
                if j < CORE:
                    value = beliefs[(new + i) * size + mean + j]
                    squares += weights[i] * beliefs[(new + i) * size + j * (width + 1)]
                else:
                    value = log_variances[new + i, j - CORE]
                average += weights[i] * value
                squares += weights[i] * value * value
            out.means[row, t, j], out.variances[row, t, j] = average, max(squares - average**2, 0.0)
        for i in range(count):
            singles[i] = weights[i]
        stratified(singles, 1.0, count, stream, ancestors)
