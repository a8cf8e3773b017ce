"""The state-space matrices at θ, and the chain rule back from them."""

from typing import NamedTuple

import numpy as np

from slowtrend.models.joint.layout import (
    CORE,
    ERROR_SDS,
    GAP,
    GAP_LAG,
    KAPPA,
    LAMBDA,
    NOISE,
    OF_GAP,
    OF_NOISE,
    OF_TREND,
    PSI,
    RHO,
    SHOCK_SDS,
    TREND,
    TREND_LAG,
)
from slowtrend.models.joint.observations import PRICE, Observations
from slowtrend.numerics.compiled import compiled, inlined

# The prior sds of the core states just before the first quarter, in spreads.
INITIAL_SDS = (6.0, 1.0, 3.0, 1.0, 1.0)


class System(NamedTuple):
    """Vectors over the padded states. The same record holds derivatives with respect to them.

    Attributes:
        decay: each state's AR(1) coefficient.
        shocks: the variance of each one's shock in the first quarter. The two lags have no entry,
            since they take the trend's and the gap's shocks.
        initial: each one's variance just before the first quarter.
        loadings: (P, padded S).
    """

    decay: np.ndarray
    shocks: np.ndarray
    initial: np.ndarray
    loadings: np.ndarray


@compiled
def zeros(data: Observations) -> System:
    width = data.fixed.shape[1]
    return System(np.zeros(width), np.zeros(width), np.zeros(width), np.zeros(data.fixed.shape))


@inlined
def _sums(ahead: np.ndarray, kind: int, rho: float) -> tuple[float, float, float]:
    """Σ w[h], Σ w[h] ρ^h, and the latter's derivative."""
    total = discounted = slope = 0.0
    for h in range(ahead.shape[1] - 1, -1, -1):
        total += ahead[kind, h]
        slope = slope * rho + discounted
        discounted = discounted * rho + ahead[kind, h]
    return total, discounted, slope


@compiled
def system_at(theta: np.ndarray, data: Observations) -> System:
    system = zeros(data)
    decay, shocks, initial, loadings = system
    rho, lam = theta[RHO], theta[LAMBDA]
    for state in range(data.states):
        decay[state] = 1.0
    decay[TREND_LAG], decay[GAP], decay[GAP_LAG], decay[NOISE] = lam, rho, lam * rho, theta[PSI]
    shocks[TREND] = theta[SHOCK_SDS + OF_TREND] ** 2
    shocks[GAP] = theta[SHOCK_SDS + OF_GAP] ** 2
    shocks[NOISE] = theta[SHOCK_SDS + OF_NOISE] ** 2
    for state in range(CORE):
        initial[state] = (INITIAL_SDS[state] * data.spread) ** 2
    for column in range(data.columns):
        phi, variance = theta[ERROR_SDS + data.columns + column], theta[ERROR_SDS + column] ** 2
        decay[CORE + column], shocks[CORE + column] = phi, variance
        initial[CORE + column] = variance / (1.0 - phi * phi)
    for kind in range(data.sources.size):
        for state in range(data.states):
            loadings[kind, state] = data.fixed[kind, state]
        if data.sources[kind] != PRICE:
            total, discounted, _ = _sums(data.ahead, kind, rho)
            loadings[kind, TREND], loadings[kind, TREND_LAG] = total, -lam * total
            loadings[kind, GAP], loadings[kind, GAP_LAG] = discounted, -lam * discounted
            loadings[kind, NOISE] = theta[KAPPA] * data.ahead[kind, 0]
    return system


@compiled
def parameter_slopes(theta: np.ndarray, data: Observations, slopes: System) -> np.ndarray:
    """Derivatives with respect to θ, from those with respect to `system_at(θ)`."""
    out = np.zeros(theta.size)
    decay, shocks, initial, loadings = slopes
    rho, lam = theta[RHO], theta[LAMBDA]
    out[RHO] = decay[GAP] + lam * decay[GAP_LAG]
    out[LAMBDA] = decay[TREND_LAG] + rho * decay[GAP_LAG]
    out[PSI] = decay[NOISE]
    for volatility, state in ((OF_TREND, TREND), (OF_GAP, GAP), (OF_NOISE, NOISE)):
        out[SHOCK_SDS + volatility] = 2.0 * theta[SHOCK_SDS + volatility] * shocks[state]
    for column in range(data.columns):
        state, at_phi = CORE + column, ERROR_SDS + data.columns + column
        phi, sd = theta[at_phi], theta[ERROR_SDS + column]
        lasting = 1.0 / (1.0 - phi * phi)
        out[ERROR_SDS + column] = 2.0 * sd * (shocks[state] + lasting * initial[state])
        out[at_phi] = decay[state] + 2.0 * phi * (sd * lasting) ** 2 * initial[state]
    for kind in range(data.sources.size):
        total, discounted, slope = _sums(data.ahead, kind, rho)
        out[RHO] += slope * (loadings[kind, GAP] - lam * loadings[kind, GAP_LAG])
        out[LAMBDA] -= total * loadings[kind, TREND_LAG] + discounted * loadings[kind, GAP_LAG]
        out[KAPPA] += data.ahead[kind, 0] * loadings[kind, NOISE]
    return out
