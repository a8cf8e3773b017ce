"""One quarter of a particle filter for one series: moving the particles, and weighing them.

A particle is a pair of log variances, and carries a Kalman filter for the trend and the cycle.
Every filter of this model takes these same steps, so their costs differ only as their methods do.
Arrays with an entry for each particle are float32, and padded to whole vectors.
"""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.models.ucsv import smoother
from slowtrend.models.ucsv.scalar_filter import predict, update
from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.constants import LOG_TWO_PI
from slowtrend.numerics.elementary import exp, log
from slowtrend.numerics.lanes import DOUBLES, SINGLES, convert, load, maximum, sqrt, store, unpack
from slowtrend.numerics.particles import QUAD, load_for_tile, locate, read_quad, write_quad

# A particle's rows: the Kalman state's five moments, the two log variances, and a spare one.
TREND, _CARRY, TREND_VARIANCE, _COVARIANCE, _CARRY_VARIANCE, PERMANENT, TRANSITORY = range(7)
ROWS = 2 * QUAD
_HALF_LOG_TWO_PI = 0.5 * LOG_TWO_PI
_IMPOSSIBLE = -1e30  # a log weight that float32 can still do sums with


class Setting(NamedTuple):
    """The model at one parameter value, as compiled code takes it.

    Attributes:
        y: (T,) inflation, with NaN for what is missing.
        steps: (T, 1, 9) the law of the log variances, in the form of `smoother`.
        phi, ma: the cycle's autoregressive and moving-average coefficients.
        least_noise: a constant added to the transitory variance.
        first: (`ROWS`,) the particle from which all descend.
    """

    y: np.ndarray
    steps: np.ndarray
    phi: float
    ma: float
    least_noise: float
    first: np.ndarray


def setting_of(model: Univariate, theta: np.ndarray) -> Setting:
    no_sites = np.zeros((model.periods, 1, 5))
    steps, _ = smoother.tilt(model.dynamics(theta), no_sites)
    first = np.zeros(ROWS)
    first[:PERMANENT] = model.first_state(theta)
    return Setting(model.y.ravel(), steps, *model.cycle(theta), model.least_noise, first)


@compiled
def advance(
    setting: Setting,
    t: int,
    old: np.ndarray,
    ancestors: np.ndarray,
    shocks: np.ndarray,
    new: np.ndarray,
    log_density: np.ndarray,
    errors: np.ndarray,
) -> None:
    """Move each ancestor in `old` by its (2, particles) `shocks`, and show it quarter t.

    The results go to the swarm `new`, the observation's `log_density` and its standardised
    prediction `errors`.
    """
    # The log variances are h = level + keep h[t−1] + root z, with a lower triangular root.
    level0, level1, keep0, _, _, keep1, root00, root10, root11 = setting.steps[t, 0]
    seen = 0.0 if math.isnan(setting.y[t]) else 1.0
    value = setting.y[t] if seen else 0.0
    size = log_density.size
    places = ancestors.copy()
    locate(old, places, ROWS)
    for start in range(0, size, DOUBLES):
        trend, carry, trend_variance, covariance = read_quad(old, places, start, 0)
        carry_variance, h0, h1, _ = read_quad(old, places, start, QUAD)
        z0, z1 = load_for_tile(old, shocks, start), load_for_tile(old, shocks, size + start)
        h0 = level0 + keep0 * h0 + root00 * z0
        h1 = level1 + keep1 * h1 + root10 * z0 + root11 * z1
        permanent = convert(exp(convert(h0, np.float32)), np.float64)
        transitory = convert(exp(convert(h1, np.float32)), np.float64) + setting.least_noise

        state = (trend, carry, trend_variance, covariance, carry_variance)
        mean, variance = predict(state, permanent, transitory)
        error, precision = value - mean, seen / variance
        state, _, _ = update(
            state, permanent, transitory, setting.phi, setting.ma, error, precision
        )
        write_quad(new, ROWS, start, 0, state[:QUAD])
        write_quad(new, ROWS, start, QUAD, (state[QUAD], h0, h1, h1))

        single_variance = convert(variance, np.float32)
        standard = convert(error, np.float32) / sqrt(single_variance)
        store(errors, start, standard)
        density = -0.5 * (log(single_variance) + standard * standard) - _HALF_LOG_TWO_PI
        store(log_density, start, maximum(seen * density, _IMPOSSIBLE))


@compiled
def weigh(
    logs: np.ndarray, power: float, count: int, weights: np.ndarray
) -> tuple[float, float, float]:
    """Fill `weights` with exp(power × logs), scaled so that the largest is one.

    Returns:
        The log of their mean before scaling, their sum after it, and their inefficiency, which is
        the number of particles over the effective sample size.
    """
    logs[count:] = _IMPOSSIBLE
    tops = load(logs, 0, SINGLES)
    for start in range(0, logs.size, SINGLES):
        tops = maximum(load(logs, start, SINGLES), tops)
    top = max(unpack(tops))
    sums = squares = 0.0 * convert(tops, np.float64)
    for start in range(0, logs.size, SINGLES):
        weight = exp(power * (load(logs, start, SINGLES) - top))
        store(weights, start, weight)
        wide = convert(weight, np.float64)
        sums, squares = sums + wide, squares + wide * wide
    weights[count:] = 0.0
    total = sum(unpack(sums))
    return power * top + math.log(total / count), total, count * sum(unpack(squares)) / total**2
