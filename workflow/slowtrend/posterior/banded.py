"""A normal approximation to a posterior over long paths, in time proportional to their length.

A path's coordinates hardly bear on those many periods away, so the precision matrix is close to a
band, bordered by the few parameters that bear on every period. Coordinates that are further apart
than the band is wide can be nudged together, so the number of gradients does not grow.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import spsolve_triangular

from slowtrend.posterior.marginal import Gaussian

REACH = 100  # periods, beyond which two coordinates are taken not to bear on each other
_NUDGE = 1e-5
_LEAST_CURVATURE = 1e-2


class BandedGaussian(Gaussian):
    """The mean of (n, d) `draws`, with minus the log density's Hessian as the precision.

    Args:
        points: (m, d) over which that Hessian is averaged.
        parameters: how many coordinates come before the paths.
        paths: how many paths of equal length follow, one after another.
    """

    def __init__(
        self,
        draws: np.ndarray,
        gradient: Callable[[np.ndarray], np.ndarray],
        points: np.ndarray,
        parameters: int,
        paths: int,
    ) -> None:
        self.mean = draws.mean(axis=0)
        by_date = np.arange(parameters, self.mean.size).reshape(paths, -1).T.ravel()
        self._order = np.append(by_date, np.arange(parameters))

        def curvature_along(moved: np.ndarray) -> np.ndarray:
            """The sum of the precision's rows for the `moved` coordinates."""
            step = np.zeros(self.mean.size)
            step[moved] = _NUDGE
            nudged = np.mean([gradient(point + step) for point in points], axis=0)
            return (slope - nudged)[self._order] / _NUDGE

        slope = np.mean([gradient(point) for point in points], axis=0)
        spacing = 2 * REACH * paths + 1
        combs = np.array([curvature_along(by_date[first::spacing]) for first in range(spacing)])
        border = np.array([curvature_along(np.array([each])) for each in range(parameters)])
        band = _band_root(_band(combs[:, :-parameters]))
        lags = np.arange(len(band))
        of_paths = sparse.dia_array((band, -lags), shape=(by_date.size,) * 2).tocsr()

        across = spsolve_triangular(of_paths, border[:, :-parameters].T).T
        corner = border[:, -parameters:]
        values, vectors = np.linalg.eigh((corner + corner.T) / 2 - across @ across.T)
        rest = vectors * np.maximum(np.abs(values), _LEAST_CURVATURE) @ vectors.T
        blocks = [[of_paths, None], [across, np.linalg.cholesky(rest)]]
        self._upper = sparse.block_array(blocks).T.tocsr()  # the precision is U'U
        self.log_root_precision = float(np.log(self._upper.diagonal()).sum())

    def distances(self, points: np.ndarray) -> np.ndarray:
        return np.square(self._upper @ (points - self.mean).T[self._order]).sum(axis=0)

    def colour(self, noise: np.ndarray) -> np.ndarray:
        deviations = spsolve_triangular(self._upper, noise.T, lower=False)
        return self.mean + deviations[np.argsort(self._order)].T


def _band(combs: np.ndarray) -> np.ndarray:
    """A symmetric matrix's lower diagonals, from the (k, d) sums of every k-th of its rows."""
    spacing, size = combs.shape
    band = np.zeros((min(spacing // 2 + 1, size), size))
    for lag, diagonal in enumerate(band):
        near, far = np.arange(size - lag), np.arange(lag, size)
        diagonal[near] = (combs[near % spacing, far] + combs[far % spacing, near]) / 2
    return band


def _band_root(band: np.ndarray) -> np.ndarray:
    """The Cholesky factor's diagonals, once the matrix's own is raised enough for there to be one."""
    raised, ridge = band.copy(), _LEAST_CURVATURE
    while True:
        try:
            return linalg.cholesky_banded(raised, lower=True)
        except np.linalg.LinAlgError:
            raised[0], ridge = band[0] + ridge, 2 * ridge
