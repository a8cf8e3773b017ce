"""The Rao-Blackwellised auxiliary particle filter of RE (appendix A.2.c)."""

import math

import numpy as np

from slowtrend.models.nason_smith import priors
from slowtrend.models.nason_smith.catalogue import RHO, SIGMA_V
from slowtrend.models.nason_smith.problem import (
    GAP,
    GAP_VARIANCE,
    RECORDED,
    Problem,
    initial_gap_variance,
    record_volatility,
)
from slowtrend.models.nason_smith.rational.kalman import collapse, step
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.lanes import DOUBLES, convert, gather, load, store
from slowtrend.numerics.resampling import gaussian_weights, stratified
from slowtrend.numerics.streams import exponentiate, fill_normals
from slowtrend.numerics.swarm import aligned, locate, new_scratch, parents, weighted_moments

_MEAN, _VARIANCE, _GAP_SHOCK, _ROWS = range(4)


@compiled
def log_likelihood(
    theta: np.ndarray, problem: Problem, stream: np.ndarray, record: np.ndarray
) -> float:
    """The log of an unbiased estimate of the likelihood, equation (9).

    Volatility enters with a lag, so the first-stage weight is the exact predictive density and
    every second-stage weight is 1: one Kalman step a particle, then resampling. Filtered moments
    go to `record` unless it is empty.
    """
    rho, sigma_v = theta[RHO], theta[SIGMA_V]
    count = problem.particles
    quadratic, precision, weights, ancestors = new_scratch(count)
    growth = np.empty(weights.size, np.float32)
    old, new = aligned(_ROWS * weights.size), aligned(_ROWS * weights.size)
    old[DOUBLES * _VARIANCE] = initial_gap_variance(problem, rho)
    old[DOUBLES * _GAP_SHOCK] = math.exp(problem.initial_gap)
    result, signals = collapse(theta, problem.observed)

    for t in range(signals.shape[0]):
        signal, information = signals[t, 0], signals[t, 1]
        fill_normals(stream, growth)
        exponentiate(growth, sigma_v if t > 0 else problem.initial_sd)
        for start in range(0, count, DOUBLES):
            source = parents(ancestors, start)
            shock = gather(old, source, DOUBLES * _GAP_SHOCK)
            shock *= convert(load(growth, start, DOUBLES), np.float64)
            mean = gather(old, source, DOUBLES * _MEAN)
            variance = gather(old, source, DOUBLES * _VARIANCE)
            mean, variance, fit, sharpness = step(mean, variance, shock, rho, signal, information)
            store(new, start * _ROWS + DOUBLES * _MEAN, mean)
            store(new, start * _ROWS + DOUBLES * _VARIANCE, variance)
            store(new, start * _ROWS + DOUBLES * _GAP_SHOCK, shock)
            store(quadratic, start, fit)
            store(precision, start, sharpness)

        increment, total = gaussian_weights(quadratic, precision, count, weights)
        if not total > 0.0:
            return -np.inf
        result += increment
        if record.size:
            _record(record[t], new, weights, total, sigma_v)
        stratified(weights, total, count, stream, ancestors)
        locate(ancestors, _ROWS)
        old, new = new, old
    return result


@compiled
def _record(
    entry: np.ndarray, swarm: np.ndarray, weights: np.ndarray, total: float, sigma_v: float
) -> None:
    rows = np.int64(_ROWS)  # a literal would compile `weighted_moments` once for each value
    mean, spread = weighted_moments(swarm, rows, np.int64(_MEAN), weights, total)
    entry[GAP, 0] = mean
    entry[GAP, 1] = spread + weighted_moments(swarm, rows, np.int64(_VARIANCE), weights, total)[0]
    mean, spread = weighted_moments(swarm, rows, np.int64(_GAP_SHOCK), weights, total)
    record_volatility(entry[GAP_VARIANCE], mean, spread, sigma_v)


@compiled
def log_posterior(position: np.ndarray, problem: Problem, stream: np.ndarray) -> float:
    """Log prior plus `log_likelihood`, at a point of the real line."""
    log_prior, mapped = priors.evaluate(problem.priors, position)
    return log_prior + log_likelihood(mapped[0], problem, stream, np.empty((0, RECORDED, 2)))
