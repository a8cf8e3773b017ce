"""Where each of the joint model's states, volatilities and parameters sits in its array.

Forecasters' views are kept as their lags behind the truth, Fτ = τ − λ A and Fε = ε − λ B. Then
A[t] = λ A[t−1] + the trend's shock and B[t] = λρ B[t−1] + the gap's, so every state is an AR(1).
"""

from typing import NamedTuple

import numpy as np

# The states. After these come each column's error, any lasting rounding error, and spare states.
TREND, TREND_LAG, GAP, GAP_LAG, NOISE = range(5)
CORE = 5

# The volatilities.
OF_TREND, OF_GAP, OF_NOISE, OF_SURVEY = range(4)
VOLATILITIES = 4

# The parameters, in the order of `Parameters`.
RHO, LAMBDA, KAPPA, PSI, STEPS = range(5)
SHOCK_SDS = STEPS + VOLATILITIES
ERROR_SDS = SHOCK_SDS + OF_SURVEY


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
