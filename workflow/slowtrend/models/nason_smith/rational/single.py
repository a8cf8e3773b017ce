"""RE's particle filter in single precision, for the samplers. See `models.nason_smith.precision`."""

import math

import numpy as np

from slowtrend.models.nason_smith import priors
from slowtrend.models.nason_smith.catalogue import RHO, SIGMA_V
from slowtrend.models.nason_smith.precision import single_suffices
from slowtrend.models.nason_smith.problem import RECORDED, Problem, initial_gap_variance
from slowtrend.models.nason_smith.rational import particle
from slowtrend.models.nason_smith.rational.kalman import collapse, step
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.lanes import SINGLES, load, store
from slowtrend.numerics.resampling import gaussian_weights, stratified
from slowtrend.numerics.single_swarm import (
    QUAD,
    locate,
    new_scratch,
    new_swarm,
    read_quad,
    write_quad,
)
from slowtrend.numerics.streams import exponentiate, fill_normals


@compiled
def _filter(theta: np.ndarray, problem: Problem, stream: np.ndarray) -> float:
    """NaN if rounding or overflow has taken over."""
    rho, count = theta[RHO], problem.particles
    quadratic, precision, weights, ancestors = new_scratch(count)
    growth = np.empty(weights.size, np.float32)
    first = np.array((0.0, initial_gap_variance(problem, rho), math.exp(problem.initial_gap), 0.0))
    old, new = new_swarm(count, first), new_swarm(count, first)
    result, signals = collapse(theta, problem.observed)

    for t in range(signals.shape[0]):
        signal, information = signals[t, 0], signals[t, 1]
        fill_normals(stream, growth)
        exponentiate(growth, theta[SIGMA_V] if t > 0 else problem.initial_sd)
        for start in range(0, count, SINGLES):
            mean, variance, shock, _ = read_quad(old, ancestors, start, 0)
            shock *= load(growth, start, SINGLES)
            mean, variance, fit, sharpness = step(mean, variance, shock, rho, signal, information)
            write_quad(new, QUAD, start, 0, (mean, variance, shock, shock))
            store(quadratic, start, fit)
            store(precision, start, sharpness)
        increment, total = gaussian_weights(quadratic, precision, count, weights)
        if not total > 0.0:
            return np.nan
        result += increment
        stratified(weights, total, count, stream, ancestors)
        locate(ancestors, QUAD)
        old, new = new, old
    return result


@compiled
def log_likelihood(theta: np.ndarray, problem: Problem, stream: np.ndarray) -> float:
    """What `particle.log_likelihood` estimates, with the same noise, but faster."""
    result = _filter(theta, problem, stream) if single_suffices(theta, problem, 0.0) else np.nan
    if math.isnan(result):
        return particle.log_likelihood(theta, problem, stream, np.empty((0, RECORDED, 2)))
    return result


@compiled
def log_posterior(position: np.ndarray, problem: Problem, stream: np.ndarray) -> float:
    """Log prior plus `log_likelihood`, at a point of the real line."""
    log_prior, mapped = priors.evaluate(problem.priors, position)
    return log_prior + log_likelihood(mapped[0], problem, stream)
