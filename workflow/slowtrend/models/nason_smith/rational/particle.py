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
    gap_transition,
    initial_gap_variance,
    record_volatility,
)
from slowtrend.models.nason_smith.rational.kalman import collapse, step
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.lanes import store
from slowtrend.numerics.particles import (
    QUAD,
    load_for_tile,
    locate,
    new_scratch,
    new_swarm,
    read_quad,
    tile_width,
    weighted_moments,
    write_quad,
)
from slowtrend.numerics.resampling import gaussian_weights, stratified
from slowtrend.numerics.streams import exponentiate, fill_normals

# A particle's rows: the mean and variance of ε, then ξ²_v, and a spare one that fills the quad.
_MEAN, _VARIANCE, _GAP_SHOCK = range(3)
_ROWS = QUAD


@compiled
def log_likelihood(
    theta: np.ndarray, problem: Problem, stream: np.ndarray, record: np.ndarray
) -> float:
    """Return `run_filter` in double precision."""
    return run_filter(theta, problem, stream, record, np.float64)


@compiled
def run_filter(
    theta: np.ndarray, problem: Problem, stream: np.ndarray, record: np.ndarray | None, dtype: type
) -> float:
    """Return the log of an unbiased estimate of the likelihood, equation (9).

    Volatility enters with a lag, so the first-stage weight is the exact predictive density and
    every second-stage weight is 1: each particle takes one Kalman step, and then they are resampled.

    Args:
        record: gets the filtered moments, unless it is empty or None.
        dtype: the precision of the particles, float64 or float32.

    Returns:
        −inf if every particle's weight vanishes, as it can where rounding has taken over.
    """
    rho, sigma_v, count = theta[RHO], theta[SIGMA_V], problem.particles
    quadratic, precision, weights, ancestors = new_scratch(count, dtype)
    growth = np.empty(weights.size, np.float32)  # of each particle's ξ²_v
    first = np.array((0.0, initial_gap_variance(problem, rho), math.exp(problem.initial_gap), 0.0))
    old, new = new_swarm(count, first, dtype), new_swarm(count, first, dtype)
    result, signals = collapse(theta, problem.observed)
    transition = gap_transition(problem, rho)

    for t in range(signals.shape[0]):
        signal, information = signals[t, 0], signals[t, 1]
        fill_normals(stream, growth)
        exponentiate(growth, sigma_v if t > 0 else problem.initial_sd)
        for start in range(0, count, tile_width(old)):
            mean, variance, shock, _ = read_quad(old, ancestors, start, 0)
            shock *= load_for_tile(old, growth, start)
            mean, variance, fit, sharpness = step(
                mean, variance, shock, transition, signal, information
            )
            write_quad(new, _ROWS, start, 0, (mean, variance, shock, shock))
            store(quadratic, start, fit)
            store(precision, start, sharpness)

        increment, total = gaussian_weights(quadratic, precision, count, weights)
        if not total > 0.0:
            return -np.inf
        result += increment
        if record is not None and record.size:
            _record(record[t], new, weights, total, sigma_v)
        stratified(weights, total, count, stream, ancestors)
        locate(new, ancestors, _ROWS)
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
