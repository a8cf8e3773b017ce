"""The scaled form's likelihood at one parameter value, which the BIC needs (section 6.8).

The chains draw the first state and the drift's innovations along with the parameters. Here they
are integrated out, by importance sampling from the normal that fits their density at its peak.
"""

import math

import numpy as np

from slowtrend.posterior.marginal import Gaussian, Marginal, mean_curvature
from slowtrend.posterior.monte_carlo import log_mean
from slowtrend.studies.dsge.scaled.density import Density

_ROUNDS, _STEPS = 3, 5  # of Newton's method. The curvature is taken afresh in each round
_STEP_LENGTHS = (1.0, 0.5, 0.2, 0.05, 0.0)


def log_likelihood(
    density: Density, position: np.ndarray, draws: int, generator: np.random.Generator
) -> Marginal:
    """Estimate the log likelihood at the parameters of `position`, with its Monte Carlo error.

    The search for the peak starts from the rest of `position`. The result is NaN if the density is
    zero there.
    """
    parameters, latent = np.split(position, [len(density.posterior.names)])

    def height(point: np.ndarray) -> float:
        return density(np.concatenate([parameters, point]))

    def gradient(point: np.ndarray) -> np.ndarray:
        slopes = np.zeros(position.size)
        density(np.concatenate([parameters, point]), slopes)
        return slopes[parameters.size :]

    if not math.isfinite(height(latent)):
        return Marginal(math.nan, math.nan)
    for _ in range(_ROUNDS):
        precision = mean_curvature(gradient, latent[None])
        for _ in range(_STEPS):
            step = np.linalg.solve(precision, gradient(latent))
            latent = max((latent + length * step for length in _STEP_LENGTHS), key=height)
    normal = Gaussian(latent[None], precision)
    points = normal.colour(generator.standard_normal((draws, latent.size)))
    value, error = log_mean(np.array(list(map(height, points))) - normal.log_density(points))
    return Marginal(value - density.posterior.log_prior(parameters), error)
