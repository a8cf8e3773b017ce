"""What the Hamiltonian chains say about a model: its parameters, and its marginal data density."""

import math

import numpy as np

from slowtrend.inference.sampler import ACCEPTED, LOG_DENSITY, POSITION
from slowtrend.numerics.streams import new_generator
from slowtrend.posterior.marginal import Gaussian, Marginal, bridge
from slowtrend.posterior.thinning import spaced
from slowtrend.studies.dsge.particle_filter.summary import describe_chains
from slowtrend.studies.dsge.records import Summary
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.scaled.roots import root_report
from slowtrend.studies.dsge.setting_types import PosteriorDraws

LARGEST_ERROR = 1.0  # log points, beyond which a marginal data density is withheld
_FOLDS = 8
_DRAWS_A_DIMENSION = 5  # the fewest to which a normal is fitted


def summarise_scaled(
    density: Density, chains: np.ndarray, divergences: int, sizes: PosteriorDraws, seed: int
) -> Summary:
    """`chains` is (chains, draws, columns + 2), as stored: parameters are in their own units."""
    names = density.posterior.names
    generator = new_generator(seed, "dsge", density.posterior.model.name, "summary")
    summary = describe_chains(chains[..., : len(names)], chains[..., ACCEPTED], names)
    summary["chains"]["divergences"] = divergences
    rows = spaced(chains, sizes["evidence"])
    positions = density.unconstrain(rows[:, POSITION])
    value, error = marginal_density(density, positions, rows[:, LOG_DENSITY], generator)
    sound = summary["chains"]["converged"] and error <= LARGEST_ERROR
    summary["evidence"] = {
        "parameters": len(names),
        "log_mdd.bridge": value if sound else math.nan,
        "log_mdd.bridge.error": error if sound else math.nan,
    }
    fits = [density.fit(position) for position in spaced(positions, sizes["roots"])]
    summary["roots"] = root_report(fits, generator)
    return summary


def marginal_density(
    density: Density, positions: np.ndarray, heights: np.ndarray, generator: np.random.Generator
) -> Marginal:
    """Bridge sampling over all the unknowns, from (n, d) draws in chain order and their log densities.

    Each of eight stretches is bridged to a normal fitted to the other seven. The error is the larger
    of that from their own errors and that from their scatter. Too few draws give NaN.
    """
    if len(np.unique(heights)) < _DRAWS_A_DIMENSION * positions.shape[1] + _FOLDS * 25:
        return Marginal(math.nan, math.nan)
    estimates = []
    for fold in np.array_split(np.arange(len(positions)), _FOLDS):
        normal = Gaussian(np.delete(positions, fold, axis=0))
        estimates.append(bridge(positions[fold], heights[fold], density, normal, generator))
    values, errors = np.array(estimates).T
    error = max(values.std(ddof=1), np.sqrt(np.mean(errors**2))) / math.sqrt(_FOLDS)
    return Marginal(float(values.mean()), float(error))
