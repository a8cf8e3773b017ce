"""Probabilities and quantiles of a mixture of normals.

Given one posterior draw, the Kalman filter makes a state or a forecast normal. Over n draws it is
therefore an equal mixture of n normals. These functions take k such mixtures at once, as (n, k)
means and variances.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

_TOLERANCE = 1e-8


def mixture_cdf(means: np.ndarray, variances: np.ndarray, level: np.ndarray | float) -> np.ndarray:
    """Return the (k,) probabilities that each mixture is at most `level`."""
    return ndtr((level - means) / np.sqrt(variances)).mean(axis=0)


def mixture_quantiles(
    means: np.ndarray, variances: np.ndarray, probabilities: Sequence[float]
) -> np.ndarray:
    """Return the (len(probabilities), k) quantiles. A mixture that holds a NaN gives NaNs."""
    from scipy.optimize.elementwise import find_root  # slow to import

    variances = variances + 1e-200  # a point mass would give 0/0 at its own level

    def excess(levels: np.ndarray, columns: np.ndarray, score: np.ndarray) -> np.ndarray:
        """Compare normal scores, which unlike probabilities are nearly linear in the level."""
        below = mixture_cdf(means[:, columns], variances[:, columns], levels)
        return np.clip(ndtri(below), -40, 40) - score

    columns = np.arange(means.shape[1])
    tolerances = {"xatol": _TOLERANCE / 1000}
    quantiles = []
    for score in ndtri(probabilities):
        # The mixture's quantile lies between the least and the greatest of its components'.
        of_components = means + score * np.sqrt(variances)
        bracket = of_components.min(axis=0) - _TOLERANCE, of_components.max(axis=0) + _TOLERANCE
        quantiles.append(find_root(excess, bracket, args=(columns, score), tolerances=tolerances).x)
    return np.array(quantiles)
