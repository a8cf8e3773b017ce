"""RE given its volatility path: Π_{t,h} = c_h ε_t + ζ_{t,h} with c_h = ρ^h − 1, equation (6).

The three equations have one factor, so their weighted least-squares estimate of ε_t carries all
they say about it, and the Kalman filter is scalar.
"""

import math
from typing import Any

import numpy as np

from slowtrend.models.nason_smith.catalogue import RHO, SIGMA_PSI_1
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.constants import LOG_TWO_PI


@compiled
def collapse(theta: np.ndarray, observed: np.ndarray) -> tuple[float, np.ndarray]:
    """The part of the log likelihood that ε does not enter, and what is left to filter.

    Returns:
        That constant, and (T, 2): each quarter's estimate of ε_t and its precision, which is zero
        where no forecast is observed.
    """
    signals = np.zeros((observed.shape[0], 2))
    constant = 0.0
    for h in range(3):
        loading, weight = theta[RHO] ** (h + 1) - 1.0, theta[SIGMA_PSI_1 + h] ** -2
        normaliser = LOG_TWO_PI - math.log(weight)
        for t in range(observed.shape[0]):
            spread = observed[t, h]
            if not math.isnan(spread):
                signals[t, 0] += weight * loading * spread
                signals[t, 1] += weight * loading**2
                constant -= 0.5 * (normaliser + weight * spread**2)
    for t in range(observed.shape[0]):
        if signals[t, 1] > 0.0:
            signals[t, 0] /= signals[t, 1]
            constant += 0.5 * signals[t, 0] ** 2 * signals[t, 1]
    return constant, signals


@inlined
def step(
    mean: Any, variance: Any, shock_variance: Any, rho: float, signal: float, information: float
) -> tuple[Any, Any, Any, Any]:
    """One quarter, on floats or on lanes of particles.

    Returns:
        The filtered mean and variance of ε_t; then the quadratic form and the inverse determinant
        of the predictive density, apart from the constant of `collapse`.
    """
    predicted = rho * rho * variance + shock_variance
    precision = 1.0 / (1.0 + information * predicted)
    error = signal - rho * mean
    pull = information * error * precision
    return rho * mean + predicted * pull, predicted * precision, error * pull, precision
