"""SI's particle filter in single precision, for the samplers. See `models.nason_smith.precision`."""

import math

import numpy as np

from slowtrend.models.nason_smith import priors
from slowtrend.models.nason_smith.catalogue import RHO, SIGMA_ETA, SIGMA_V
from slowtrend.models.nason_smith.precision import single_suffices
from slowtrend.models.nason_smith.problem import FILL, RECORDED, Problem
from slowtrend.models.nason_smith.sticky import particle
from slowtrend.models.nason_smith.sticky.kalman import (
    MOMENTS,
    Moments,
    equations,
    fill_loadings,
    fill_signal,
    initial_state,
    step,
)
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.constants import LOG_TWO_PI
from slowtrend.numerics.lanes import SINGLES, align_stack, load, permute, store
from slowtrend.numerics.resampling import gaussian_weights, stratified
from slowtrend.numerics.single_swarm import locate, new_scratch, new_swarm, read_quad, write_quad
from slowtrend.numerics.streams import exponentiate, fill_normals

_ROWS = MOMENTS + 2  # then ξ²_v and ξ²_η


@compiled
def _filter(theta: np.ndarray, problem: Problem, stream: np.ndarray) -> float:
    """NaN if rounding or overflow has taken over."""
    align_stack()
    rho, common, observed, count = theta[RHO], problem.common, problem.observed, problem.particles
    quadratic, precision, weights, ancestors = new_scratch(count)
    size = weights.size
    growth = np.empty(2 * size, np.float32)
    gap_growth, trend_growth = growth[:size], growth[size:]
    shocks = math.exp(problem.initial_gap), math.exp(problem.initial_trend)
    first = np.array(initial_state(theta, problem)[:] + shocks)
    old, new = new_swarm(count, first), new_swarm(count, first)

    result = 0.0
    for t in range(observed.shape[0]):
        system = equations(theta, observed, t)
        fills, fill = observed[t, FILL] > 0.0, fill_loadings(theta, problem, t)
        fill_normals(stream, growth)
        exponentiate(gap_growth, theta[SIGMA_V] if t > 0 else problem.initial_sd)
        exponentiate(trend_growth, theta[SIGMA_ETA] if t > 0 else problem.initial_sd)
        for start in range(0, count, SINGLES):
            m, m1, m2, m3 = read_quad(old, ancestors, start, 0)
            p, c1, c2, c3 = read_quad(old, ancestors, start, 4)
            z11, z12, z13, z22 = read_quad(old, ancestors, start, 8)
            z23, z33, q, g = read_quad(old, ancestors, start, 12)
            state = Moments(m, m1, m2, m3, p, c1, c2, c3, z11, z12, z13, z22, z23, z33)
            shift = g * fill_signal(state, fill) if fills else permute(g, "--------")
            q, g = q * load(gap_growth, start, SINGLES), g * load(trend_growth, start, SINGLES)
            state, fit, sharpness, _ = step(state, q, g, shift, rho, common, system)
            write_quad(new, _ROWS, start, 0, state[:4])
            write_quad(new, _ROWS, start, 4, state[4:8])
            write_quad(new, _ROWS, start, 8, state[8:12])
            write_quad(new, _ROWS, start, 12, (state[12], state[13], q, g))
            store(quadratic, start, fit)
            store(precision, start, sharpness)

        increment, total = gaussian_weights(quadratic, precision, count, weights)
        if not total > 0.0:
            return np.nan
        result += increment - 0.5 * LOG_TWO_PI * (system[0].seen + system[1].seen + system[2].seen)
        stratified(weights, total, count, stream, ancestors)
        locate(ancestors, _ROWS)
        old, new = new, old
    return result


@compiled
def log_likelihood(theta: np.ndarray, problem: Problem, stream: np.ndarray) -> float:
    """What `particle.log_likelihood` estimates, with the same noise, but faster."""
    result = (
        _filter(theta, problem, stream)
        if single_suffices(theta, problem, theta[SIGMA_ETA])
        else np.nan
    )
    if math.isnan(result):
        return particle.log_likelihood(theta, problem, stream, np.empty((0, RECORDED, 2)))
    return result


@compiled
def log_posterior(position: np.ndarray, problem: Problem, stream: np.ndarray) -> float:
    """Log prior plus `log_likelihood`, at a point of the real line."""
    log_prior, mapped = priors.evaluate(problem.priors, position)
    return log_prior + log_likelihood(mapped[0], problem, stream)
