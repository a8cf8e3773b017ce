"""The Rao-Blackwellised auxiliary particle filter of SI (appendix A.2.c)."""

import math

import numpy as np

from slowtrend.models.nason_smith import priors
from slowtrend.models.nason_smith.catalogue import RHO, SIGMA_ETA, SIGMA_V
from slowtrend.models.nason_smith.problem import (
    FILL,
    GAP_VARIANCE,
    RECORDED,
    TREND_VARIANCE,
    Problem,
    gap_transition,
    record_volatility,
)
from slowtrend.models.nason_smith.sticky.kalman import (
    MEANS,
    MOMENTS,
    VARIANCES,
    Moments,
    fill_loadings,
    fill_signal,
    filter_equations,
    initial_state,
    step,
)
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.constants import LOG_TWO_PI
from slowtrend.numerics.lanes import Lanes, align_stack, store
from slowtrend.numerics.particles import (
    Quad,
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

# A particle's rows are the Kalman filter's `Moments`, and then ξ²_v and ξ²_η.
_GAP_SHOCK, _TREND_SHOCK, _ROWS = range(MOMENTS, MOMENTS + 3)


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

    The filter is fully adapted, as RE's is.

    Args:
        record: gets the filtered moments, unless it is empty or None.
        dtype: the precision of the particles, float64 or float32.

    Returns:
        −inf if every particle's weight vanishes, as it can where rounding has taken over.
    """
    align_stack()
    rho, common, observed, count = theta[RHO], problem.common, problem.observed, problem.particles
    quadratic, precision, weights, ancestors = new_scratch(count, dtype)
    size = weights.size
    growth = np.empty(2 * size, np.float32)  # of each particle's ξ²_v, and then of its ξ²_η
    gap_growth, trend_growth = growth[:size], growth[size:]
    first_shocks = math.exp(problem.initial_gap), math.exp(problem.initial_trend)
    first = np.array(initial_state(theta, problem)[:] + first_shocks)
    old, new = new_swarm(count, first, dtype), new_swarm(count, first, dtype)
    transition = gap_transition(problem, rho)

    result = 0.0
    for t in range(observed.shape[0]):
        system = filter_equations(theta, problem, t)
        fills, fill = observed[t, FILL] > 0.0, fill_loadings(theta, problem, t)
        fill_normals(stream, growth)
        exponentiate(gap_growth, theta[SIGMA_V] if t > 0 else problem.initial_sd)
        exponentiate(trend_growth, theta[SIGMA_ETA] if t > 0 else problem.initial_sd)
        for start in range(0, count, tile_width(old)):
            state, gap_shock, trend_shock = _read_tile(old, ancestors, start)
            shift = trend_shock * 0.0
            if fills:
                shift = trend_shock * fill_signal(state, fill)
            gap_shock *= load_for_tile(old, gap_growth, start)
            trend_shock *= load_for_tile(old, trend_growth, start)
            state, fit, sharpness, _ = step(
                state, gap_shock, trend_shock, shift, transition, common, system
            )
            _write_tile(new, start, state, gap_shock, trend_shock)
            store(quadratic, start, fit)
            store(precision, start, sharpness)

        increment, total = gaussian_weights(quadratic, precision, count, weights)
        if not total > 0.0:
            return -np.inf
        result += increment - 0.5 * LOG_TWO_PI * (system[0].seen + system[1].seen + system[2].seen)
        if record is not None and record.size:
            _record(record[t], new, weights, total, theta)
        stratified(weights, total, count, stream, ancestors)
        locate(new, ancestors, _ROWS)
        old, new = new, old
    return result


@inlined
def _read_tile(swarm: np.ndarray, places: np.ndarray, start: int) -> tuple[Moments, Lanes, Lanes]:
    """Return the moments, ξ²_v and ξ²_η of the ancestors of the tile that begins at `start`."""
    means: Quad = read_quad(swarm, places, start, 0)
    with_gap: Quad = read_quad(swarm, places, start, 4)
    among_errors: Quad = read_quad(swarm, places, start, 8)
    errors_23, errors_33, gap_shock, trend_shock = read_quad(swarm, places, start, 12)
    return Moments(*means, *with_gap, *among_errors, errors_23, errors_33), gap_shock, trend_shock


@inlined
def _write_tile(
    swarm: np.ndarray, start: int, state: Moments, gap_shock: Lanes, trend_shock: Lanes
) -> None:
    write_quad(swarm, _ROWS, start, 0, state[:4])
    write_quad(swarm, _ROWS, start, 4, state[4:8])
    write_quad(swarm, _ROWS, start, 8, state[8:12])
    write_quad(swarm, _ROWS, start, 12, (state.errors_23, state.errors_33, gap_shock, trend_shock))


@compiled
def _record(
    entry: np.ndarray, swarm: np.ndarray, weights: np.ndarray, total: float, theta: np.ndarray
) -> None:
    rows = np.int64(_ROWS)  # a literal would compile `weighted_moments` once for each value
    for state in range(4):
        mean, spread = weighted_moments(swarm, rows, MEANS[state], weights, total)
        entry[state, 0] = mean
        entry[state, 1] = (
            spread + weighted_moments(swarm, rows, VARIANCES[state], weights, total)[0]
        )
    for state, row, sigma in (
        (GAP_VARIANCE, _GAP_SHOCK, SIGMA_V),
        (TREND_VARIANCE, _TREND_SHOCK, SIGMA_ETA),
    ):
        mean, spread = weighted_moments(swarm, rows, row, weights, total)
        record_volatility(entry[state], mean, spread, theta[sigma])


@compiled
def log_posterior(position: np.ndarray, problem: Problem, stream: np.ndarray) -> float:
    """Log prior plus `log_likelihood`, at a point of the real line."""
    log_prior, mapped = priors.evaluate(problem.priors, position)
    return log_prior + log_likelihood(mapped[0], problem, stream, np.empty((0, RECORDED, 2)))
