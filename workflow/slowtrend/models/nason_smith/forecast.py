"""The predictive distribution of inflation, as a mixture of normals over posterior draws."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from slowtrend.models.nason_smith.catalogue import RHO, SIGMA_V
from slowtrend.models.nason_smith.states import Paths

_TOLERANCE = 1e-8


def predictive(
    theta: np.ndarray, paths: Paths, horizon: int, generator: np.random.Generator, origin: int = -1
) -> tuple[np.ndarray, np.ndarray]:
    """(n, horizon) means and variances of π, 1 to `horizon` quarters after `origin`.

    Each draw gets one simulated future for its volatilities, from equations (4)-(5).

    Args:
        theta: (n, d) draws, and `paths` the filtered states at them.
        origin: the index, among the T observations, of the last quarter seen.
    """
    return predictive_sums(theta, paths, np.eye(horizon), generator, origin)


def predictive_sums(
    theta: np.ndarray,
    paths: Paths,
    weights: np.ndarray,
    generator: np.random.Generator,
    origin: int = -1,
) -> tuple[np.ndarray, np.ndarray]:
    """`predictive` for k sums of π, with (k, horizon) `weights` that add up to one."""
    horizon = weights.shape[1]
    mean, variance = (
        {state: values[:, [origin]] for state, values in moments.items()}
        for moments in (paths.means, paths.variances)
    )

    def future(state: str, sigma: np.ndarray) -> np.ndarray:
        """ξ² at dates origin, origin + 1, ..., starting from a log-normal with its moments."""
        shocks = generator.standard_normal((len(theta), horizon))
        sd = 2 * np.sqrt(variance[state])
        steps = np.hstack([sd * shocks[:, :1] - sd**2 / 2, sigma[:, None] * shocks[:, 1:]])
        return np.exp(2 * mean[state] + steps.cumsum(axis=1))

    rho, lags = theta[:, RHO], np.subtract.outer(*[np.arange(horizon)] * 2)
    of_gap = weights @ np.where(lags >= 0, rho[:, None, None] ** np.abs(lags), 0.0)
    gap_noise = np.einsum("nkh,nh->nk", of_gap**2, future("xi_v", theta[:, SIGMA_V]))
    trend_noise = future("xi_eta", paths.sigma_eta) @ np.square(weights @ (lags >= 0)).T
    # Where π is known, the errors in the trend and the gap are equal and opposite.
    kept = rho[:, None] * of_gap[..., 0]
    today = (1 - kept) ** 2 * variance["gap"] + np.maximum(variance["trend"] - variance["gap"], 0.0)
    return mean["trend"] + kept * mean["gap"], today + gap_noise + trend_noise


def mixture_cdf(means: np.ndarray, variances: np.ndarray, level: np.ndarray | float) -> np.ndarray:
    """P(X ≤ level) for each column of an equal mixture of (n, k) normals."""
    return ndtr((level - means) / np.sqrt(variances)).mean(axis=0)


def mixture_quantiles(
    means: np.ndarray, variances: np.ndarray, probabilities: Sequence[float]
) -> np.ndarray:
    """(len(probabilities), k). A column with a NaN gives NaNs."""
    from scipy.optimize.elementwise import find_root  # slow to import

    variances = variances + 1e-200  # a point mass would give 0/0 at its own level

    def excess(levels: np.ndarray, columns: np.ndarray, score: np.ndarray) -> np.ndarray:
        """In normal scores, which are nearly linear in the level."""
        below = mixture_cdf(means[:, columns], variances[:, columns], levels)
        return np.clip(ndtri(below), -40, 40) - score

    quantiles, columns, tolerances = [], np.arange(means.shape[1]), {"xatol": _TOLERANCE / 1000}
    for score in ndtri(probabilities):
        own = means + score * np.sqrt(variances)  # the mixture's lies among its components'
        bracket = own.min(axis=0) - _TOLERANCE, own.max(axis=0) + _TOLERANCE
        quantiles.append(find_root(excess, bracket, args=(columns, score), tolerances=tolerances).x)
    return np.array(quantiles)
