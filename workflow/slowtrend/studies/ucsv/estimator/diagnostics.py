"""Whether importance weights can be trusted, and whether residuals look as the model says."""

import math
from typing import NamedTuple, cast

import numpy as np
from scipy import optimize, special

from slowtrend.models.ucsv.importance import effective_draws
from slowtrend.posterior.moments import serial_statistics
from slowtrend.studies.ucsv.records import WeightFacts

LEVEL = 0.05
_FEWEST_EFFECTIVE = 10.0
_LEAST_SHARE = 0.02
_HEAVIEST_TAIL = 1 / 0.7  # below this index, averages converge too slowly to be of use


class WeightReport(NamedTuple):
    """`tail_index` is how many moments exist; `variance_p` is small if the second does not."""

    draws: int
    effective: float
    tail_index: float
    variance_p: float
    degenerate: bool

    def facts(self) -> WeightFacts:
        return cast(WeightFacts, self._asdict())


def _largest(log_weights: np.ndarray) -> np.ndarray:
    """The upper tail's log weights, less the next one down; as many as Pareto smoothing uses."""
    ordered = np.sort(log_weights[np.isfinite(log_weights)])
    count = max(int(min(ordered.size / 5, 3 * math.sqrt(ordered.size))), 1)
    return ordered[-count:] - ordered[max(ordered.size - count - 1, 0)]


def tail_index(log_weights: np.ndarray) -> float:
    """The moment estimator of Dekkers, Einmahl and de Haan; infinite if the tail is light."""
    excess = _largest(log_weights)
    first, second = excess.mean(), np.mean(excess**2)
    if not second > first**2 * (1 + 1e-9):
        return math.inf
    shape = first + 1 - 0.5 / (1 - first**2 / second)
    return float(1 / shape) if shape > 0 else math.inf


def variance_test(log_weights: np.ndarray) -> float:
    """Koopman, Shephard and Creal's likelihood-ratio test that the weights have a variance.

    The p-value of shape ≤ 1/2 in a generalised Pareto law for the largest weights.
    """
    excess = np.expm1(np.minimum(_largest(log_weights), 300.0))
    excess = excess[excess > 0]
    if excess.size < 3:
        return 1.0
    logs = np.log(excess)
    bounds = (logs.min() - 5, logs.max() + 5)

    def misfit(log_ratio: float, at_least_half: bool) -> float:
        """At a given scale over shape, the best shape has a closed form."""
        mean = float(np.logaddexp(0.0, logs - log_ratio).mean())
        shape = max(mean, 0.5) if at_least_half else 0.5
        return excess.size * (log_ratio + math.log(shape) + (1 + 1 / shape) * mean)

    null, heavier = (
        optimize.minimize_scalar(misfit, bounds=bounds, args=(free,)).fun for free in (False, True)
    )
    ratio = 2 * (null - heavier)
    return float(special.chdtrc(1, ratio) / 2) if ratio > 1e-6 else 1.0


def examine(log_weights: np.ndarray) -> WeightReport:
    """Weights are degenerate if very few carry the sum, or if their tail is clearly too heavy."""
    effective, draws = effective_draws(log_weights), log_weights.size
    index, p = tail_index(log_weights), variance_test(log_weights)
    enough = effective >= max(_FEWEST_EFFECTIVE, _LEAST_SHARE * draws)
    return WeightReport(
        draws, effective, index, p, not enough or (index < _HEAVIEST_TAIL and p < LEVEL)
    )


def residual_tests(residuals: np.ndarray) -> dict[str, float]:
    """p-values of the three tests of Durbin and Koopman's Section 2.12.1.

    The first residual, which the diffuse trend makes meaningless, and missing ones are left out.
    """
    e = residuals[np.isfinite(residuals)][1:]
    lags, third, centred = round(math.sqrt(e.size)), e.size // 3, e - e.mean()
    ljung_box = serial_statistics(e[None], (lags,))[f"q{lags}"][0]
    below = special.fdtr(third, third, np.sum(e[-third:] ** 2) / np.sum(e[:third] ** 2))
    skewness, kurtosis = (np.mean((centred / e.std()) ** power) for power in (3, 4))
    normality = e.size * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24)
    return {
        "normality": float(special.chdtrc(2, normality)),
        "ljung_box": float(special.chdtrc(lags, ljung_box)),
        "heteroskedasticity": float(2 * min(below, 1 - below)),
    }
