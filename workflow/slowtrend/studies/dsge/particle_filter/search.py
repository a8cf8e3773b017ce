"""Finding the posterior: a normal approximation that starts the chains and shapes their steps.

It takes the place of the paper's grid and hand tuning, and uses no published estimate.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from slowtrend.inference.progress import Progress
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.studies.dsge.particle_filter.posterior import Posterior
from slowtrend.studies.dsge.solve.perturbation import Unsolvable
from slowtrend.studies.dsge.solve.state_space import StateSpace

_NUDGE = 1e-6
_PRIOR_CURVATURE = 1.0  # keeps the first spread within that of the prior
_HELD_SPREAD = 0.3
_STEP_SHARES = (0.1, 0.4, 1.0, 2.0)
_LONGEST_STEP = 6.0  # in standard deviations
_RESCALING_RATE = 0.7
_NOISE = 2.0  # a step that looks worse by less than this is still taken


class Normal(NamedTuple):
    """On the real line. `root` is a square root of the covariance."""

    centre: np.ndarray
    root: np.ndarray


def find_posterior(
    posterior: Posterior, start: Normal, *, particles: int, rounds: int, seed: int
) -> Normal:
    """Refine `start`, such as a `linear_approximation`, with the particle filter."""
    label = f"dsge {posterior.model.name} search"
    stream = new_stream(seed, label)

    def density_near(centre: np.ndarray) -> Callable[[np.ndarray], float]:
        effort = posterior.effort(particles, centre)
        return lambda position: posterior.log_density(position, effort, stream)

    return refine(density_near, start, rounds, new_generator(seed, label, "axes"), label)


def restricted(normal: Normal, names: Sequence[str], kept: Sequence[str]) -> Normal:
    """The marginal law of some of the parameters: a start for a smaller model."""
    rows = [names.index(name) for name in kept]
    return Normal(normal.centre[rows], np.linalg.cholesky(normal.root[rows] @ normal.root[rows].T))


def linear_log_densities(system: StateSpace, data: np.ndarray) -> np.ndarray:
    """(T,) by Kalman's filter on the linear terms alone, with constant volatility."""
    n, k = len(system.states), len(system.observables)
    linear = np.vstack([system.transition.linear, system.measurement.linear])
    kalman = KalmanFilter(k, n + k, len(system.shocks), tolerance=0)
    kalman.bind(np.array(data, order="C"))
    kalman["transition"] = np.hstack([linear[:, :n], np.zeros((n + k, k))])
    kalman["selection"], kalman["state_cov"] = linear[:, n:], np.eye(len(system.shocks))
    kalman["design"], kalman["obs_intercept"] = np.eye(n + k)[n:], system.steady
    kalman.initialize_stationary()
    return kalman.loglikeobs()


def linear_approximation(
    posterior: Posterior, start: Mapping[str, float], held: Mapping[str, float], iterations: int
) -> Normal:
    """Around the linear model's posterior mode, found by scoring.

    Args:
        start: starting values. A parameter without one starts in the middle of its bounds.
        held: parameters that stay at these values, such as those of the volatilities.
    """
    middle = dict(zip(posterior.names, posterior.constrain(np.zeros(1)), strict=True))
    chosen = {**middle, **start, **held}
    centre = posterior.unconstrain(np.array([chosen[name] for name in middle]))
    free = np.array([name not in held for name in middle])
    posterior.system(centre).targets(posterior.data)  # a bad start or bad data is an error

    def terms(position: np.ndarray) -> np.ndarray:
        try:
            densities = linear_log_densities(posterior.system(position), posterior.data)
        except (Unsolvable, np.linalg.LinAlgError):
            return np.full(len(posterior.data), -np.inf)
        return densities + posterior.log_prior(position) / len(densities)

    precision, root = np.eye(free.sum()), _HELD_SPREAD * np.eye(centre.size)
    for _ in range(iterations):
        here = terms(centre)
        nudged = np.array([terms(centre + _NUDGE * unit) for unit in np.eye(centre.size)[free]])
        scores = np.nan_to_num(nudged - here, nan=0, neginf=0) / _NUDGE
        precision = scores @ scores.T + _PRIOR_CURVATURE * np.eye(len(scores))
        step = np.zeros(centre.size)
        step[free] = np.linalg.solve(precision, scores.sum(axis=1))
        step /= max(np.abs(step).max(), 1.0)
        trials = [centre + share * step for share in (0, 1 / 16, 1 / 4, 1 / 2, 1, 2, 4)]
        heights = np.nan_to_num([terms(trial).sum() for trial in trials], nan=-np.inf)
        centre = trials[heights.argmax()]
        if heights.max() < heights[0] + 0.02:
            break
    root[np.ix_(free, free)] = np.linalg.cholesky(np.linalg.inv(precision))
    return Normal(centre, root)


def refine(
    density_near: Callable[[np.ndarray], Callable[[np.ndarray], float]],
    normal: Normal,
    rounds: int,
    generator: np.random.Generator,
    label: str = "search",
) -> Normal:
    """Fit a normal to a noisy log density, after Glasmachers and Krause (2020).

    Each round probes both ways along random orthogonal axes, as far out as a typical draw lies.
    There the slope and the curvature stand well clear of the noise.

    Args:
        density_near: a position -> the log density, prepared for use around that position.
    """
    centre, root = normal
    size, centres, progress = centre.size, [], Progress(label, rounds)
    reach = np.sqrt(size)
    for done in range(1, rounds + 1):
        density = density_near(centre)
        axes = root @ np.linalg.qr(generator.standard_normal((size, size)))[0]
        here = np.median([density(centre) for _ in range(3)])
        forwards = [density(centre + reach * axis) for axis in axes.T]
        backwards = [density(centre - reach * axis) for axis in axes.T]
        sides = np.array([forwards, backwards])
        if not np.isfinite(here):
            here = sides.max()
            if not np.isfinite(here):
                raise Unsolvable(f"{label}: the likelihood is zero all around the starting point")
        above, below = np.maximum(sides - here, -4.0 * size)  # a cliff counts as a steep slope
        curvature = np.clip(-(above + below) / size, 0.3, None)
        step = (above - below) / (2 * reach) / np.maximum(curvature, 1.0)
        step *= _LONGEST_STEP / max(float(np.linalg.norm(step)), _LONGEST_STEP)
        trials = [centre + share * axes @ step for share in _STEP_SHARES]
        heights = np.array([density(trial) for trial in trials])
        if heights.max() > here - _NOISE:
            centre = trials[heights.argmax()]
        root = axes * curvature ** (-0.5 * _RESCALING_RATE)
        centres.append(centre)
        progress.update(done)
    return Normal(np.mean(centres[-max(rounds // 6, 1) :], axis=0), root) if rounds else normal
