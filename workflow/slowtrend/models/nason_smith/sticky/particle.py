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
    record_volatility,
)
from slowtrend.models.nason_smith.sticky.kalman import (
    MEANS,
    MOMENTS,
    VARIANCES,
    Moments,
    equations,
    fill_loadings,
    fill_signal,
    initial_state,
    step,
)
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.constants import LOG_TWO_PI
from slowtrend.numerics.lanes import DOUBLES, align_stack, convert, gather, load, pack, store
from slowtrend.numerics.resampling import gaussian_weights, stratified
from slowtrend.numerics.streams import exponentiate, fill_normals
from slowtrend.numerics.swarm import aligned, locate, new_scratch, parents, weighted_moments

_GAP_SHOCK, _TREND_SHOCK, _ROWS = range(MOMENTS, MOMENTS + 3)


@inlined
def _gather_state(swarm: np.ndarray, source: tuple) -> Moments:
    def row(index: int) -> tuple:
        return gather(swarm, source, DOUBLES * index)

    means, gap_covariances = (row(0), row(1), row(2), row(3)), (row(4), row(5), row(6), row(7))
    return Moments(*means, *gap_covariances, row(8), row(9), row(10), row(11), row(12), row(13))


@compiled
def log_likelihood(
    theta: np.ndarray, problem: Problem, stream: np.ndarray, record: np.ndarray
) -> float:
    """The log of an unbiased estimate of the likelihood, equation (9).

    Fully adapted, as RE's is. Filtered moments go to `record` unless it is empty.
    """
    align_stack()
    rho, common, observed, count = theta[RHO], problem.common, problem.observed, problem.particles
    quadratic, precision, weights, ancestors = new_scratch(count)
    size = weights.size
    growth = np.empty(2 * size, np.float32)
    gap_growth, trend_growth = growth[:size], growth[size:]
    old, new = aligned(_ROWS * size), aligned(_ROWS * size)
    for row, moment in enumerate(initial_state(theta, problem)):
        old[DOUBLES * row] = moment
    old[DOUBLES * _GAP_SHOCK] = math.exp(problem.initial_gap)
    old[DOUBLES * _TREND_SHOCK] = math.exp(problem.initial_trend)

    result = 0.0
    for t in range(observed.shape[0]):
        system = equations(theta, observed, t)
        fills, fill = observed[t, FILL] > 0.0, fill_loadings(theta, problem, t)
        fill_normals(stream, growth)
        exponentiate(gap_growth, theta[SIGMA_V] if t > 0 else problem.initial_sd)
        exponentiate(trend_growth, theta[SIGMA_ETA] if t > 0 else problem.initial_sd)
        for start in range(0, count, DOUBLES):
            source = parents(ancestors, start)
            state = _gather_state(old, source)
            q = gather(old, source, DOUBLES * _GAP_SHOCK)
            g = gather(old, source, DOUBLES * _TREND_SHOCK)
            shift = pack((0.0, 0.0, 0.0, 0.0))
            if fills:
                shift = g * fill_signal(state, fill)
            q *= convert(load(gap_growth, start, DOUBLES), np.float64)
            g *= convert(load(trend_growth, start, DOUBLES), np.float64)
            store(new, start * _ROWS + DOUBLES * _GAP_SHOCK, q)
            store(new, start * _ROWS + DOUBLES * _TREND_SHOCK, g)
            state, fit, sharpness, _ = step(state, q, g, shift, rho, common, system)
            for row in range(MOMENTS):
                store(new, start * _ROWS + DOUBLES * row, state[row])
            store(quadratic, start, fit)
            store(precision, start, sharpness)

        increment, total = gaussian_weights(quadratic, precision, count, weights)
        if not total > 0.0:
            return -np.inf
        result += increment - 0.5 * LOG_TWO_PI * (system[0].seen + system[1].seen + system[2].seen)
        if record.size:
            _record(record[t], new, weights, total, theta)
        stratified(weights, total, count, stream, ancestors)
        locate(ancestors, _ROWS)
        old, new = new, old
    return result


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
