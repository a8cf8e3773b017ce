"""The scaled form's likelihood at one parameter value, which the BIC needs (section 6.8).

The chains draw the first state and the drift's innovations along with the parameters. Here they
are integrated out, by importance sampling from a normal. Their density is skewed, and the normal at
its peak gives an estimate about a log point too low. So the normal is then moved and reshaped until,
on average over its own draws, the density has no slope and has the normal's curvature.
"""

import math

import numpy as np

from slowtrend.posterior.marginal import Gaussian, Marginal, mean_curvature
from slowtrend.posterior.monte_carlo import log_mean
from slowtrend.studies.dsge.scaled.density import Density

_ROUNDS, _STEPS = 2, 5  # of each of the two fits, and of Newton's method within a round
_CURVATURE_PAIRS, _SLOPE_PAIRS = 2, 200  # of opposite draws, over which each is averaged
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
        solved = math.isfinite(density(np.concatenate([parameters, point]), slopes))
        return slopes[parameters.size :] if solved else np.zeros(point.size)

    def pairs(centre: np.ndarray, precision: np.ndarray, count: int) -> np.ndarray:
        noise = generator.standard_normal((count, centre.size))
        return Gaussian(centre[None], precision).colour(np.vstack([noise, -noise]))

    if not math.isfinite(height(latent)):
        return Marginal(math.nan, math.nan)
    for _ in range(_ROUNDS):
        precision = mean_curvature(gradient, latent[None])
        for _ in range(_STEPS):
            step = np.linalg.solve(precision, gradient(latent))
            latent = max((latent + length * step for length in _STEP_LENGTHS), key=height)
    for _ in range(_ROUNDS):
        precision = mean_curvature(gradient, pairs(latent, precision, _CURVATURE_PAIRS))
        slopes = [gradient(point) for point in pairs(latent, precision, _SLOPE_PAIRS)]
        latent = latent + np.linalg.solve(precision, np.mean(slopes, axis=0))
    normal = Gaussian(latent[None], precision)
    points = normal.colour(generator.standard_normal((draws, latent.size)))
    value, error = log_mean(np.array(list(map(height, points))) - normal.log_density(points))
    return Marginal(value - density.posterior.log_prior(parameters), error)
