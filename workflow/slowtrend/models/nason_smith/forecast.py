"""The predictive distribution of inflation, as a mixture of normals over posterior draws."""

import numpy as np

from slowtrend.models.nason_smith.catalogue import RHO, SIGMA_V
from slowtrend.models.nason_smith.states import Paths


def predictive(
    theta: np.ndarray, paths: Paths, horizon: int, generator: np.random.Generator, origin: int = -1
) -> tuple[np.ndarray, np.ndarray]:
    """Return (n, horizon) means and variances of π, 1 to `horizon` quarters after `origin`.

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
    """Do what `predictive` does for k means of π, whose (k, horizon) `weights` add up to one."""
    horizon = weights.shape[1]
    mean = {state: values[:, [origin]] for state, values in paths.means.items()}
    variance = {state: values[:, [origin]] for state, values in paths.variances.items()}

    def future(state: str, sigma: np.ndarray) -> np.ndarray:
        """Simulate ξ² from the origin on, starting from a log-normal with its filtered moments."""
        shocks = generator.standard_normal((len(theta), horizon))
        sd = 2 * np.sqrt(variance[state])
        steps = np.hstack([sd * shocks[:, :1] - sd**2 / 2, sigma[:, None] * shocks[:, 1:]])
        return np.exp(2 * mean[state] + steps.cumsum(axis=1))

    rho = theta[:, RHO]
    lags = np.arange(horizon)[:, None] - np.arange(horizon)  # from each shock to each quarter
    # How much each future quarter's shock to the gap, or to the trend, moves each of the k sums.
    of_gap = weights @ np.where(lags >= 0, rho[:, None, None] ** np.abs(lags), 0.0)
    of_trend = weights @ (lags >= 0)
    gap_noise = np.einsum("nkh,nh->nk", of_gap**2, future("xi_v", theta[:, SIGMA_V]))
    trend_noise = future("xi_eta", paths.sigma_eta) @ np.square(of_trend).T
    # Where π is known, the errors in the trend and the gap are equal and opposite.
    kept = rho[:, None] * of_gap[..., 0]
    today = (1 - kept) ** 2 * variance["gap"] + np.maximum(variance["trend"] - variance["gap"], 0.0)
    return mean["trend"] + kept * mean["gap"], today + gap_noise + trend_noise
