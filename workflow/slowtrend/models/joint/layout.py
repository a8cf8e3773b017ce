"""Where each state, volatility and parameter sits in its array.

Forecasters' views are kept as their lags behind the truth, Fτ = τ − λ A and Fε = ε − λ B. Then
A[t] = λ A[t−1] + the trend's shock and B[t] = λρ B[t−1] + the gap's, so every state is an AR(1).
"""

from typing import NamedTuple

import numpy as np

# The states. After these come each column's error, then any missing prices that answers refer to.
TREND, TREND_LAG, GAP, GAP_LAG, NOISE = range(5)
CORE = 5
BLOCK = 16  # rows of a covariance are padded to whole vectors of this many doubles
HEAD = 8  # a shorter vector, which holds the core states

# The volatilities.
OF_TREND, OF_GAP, OF_NOISE, OF_SURVEY = range(4)
VOLATILITIES = 4

# The parameters, in the order of `Parameters`.
RHO, LAMBDA, KAPPA, PSI, STEPS = range(5)
SHOCK_SDS = STEPS + VOLATILITIES
ERROR_SDS = SHOCK_SDS + OF_SURVEY

DEGREES = 4.0  # of freedom of the Student t shocks to the noise


class Parameters(NamedTuple):
    """Views of an array θ (..., 11 + 2J), for J survey columns.

    Attributes:
        steps: (..., 4) the sd of a quarter's change in each log variance.
        shock_sds: (..., 3) of the shocks to trend, gap and noise, in the first quarter.
        error_sds: (..., J) of the shock to each column's error, in the first quarter.
        error_persistence: (..., J) each error's AR(1) coefficient, φ.
    """

    rho: np.ndarray
    stickiness: np.ndarray
    kappa: np.ndarray
    psi: np.ndarray
    steps: np.ndarray
    shock_sds: np.ndarray
    error_sds: np.ndarray
    error_persistence: np.ndarray

    @classmethod
    def of(cls, theta: np.ndarray) -> "Parameters":
        return cls(
            theta[..., RHO],
            theta[..., LAMBDA],
            theta[..., KAPPA],
            theta[..., PSI],
            theta[..., STEPS:SHOCK_SDS],
            theta[..., SHOCK_SDS:ERROR_SDS],
            *np.split(theta[..., ERROR_SDS:], 2, axis=-1),
        )


class Draws(NamedTuple):
    """n draws of everything but the linear states, over T quarters.

    Attributes:
        theta: (n, 11 + 2J).
        log_variances: (n, T, 4) each less its value in the first quarter.
        log_tails: (n, T) the log of the factor on the noise's variance that makes its shock a t.
    """

    theta: np.ndarray
    log_variances: np.ndarray
    log_tails: np.ndarray

    def take(self, rows: np.ndarray | slice) -> "Draws":
        return Draws(*(part[rows] for part in self))

    def spaced(self, most: int) -> "Draws":
        """At most `most` of them, evenly spaced."""
        count = min(most, len(self.theta))
        return self.take(np.arange(count) * len(self.theta) // count)

    def multipliers(self) -> np.ndarray:
        """(n, T, 4) each shock's variance over the one in θ, as the Kalman filter takes them."""
        multipliers = np.exp(self.log_variances)
        multipliers[..., OF_NOISE] *= np.exp(self.log_tails)
        return multipliers


class Origin(NamedTuple):
    """All that a forecast needs of a quarter, for each of n draws.

    Attributes:
        means, covariances: (n, 5) and (n, 5, 5), of the core states.
        log_variances: (n, 4), as in `Draws`.
    """

    theta: np.ndarray
    means: np.ndarray
    covariances: np.ndarray
    log_variances: np.ndarray
