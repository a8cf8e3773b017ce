"""What the Hamiltonian chains say about a model: its parameters, and its marginal data density."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import gammaincinv

from slowtrend.inference.sampler import ACCEPTED, LOG_DENSITY, POSITION
from slowtrend.numerics.streams import new_generator
from slowtrend.posterior.marginal import Gaussian, Marginal, bridge
from slowtrend.posterior.monte_carlo import log_mean
from slowtrend.posterior.thinning import spaced
from slowtrend.studies.dsge.particle_filter.summary import COVERAGE, bic, describe_chains
from slowtrend.studies.dsge.records import Summary
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.scaled.likelihood import log_likelihood
from slowtrend.studies.dsge.scaled.roots import root_report
from slowtrend.studies.dsge.setting_types import PosteriorDraws

LARGEST_ERROR = 1.0  # log points, beyond which an estimate of a density is withheld
_FOLDS = 8
_DRAWS_A_DIMENSION = 5  # the fewest to which a normal is fitted
_LIKELIHOOD_DRAWS = 2000
_WITHHELD = Marginal(math.nan, math.nan)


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
    estimates = dict.fromkeys(("log_mdd.bridge", "log_mdd.geweke", "log_likelihood"), _WITHHELD)
    if summary["chains"]["converged"]:
        heights, medians = rows[:, LOG_DENSITY], np.median(positions, axis=0)
        apart = new_generator(seed, "dsge", density.posterior.model.name, "likelihood")
        estimates = {
            "log_mdd.bridge": marginal_density(density, positions, heights, generator),
            "log_mdd.geweke": harmonic_mean(positions, heights),
            "log_likelihood": log_likelihood(density, medians, _LIKELIHOOD_DRAWS, apart),
        }
    evidence: dict[str, float] = {"parameters": len(names)}
    for name, estimate in estimates.items():
        sound = estimate.error <= LARGEST_ERROR
        evidence[name], evidence[f"{name}.error"] = estimate if sound else _WITHHELD
    evidence["bic"] = bic(density.posterior, evidence["log_likelihood"])
    summary["evidence"] = evidence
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
    if _too_few(positions, heights):
        return _WITHHELD
    estimates = []
    for fold, normal in _folds(positions):
        estimates.append(bridge(positions[fold], heights[fold], density, normal, generator))
    values, errors = np.array(estimates).T
    error = max(values.std(ddof=1), np.sqrt(np.mean(errors**2))) / math.sqrt(_FOLDS)
    return Marginal(float(values.mean()), float(error))


def harmonic_mean(positions: np.ndarray, heights: np.ndarray) -> Marginal:
    """Geweke's modified harmonic mean, which the authors use, from the draws of `marginal_density`.

    Each stretch is weighed by a normal fitted to the others. With hundreds of unknowns, one fitted
    to the same draws, as in `marginal.geweke`, puts the estimate far too low.
    """
    if _too_few(positions, heights):
        return _WITHHELD
    radius = 2 * gammaincinv(positions.shape[1] / 2, COVERAGE)
    ratios = []
    for fold, normal in _folds(positions):
        weights = normal.log_density(positions[fold]) - math.log(COVERAGE)
        inside = normal.distances(positions[fold]) <= radius
        if not inside.any():
            return _WITHHELD
        ratios.append(np.where(inside, weights - heights[fold], -np.inf))
    reciprocal, error = log_mean(np.concatenate(ratios))
    # That error cannot pass one, even if a single draw has all the weight. The stretches' scatter can.
    scatter = np.std([log_mean(each)[0] for each in ratios], ddof=1) / math.sqrt(_FOLDS)
    return Marginal(-reciprocal, max(error, float(scatter)))


def _too_few(positions: np.ndarray, heights: np.ndarray) -> bool:
    return len(np.unique(heights)) < _DRAWS_A_DIMENSION * positions.shape[1] + _FOLDS * 25


def _folds(positions: np.ndarray) -> Iterator[tuple[np.ndarray, Gaussian]]:
    """Yield the rows of each stretch of the draws, with a normal fitted to all the other rows."""
    for fold in np.array_split(np.arange(len(positions)), _FOLDS):
        yield fold, Gaussian(np.delete(positions, fold, axis=0))
