"""Coordinates for a whole volatility path, in which its posterior is nearly a standard normal.

The data pin down a path's slow movements and say little about its fast ones. So neither the log
variances nor their shocks make good coordinates: both are tightly tied to σ. These blend the two.
With x_t = ln ξ²_t less its prior mean, the random walk's shock at coordinate z_t is

    φ_t = r (z_t − κ x_{t−1}),   x_t = x_{t−1} + σ φ_t,   1 − r² = κ σ r,

which whitens the posterior of a random walk seen with information κ² a quarter. κ only changes
how fast a sampler mixes; the density below is exact for any value.
"""

import math

import numpy as np

from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.constants import LOG_TWO_PI

# A Gaussian shock seen without noise has κ² = 1/2. The gap's is seen with a little noise, and the
# trend's with a lot.
GAP_KAPPA, TREND_KAPPA = 0.5, 0.1


@inlined
def _damping(sigma: float, kappa: float) -> float:
    return 0.5 * (math.sqrt((kappa * sigma) ** 2 + 4.0) - kappa * sigma)


@compiled
def unfold(
    coordinates: np.ndarray, sigma: float, kappa: float, initial_mean: float, initial_sd: float
) -> tuple[float, np.ndarray]:
    """The log prior density of (T,) coordinates, and (2, T) rows: ξ²_t and x_t, t = 0..T−1."""
    quarters = coordinates.size
    path = np.empty((2, quarters))
    r = _damping(sigma, kappa)
    x = initial_sd * coordinates[0]
    squares = coordinates[0] ** 2
    path[1, 0] = x
    for t in range(1, quarters):
        shock = r * (coordinates[t] - kappa * x)
        squares += shock**2
        x = r * r * x + sigma * r * coordinates[t]
        path[1, t] = x
    for t in range(quarters):
        path[0, t] = math.exp(initial_mean + path[1, t])
    return (quarters - 1) * math.log(r) - 0.5 * (squares + quarters * LOG_TWO_PI), path


@compiled
def pull_back(
    coordinates: np.ndarray,
    sigma: float,
    kappa: float,
    initial_sd: float,
    path: np.ndarray,
    slopes: np.ndarray,
) -> float:
    """Turn `slopes`, d(log likelihood)/dξ²_t, into d(log posterior)/dz_t, and return d/dσ."""
    quarters = coordinates.size
    r = _damping(sigma, kappa)
    d_x = d_sigma = 0.0
    d_r = (quarters - 1) / r
    for t in range(quarters - 1, 0, -1):
        d_x += slopes[t] * path[0, t]
        undamped = coordinates[t] - kappa * path[1, t - 1]
        d_shock = sigma * d_x - r * undamped
        d_sigma += d_x * r * undamped
        d_r += d_shock * undamped
        slopes[t] = r * d_shock
        d_x = r * r * (d_x + kappa * undamped)
    slopes[0] = initial_sd * (d_x + slopes[0] * path[0, 0]) - coordinates[0]
    return d_sigma - d_r * kappa * r / math.sqrt((kappa * sigma) ** 2 + 4.0)
