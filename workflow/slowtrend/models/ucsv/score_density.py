"""A better importance density, fitted to the derivative of the exact likelihood.

The Kalman smoother gives the derivative of log p(y | H) in each quarter's log variances, effects on
all later prediction errors included. Each site's derivative, b − Ch, is its least-squares fit over
pilot paths. At the fixed point the density's mean is that of a variational Gaussian.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from slowtrend.models.ucsv import smoother
from slowtrend.models.ucsv.importance import draw_shocks
from slowtrend.models.ucsv.model import Model
from slowtrend.models.ucsv.sites import anchored, convex, first_sites

_POOLING = 1.5  # quarters; neighbours share their curvature, which a few pilot paths leave noisy
_FIRST_CURVATURE = 0.25  # a Gaussian shock tells 1/2 about its log variance, and two share it


def pilot_shocks(model: Model, stream: np.ndarray) -> np.ndarray:
    """Draw shocks in mirrored pairs, which cancel the noise of the gradient's linear part."""
    return draw_shocks(model, stream, 64 if model.pairs == 1 else 16, mirrored=True)


def statistics(model: Model, theta: np.ndarray, h: np.ndarray) -> np.ndarray:
    """Return the (T, pairs, 4, 3) mean products of (h, gradient) with (h, 1), over the paths `h`.

    They are all that `regress` needs, and those of several sets of paths can be averaged.
    """
    stacked = np.concatenate([h, model.given(theta, h, smooth=True).gradient], axis=2)
    return stacked @ np.concatenate([h, np.ones_like(h[:, :, :1])], axis=2).mT / h.shape[-1]


def regress(products: np.ndarray) -> np.ndarray:
    """The sites that fit the paths whose `statistics` these are."""
    means, slopes = products[:, :, :2, 2], products[:, :, 2:, 2]
    central = products[..., :2] - products[..., 2:] * means[:, :, None]
    central = gaussian_filter1d(central, _POOLING, axis=0)
    spread, response = central[:, :, :2] + 1e-6 * np.eye(2), central[:, :, 2:]
    return anchored(means, slopes, convex(-response @ _inverse(spread)))


def refine(
    model: Model, theta: np.ndarray, sites: np.ndarray, pilot: np.ndarray, rounds: int
) -> np.ndarray:
    """Improve `sites` by some rounds of regression on the paths of the `pilot` shocks."""
    prior = model.dynamics(theta)
    # Pairs move at once but are fitted as if the others stood still, so they take shorter steps.
    damping = 0.7 if model.pairs == 1 else 0.5
    for _ in range(rounds):
        h = smoother.paths(smoother.tilt(prior, sites)[0], pilot)
        fitted = regress(statistics(model, theta, h))
        if not np.isfinite(fitted).all():
            break
        sites = sites + damping * (fitted - sites)
    return sites


def _inverse(symmetric: np.ndarray) -> np.ndarray:
    """Invert (..., 2, 2) matrices. LAPACK would take longer than the Kalman smoother does."""
    determinant = symmetric[..., 0, 0] * symmetric[..., 1, 1] - symmetric[..., 0, 1] ** 2
    return symmetric[..., ::-1, ::-1] * np.array([[1, -1], [-1, 1]]) / determinant[..., None, None]


def fit(model: Model, theta: np.ndarray, stream: np.ndarray) -> np.ndarray:
    """Fit the sites, starting from rough ones."""
    sites, pilot = first_sites(model, _FIRST_CURVATURE), pilot_shocks(model, stream)
    return refine(model, theta, sites, pilot, 10 if model.pairs == 1 else 25)
