"""Posterior draws, and what each of them implies about one date."""

from typing import NamedTuple

import numpy as np

from slowtrend.models.interface import Mixture
from slowtrend.posterior.thinning import spaced_indices


class Draws(NamedTuple):
    """n draws of everything but the linear states, over T periods, for G volatilities.

    Attributes:
        theta: (n, d).
        log_variances: (n, T, G) each less its value in the first period.
        log_tails: (n, T, G) the log of the factor on a variance that makes its shock Student's t.
            It is zero for a normal shock.
    """

    theta: np.ndarray
    log_variances: np.ndarray
    log_tails: np.ndarray

    def spaced(self, most: int) -> "Draws":
        """At most `most` of the draws, evenly spaced."""
        rows = spaced_indices(len(self.theta), most)
        return Draws(*(part[rows] for part in self))

    def multipliers(self) -> np.ndarray:
        """(n, T, G) each shock's variance over the one in θ, as the Kalman filter takes them."""
        return np.exp(self.log_variances + self.log_tails)


class Origin(NamedTuple):
    """All that a forecast needs of a date, for each of n draws.

    Attributes:
        means, covariances: (n, S) and (n, S, S), of the states.
        log_variances: (n, G), as in `Draws`.
    """

    theta: np.ndarray
    means: np.ndarray
    covariances: np.ndarray
    log_variances: np.ndarray

    def repeated(self, times: int) -> "Origin":
        """Each draw that many times, so that each can be given several futures."""
        return Origin(*(np.repeat(part, times, axis=0) for part in self))

    def project(self, loadings: np.ndarray) -> Mixture:
        """The distribution of k weighted sums of the states, with (k, S) or (n, k, S) `loadings`."""
        means = (loadings * self.means[:, None]).sum(axis=2)
        variances = (loadings @ self.covariances * loadings).sum(axis=2)
        return Mixture(means, np.maximum(variances, 0.0))
