"""The posterior of UCSV-SW's parameters and log variances together, by Hamiltonian steps.

The Kalman filter integrates the trend out. The paths are sampled as the shocks of the importance
density, in which their posterior is close to standard normal at any parameters and in any units.
That density only sets the coordinates: a poor one slows the chains, and cannot bias them.

A position is (ln σ_η, ln σ_ε, atanh ρ), and then the (T, 2) shocks by rows.
"""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.inference.hamiltonian import Hamiltonian
from slowtrend.inference.sampler import POSITION, draw
from slowtrend.models.ucsv import scalar_filter, score_density, smoother
from slowtrend.models.ucsv.smoother import PERMANENT, TRANSITORY, Dynamics
from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.lanes import DOUBLES
from slowtrend.numerics.streams import new_generator, new_stream

# Each σ is gamma with shape 2 and this scale, which is also its mode: the value that Stock and
# Watson fix. (1 + ρ)/2 is Beta(2, 2).
PRIOR_SCALE = 0.2
SIZE = 3
SIGMA_ETA, SIGMA_EPS, RHO = range(SIZE)
_NONE = -1

_STEP = 1e-6  # of the difference quotient through the smoother, which is exact to rounding
_DURATION = 3.5
_BURN_IN = 250
_PILOTS, _PILOT_BURN_IN, _PILOT_DRAWS = 2, 80, 120


class Target(NamedTuple):
    """What `log_posterior` needs of a `Univariate` model, and the sites that set the coordinates."""

    y: np.ndarray
    first_state: np.ndarray
    centres: np.ndarray
    start_deviation: float
    least_noise: float
    sites: np.ndarray


def target_of(model: Univariate, sites: np.ndarray) -> Target:
    start = model.first_state(model.start), model.centres, model.start_deviation
    return Target(model.y.ravel(), *start, model.least_noise, sites)


def parameters_of(positions: np.ndarray) -> np.ndarray:
    """Return (..., 3) σ_η, σ_ε and ρ at some positions."""
    return np.concatenate([np.exp(positions[..., :RHO]), np.tanh(positions[..., RHO:SIZE])], -1)


@compiled
def _path(position: np.ndarray, target: Target, moved: int) -> tuple[np.ndarray, np.ndarray, float]:
    """Turn a position into a path of the log variances.

    Args:
        moved: the parameter to raise by `_STEP`, for a difference quotient; or `_NONE`.

    Returns:
        The path, as four equal draws because the filter takes no fewer; and the steps and the
        log L_g of the importance density, as `smoother.tilt` gives them.
    """
    parameters = position[:SIZE].copy()
    if moved != _NONE:
        parameters[moved] += _STEP
    scale, shocks = np.empty((1, 2)), np.empty((target.y.size, 1, 2, DOUBLES))
    for member in (SIGMA_ETA, SIGMA_EPS):
        scale[0, member] = math.exp(parameters[member])
    rho = np.full(1, math.tanh(parameters[RHO]))
    deviation = np.full((1, 2), target.start_deviation)
    prior = Dynamics(np.zeros((1, 2)), np.ones((1, 2)), scale, rho, target.centres, deviation)
    steps, log_mass = smoother.tilt(prior, target.sites)
    flat = shocks.reshape(-1)
    for at in range(flat.size):
        flat[at] = position[SIZE + at // DOUBLES]
    return smoother.paths(steps, shocks), steps, log_mass[0]


@compiled
def log_posterior(position: np.ndarray, target: Target, gradient: np.ndarray) -> float:
    """Return the log density at a position, up to a constant, and fill in its `gradient`."""
    h, steps, log_mass = _path(position, target, _NONE)
    variances = smoother.exponential(h)
    for t in range(target.y.size):
        for lane in range(DOUBLES):
            variances[t, 0, TRANSITORY, lane] += target.least_noise
    logs, slopes, _, _ = scalar_filter.run(target.y, variances, 0.0, 0.0, target.first_state, True)
    for t in range(target.y.size):
        slopes[t, 0, TRANSITORY, 0] *= 1 - target.least_noise / variances[t, 0, TRANSITORY, 0]
    smoother.remove_sites(target.sites, h, logs, slopes)
    value = logs[0] + log_mass

    for parameter in range(SIZE):
        shifted, _, change = _path(position, target, parameter)
        change -= log_mass
        for t in range(target.y.size):
            for member in (PERMANENT, TRANSITORY):
                change += slopes[t, 0, member, 0] * (shifted[t, 0, member, 0] - h[t, 0, member, 0])
        gradient[parameter] = change / _STEP

    smoother.pull_back(steps, slopes)
    pulled = slopes.reshape(-1)
    for at in range(SIZE, position.size):
        value -= 0.5 * position[at] ** 2
        gradient[at] = pulled[(at - SIZE) * DOUBLES] - position[at]

    # The priors, with the Jacobians of the logarithm and of atanh.
    for member in (SIGMA_ETA, SIGMA_EPS):
        ratio = math.exp(position[member]) / PRIOR_SCALE
        value += 2 * position[member] - ratio
        gradient[member] += 2 - ratio
    rho = math.tanh(position[RHO])
    gradient[RHO] -= 4 * rho
    return value + 2 * math.log(1 - rho * rho)


def paths_of(positions: np.ndarray, target: Target) -> np.ndarray:
    """Return the (T, 1, 2, n) log variances at n positions."""
    each = [_path(np.ascontiguousarray(row), target, _NONE)[0][..., 0] for row in positions]
    return np.stack(each, axis=-1)


def fitted_target(model: Univariate, seed: int) -> Target:
    """Fit the sites to pilot chains, so that the coordinates suit the data's own level and swings."""
    stream = new_stream(seed, "ucsv", "pilot")
    target = target_of(model, score_density.fit(model, model.start, stream))
    for pilot in range(_PILOTS):
        sampler = _sampler(target, _PILOT_BURN_IN, seed, "pilot", pilot)
        h = paths_of(draw(sampler, _PILOT_BURN_IN + _PILOT_DRAWS)[:, POSITION], target)
        sites = score_density.regress(score_density.statistics(model, model.start, h))
        if np.isfinite(sites).all():
            target = target._replace(sites=sites)
    return target


def _sampler(target: Target, burn_in: int, seed: int, *labels: object) -> Hamiltonian:
    """Start a chain with parameters drawn from their prior."""
    generator, shocks = new_generator(seed, "ucsv", *labels, "start"), 2 * target.y.size
    scales, rho = generator.gamma(2, PRIOR_SCALE, 2), 2 * generator.beta(2, 2) - 1
    start = np.r_[np.log(scales), np.arctanh(rho), 0.5 * generator.standard_normal(shocks)]
    spreads, stream = np.r_[np.full(SIZE, 0.3), np.ones(shocks)], new_stream(seed, "ucsv", *labels)
    return Hamiltonian(log_posterior, target, start, spreads, stream, burn_in, _DURATION)


def new_samplers(target: Target, chains: int, seed: int) -> list[Hamiltonian]:
    return [_sampler(target, _BURN_IN, seed, "chain", chain) for chain in range(chains)]
