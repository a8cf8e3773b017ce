"""Estimators of the log marginal data density, each with its Monte Carlo standard error.

All work on the real line, with a log density that includes the prior's constant and Jacobian.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from slowtrend.posterior.monte_carlo import log_mean

_TAIL_DEGREES = 8


class Marginal(NamedTuple):
    value: float
    error: float


class Gaussian:
    """A multivariate normal with the mean of (n, d) `draws`, and their precision or a given one."""

    def __init__(self, draws: np.ndarray, precision: np.ndarray | None = None) -> None:
        self.mean = draws.mean(axis=0)
        if precision is None:
            precision = np.linalg.inv(np.atleast_2d(np.cov(draws.T)))
        self._root = np.linalg.cholesky(precision)
        self.log_root_precision = float(np.log(np.diag(self._root)).sum())

    def distances(self, points: np.ndarray) -> np.ndarray:
        """Return the squared Mahalanobis distances of (n, d) points from the mean."""
        return np.square((points - self.mean) @ self._root).sum(axis=1)

    def log_density(self, points: np.ndarray) -> np.ndarray:
        constant = self.log_root_precision - 0.5 * self.mean.size * math.log(math.tau)
        return constant - 0.5 * self.distances(points)

    def colour(self, noise: np.ndarray) -> np.ndarray:
        """Turn (n, d) standard normal draws into draws from this normal."""
        return self.mean + np.linalg.solve(self._root.T, noise.T).T


def geweke(draws: np.ndarray, log_densities: np.ndarray, coverage: float) -> Marginal:
    """The modified harmonic mean, equation (A.2.2), with |Ω|^(−1/2) where the appendix has +1/2.

    It holds for a particle chain too, given the very estimates that the chain carried.

    Args:
        draws: (n, d) in chain order.
        coverage: the probability that the weighting normal keeps after truncation.
    """
    normal = Gaussian(draws)
    inside = normal.distances(draws) <= 2 * gammaincinv(draws.shape[1] / 2, coverage)
    ratios = normal.log_density(draws) - math.log(coverage) - log_densities
    reciprocal, error = log_mean(np.where(inside, ratios, -np.inf))
    return Marginal(-reciprocal, error)


def importance(
    draws: np.ndarray,
    log_density: Callable[[np.ndarray], float],
    count: int,
    generator: np.random.Generator,
) -> Marginal:
    """Importance sampling from a Student t fitted to `draws`, which play no other part.

    `log_density` may be the log of an unbiased estimate.
    """
    normal, size, nu = Gaussian(draws), draws.shape[1], _TAIL_DEGREES
    stretch = np.sqrt(nu / generator.chisquare(nu, (count, 1)))
    points = normal.colour(stretch * generator.standard_normal((count, size)))
    constant = (
        math.lgamma((nu + size) / 2) - math.lgamma(nu / 2) - size / 2 * math.log(nu * math.pi)
    )
    kernel = -(nu + size) / 2 * np.log1p(normal.distances(points) / nu)
    log_proposal = constant + normal.log_root_precision + kernel
    return Marginal(*log_mean(_evaluate(log_density, points) - log_proposal))


def bridge(
    draws: np.ndarray,
    log_densities: np.ndarray,
    log_density: Callable[[np.ndarray], float],
    normal: Gaussian,
    generator: np.random.Generator,
) -> Marginal:
    """Meng and Wong's (1996) optimal bridge between `normal` and an exactly known density.

    `normal` must not have been fitted to `draws`, or the estimate is biased downward.
    """
    points = normal.colour(generator.standard_normal(draws.shape))
    at_draws = log_densities - normal.log_density(draws)
    at_points = _evaluate(log_density, points) - normal.log_density(points)
    value = float(np.median(at_draws))
    for _ in range(500):
        above, above_error = log_mean(at_points - np.logaddexp(at_points, value))
        below, below_error = log_mean(-np.logaddexp(at_draws, value))
        # Half steps, because whole ones swing back and forth when the two barely overlap.
        change = 0.5 * (above - below - value)
        value += change
        if abs(change) < 1e-9:
            break
    return Marginal(value, math.hypot(above_error, below_error))


def mean_curvature(gradient: Callable[[np.ndarray], np.ndarray], draws: np.ndarray) -> np.ndarray:
    """Minus the Hessian of a log density, averaged over (n, d) draws and made positive definite.

    In hundreds of dimensions this is a far better precision matrix than an inverse covariance.
    """
    nudge, total = 1e-5, np.zeros((draws.shape[1],) * 2)
    for point in draws:
        nudged = point + nudge * np.eye(point.size)
        total += gradient(point) - np.array([gradient(row) for row in nudged])
    values, vectors = np.linalg.eigh((total + total.T) / (2 * nudge * len(draws)))
    return vectors * np.maximum(np.abs(values), 1e-2) @ vectors.T


def _evaluate(log_density: Callable[[np.ndarray], float], points: np.ndarray) -> np.ndarray:
    values = np.array([log_density(point) for point in np.ascontiguousarray(points)])
    return np.where(np.isnan(values), -np.inf, values)
