"""What every model's compiled code takes, and the layout of what it records."""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.numerics.compiled import inlined

# Columns of `Problem.observed`.
SPREADS = 0  # three: Π_{t,h}, forecast less realized inflation; NaN drops that equation
LAGS = 3  # three: SI's regressors
FILL = 6  # 1 where the filter must supply the third regressor itself

# A record is (T, 6, 2): the mean and the variance of these states. ζ_h = σ_ψh ψ_h.
GAP, ERRORS, GAP_VARIANCE, TREND_VARIANCE = 0, 1, 4, 5
RECORDED = 6
NO_RECORD = np.empty((0, RECORDED, 2))


class Problem(NamedTuple):
    """A model's data and priors.

    Attributes:
        observed: (T, 7), laid out as above.
        priors: (d, 6), see `models.nason_smith.priors`.
        initial_gap, initial_trend: the prior means of ln ξ²_v and ln ξ²_η at date 0.
        initial_sd: their prior standard deviation.
        common: 1 if the horizons share one trend shock, as in equation (8); 0 if each has its own.
        particles: the size of the particle filter.
        first_gap: the prior mean of SI's ε at date 0.
        rho_twice: makes the filters multiply the stored gap by ρ before they predict.
            That is wrong, and serves only the paper's reconstruction of the published RE results.
    """

    observed: np.ndarray
    priors: np.ndarray
    initial_gap: float
    initial_trend: float
    initial_sd: float
    common: float
    particles: int
    first_gap: float = 0.0
    rho_twice: bool = False


@inlined
def gap_transition(problem: Problem, rho: float) -> float:
    """Return what a filter multiplies last quarter's gap by, to predict this quarter's."""
    return rho * rho if problem.rho_twice else rho


@inlined
def initial_gap_variance(problem: Problem, rho: float) -> float:
    """Var ε_0 = E[ξ²_v] / (1 − ρ²), appendix A.3 item 2.

    The appendix averages the particles' ξ². The exact mean keeps the model itself from depending
    on how many there are.
    """
    return math.exp(problem.initial_gap + 0.5 * problem.initial_sd**2) / (1.0 - rho**2)


@inlined
def record_volatility(entry: np.ndarray, mean: float, variance: float, sigma: float) -> None:
    """Store the moments of ξ²_t, given those of ξ²_{t−1} and one step of equations (4)-(5)."""
    growth = math.exp(0.5 * sigma**2)
    entry[0] = mean * growth
    entry[1] = (variance + mean**2) * growth**4 - entry[0] ** 2
