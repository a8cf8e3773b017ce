"""The bootstrap particle filter for one series, which gives the model's filtered states."""

import math

import numpy as np

from slowtrend.models.ucsv.particle_step import (
    PERMANENT,
    ROWS,
    TRANSITORY,
    TREND,
    TREND_VARIANCE,
    Setting,
    advance,
    setting_of,
    weigh,
)
from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.lanes import SINGLES, padded
from slowtrend.numerics.particles import index_of, new_swarm
from slowtrend.numerics.resampling import stratified
from slowtrend.numerics.streams import fill_normals, uniform

_KEPT = (TREND, TREND_VARIANCE, PERMANENT, TRANSITORY)


def filtered_draws(
    model: Univariate, theta: np.ndarray, particles: int, stream: np.ndarray, draws: int
) -> tuple[float, np.ndarray]:
    """Return the log likelihood, and for each quarter `draws` particles given the data to date.

    These are (4, draws, T): the trend's mean and variance, and the two log variances.
    """
    kept = np.empty((len(_KEPT), draws, model.periods))
    log_likelihood, _ = bootstrap(setting_of(model, theta), particles, stream, np.empty(0), kept)
    return log_likelihood, kept


@compiled
def bootstrap(
    setting: Setting, count: int, stream: np.ndarray, probabilities: np.ndarray, kept: np.ndarray
) -> tuple[float, np.ndarray]:
    """Run the filter with `count` particles, and stratified resampling in every quarter.

    Args:
        probabilities: (T,) or empty. It gets the predictive probability of a value under y[t].
        kept: (4, draws, T) or empty. It gets the particles of `filtered_draws`.

    Returns:
        The log likelihood, and the log weights of the quarter in which they were least even. The
        first quarter, whose prior is diffuse, is left out of that comparison.
    """
    size = padded(count)
    old = new_swarm(count, setting.first, np.float64)
    new = new_swarm(count, setting.first, np.float64)
    ancestors = np.zeros(size + SINGLES, np.uint32)
    shocks = np.zeros((2, size), np.float32)
    logs, errors = np.zeros(size, np.float32), np.zeros(size, np.float32)
    weights, least_even = np.zeros(size, np.float32), np.zeros(size, np.float32)
    log_likelihood, worst_inefficiency = 0.0, -1.0

    for t in range(setting.y.size):
        fill_normals(stream, shocks)
        advance(setting, t, old, ancestors, shocks, new, logs, errors)
        if probabilities.size and not math.isnan(setting.y[t]):
            probabilities[t] = 0.0
            for particle in range(count):
                probabilities[t] += math.erfc(-errors[particle] / math.sqrt(2.0)) / (2 * count)
        log_mean, total, inefficiency = weigh(logs, 1.0, count, weights)
        log_likelihood += log_mean
        if inefficiency > worst_inefficiency and t > 0:
            worst_inefficiency, least_even = inefficiency, logs.copy()
        stratified(weights, total, count, stream, ancestors)
        for draw in range(kept.shape[1]):
            chosen = np.int64(ancestors[int(uniform(stream) * count)])
            for row in range(len(_KEPT)):
                kept[row, draw, t] = new[index_of(new, ROWS, chosen, _KEPT[row])]
        old, new = new, old
    return log_likelihood, least_even[:count]
