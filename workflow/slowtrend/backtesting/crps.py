"""The continuous ranked probability score. It needs a whole forecast, so each task works it out."""

import numpy as np
from scipy.special import ndtr

from slowtrend.models.interface import Mixture

_PAIRINGS = 16


def crps(forecast: Mixture, outcomes: np.ndarray) -> np.ndarray:
    """The (k,) scores E|X − y| − E|X − X′| / 2, where X and X′ are independent draws of a forecast.

    The second term is a mean over all pairs of the mixture's components. In a large mixture, a few
    random pairings stand for them.
    """
    means, variances = forecast
    rows = np.arange(len(means))
    if len(rows) <= _PAIRINGS:
        pairings = [np.roll(rows, shift) for shift in rows]
    else:
        generator = np.random.default_rng(0)
        pairings = [generator.permutation(rows) for _ in range(_PAIRINGS)]
    distances = [
        _mean_absolute(means - means[other], variances + variances[other]) for other in pairings
    ]
    return _mean_absolute(means - outcomes, variances) - np.mean(distances, axis=0) / 2


def _mean_absolute(means: np.ndarray, variances: np.ndarray) -> np.ndarray:
    """E|X| for each of k equal mixtures of n normals, from their (n, k) moments."""
    z = means / np.sqrt(variances)
    folded = np.sqrt(2 * variances / np.pi) * np.exp(-(z**2) / 2) + means * (2 * ndtr(z) - 1)
    return folded.mean(axis=0)
