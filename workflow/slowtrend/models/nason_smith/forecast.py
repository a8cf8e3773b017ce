"""The predictive distribution of inflation, as a mixture of normals over posterior draws."""

import numpy as np

from slowtrend.models.nason_smith.catalogue import RHO, SIGMA_V
from slowtrend.models.nason_smith.states import Paths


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
