"""Importance weights and the simulated likelihood, equations (6) to (8)."""

from typing import NamedTuple

import numpy as np

from slowtrend.models.ucsv import smoother
from slowtrend.models.ucsv.model import Conditional, Model
from slowtrend.numerics.lanes import padded
from slowtrend.numerics.streams import normals

_STEP = 1e-6  # of the difference quotient through the smoother, which is exact to rounding


class Weighted(NamedTuple):
    """Paths with their log weights, L_g included, so that the mean weight is the likelihood.

    The gradient in `conditional` is that of the log weight with respect to the paths.
    """

    h: np.ndarray
    log_weights: np.ndarray
    conditional: Conditional


def draw_shocks(model: Model, stream: np.ndarray, draws: int, mirrored: bool = False) -> np.ndarray:
    """(T, pairs, 2, draws) standard normals, `draws` being rounded up to a multiple of eight."""
    shape = (model.periods, model.pairs, 2, padded(draws) // (2 if mirrored else 1))
    shocks = normals(stream, int(np.prod(shape))).astype(float).reshape(shape)
    return np.concatenate([shocks, -shocks], axis=-1) if mirrored else shocks


class Proposal:
    """The importance density that `sites` give at the parameters `theta`."""

    def __init__(self, model: Model, theta: np.ndarray, sites: np.ndarray) -> None:
        self.model, self.theta, self.sites = model, theta, sites
        self.steps, self.log_mass = smoother.tilt(model.dynamics(theta), sites)

    def weigh(self, shocks: np.ndarray, *, smooth: bool = False, score: bool = False) -> Weighted:
        """Weights from the exact Kalman likelihood of each whole path, equation (7)."""
        h = smoother.paths(self.steps, shocks)
        conditional = self.model.given(self.theta, h, smooth=smooth, score=score)
        log_weights = conditional.log_likelihood + self.log_mass.sum()
        smoother.remove_sites(self.sites, h, log_weights, conditional.gradient)
        log_weights[~np.isfinite(log_weights)] = -np.inf
        return Weighted(h, log_weights, conditional)

    def scores(self, shocks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Log weights (draws,) and their derivatives (parameters, draws), at fixed shocks."""
        h, log_weights, conditional = self.weigh(shocks, smooth=True, score=True)
        scores = conditional.score
        assert scores is not None
        # No parameter belongs to two pairs, so one difference serves a parameter of every pair.
        for slots in self.model.slots:
            used = slots >= 0
            theta = self.theta.copy()
            theta[slots[used]] += _STEP
            moved = Proposal(self.model, theta, self.sites)
            shift = smoother.paths(moved.steps, shocks)
            shift -= h
            change = np.einsum("tpsm,tpsm->pm", conditional.gradient, shift)
            scores[slots[used]] = (change + (moved.log_mass - self.log_mass)[:, None])[used] / _STEP
        scores[:, np.isinf(log_weights)] = 0.0
        return log_weights, scores


def normalised(log_weights: np.ndarray) -> np.ndarray:
    """Return the weights as shares that add up to one."""
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


def effective_draws(log_weights: np.ndarray) -> float:
    """Return the number of evenly weighted draws that these weights are worth."""
    shares = normalised(log_weights)
    return float(1 / (shares @ shares))


def log_likelihood(log_weights: np.ndarray) -> float:
    """Equation (8): the log of the mean weight, with the log-normal bias correction."""
    top, draws = log_weights.max(), log_weights.size
    if top == -np.inf:
        return -np.inf
    weights = np.exp(log_weights - top)
    mean = weights.mean()
    return float(top + np.log(mean) + weights.var(ddof=1) / (2 * draws * mean**2))


def likelihood_slopes(log_weights: np.ndarray) -> np.ndarray:
    """The derivative of `log_likelihood` with respect to each log weight."""
    shares, draws = normalised(log_weights), log_weights.size
    return shares + draws / (draws - 1) * shares * (shares - shares @ shares)


def monte_carlo_error(log_weights: np.ndarray) -> float:
    """The standard error of `log_likelihood`. It is too small when the weights are degenerate."""
    return float(normalised(log_weights).std(ddof=1) * np.sqrt(log_weights.size))
