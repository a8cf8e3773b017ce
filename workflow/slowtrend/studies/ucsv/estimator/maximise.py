"""Maximum simulated likelihood under common random numbers, and the observed information.

With the smoother's shocks and the sites held fixed, each log weight is a smooth function of the
parameters, and so is equation (8). This suits a few parameters; for dozens, see `stages`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from slowtrend.models.ucsv import importance, score_density, smoother
from slowtrend.models.ucsv.importance import Proposal
from slowtrend.models.ucsv.model import Model
from slowtrend.studies.ucsv.estimator import diagnostics
from slowtrend.studies.ucsv.estimator.annealing import Draws, anneal

_MOST_ROUNDS = 12
_MOST_ANNEALED_ROUNDS = 10
_POSTERIOR_PILOT = 200
_NEAR_BOUND = 0.005
_NEGLIGIBLE_GAIN = 0.02  # log points
_HESSIAN_STEP = 2e-3
_KEPT_SHARE = 0.5  # of the effective draws, below which a guarded climb is penalised
_PENALTY = 4.0  # log points, times the squared log of the shortfall

# Escalation aims far above the line for degenerate weights, so that fresh draws clear it too.
EVEN_SHARE = 1 / 3  # of the draws that must be effective
ESCALATED_DRAWS = (400, 1000)  # to find the maximum, and then to steady it
TEMPERATURE_LADDER = (8, 24, 72, 216, 648)
_PILOT_TEMPERATURES = 32

Refit = Callable[[np.ndarray, np.ndarray], np.ndarray]  # (theta, sites) -> better sites


class SimulatedLikelihood:
    """Equation (8) as a function of the parameters, on draws made at `origin`.

    An annealed draw keeps the factor by which annealing changed its weight at the origin, which
    leaves the mean weight unbiased at every parameter value.
    """

    def __init__(self, origin: Proposal, draws: Draws, temperatures: int = 0) -> None:
        self.draws, self.temperatures = draws.log_weights.size, temperatures
        self.origin, self.shocks, self.origin_log_weights = origin, draws.shocks, draws.log_weights
        with np.errstate(invalid="ignore"):
            self.offsets = np.nan_to_num(draws.log_weights - origin.weigh(self.shocks).log_weights)

    def __call__(self, theta: np.ndarray, floor: float = 0.0) -> tuple[float, np.ndarray]:
        """The value and the gradient, less a penalty if under `floor` draws are effective."""
        proposal = Proposal(self.origin.model, theta, self.origin.sites)
        log_weights, scores = proposal.scores(self.shocks)
        log_weights += self.offsets
        value = importance.log_likelihood(log_weights)
        if np.isinf(value):
            return value, np.zeros(theta.size)
        slopes = importance.likelihood_slopes(log_weights)
        effective = importance.effective_draws(log_weights)
        if effective < floor:
            shares, shortfall = importance.normalised(log_weights), np.log(floor / effective)
            value -= _PENALTY * shortfall**2
            slopes += 4 * _PENALTY * shortfall * shares * (1 - effective * shares)
        return value, scores @ slopes

    def climb(self, guarded: bool = False) -> tuple[np.ndarray, float]:
        """The maximum, and its height above the origin.

        Unless `guarded`, the search can follow one lucky draw to where it has all the weight, and
        the true likelihood is lower.
        """
        floor = _KEPT_SHARE * importance.effective_draws(self.origin_log_weights) if guarded else 0
        model, start, heights = self.origin.model, self.origin.theta, []
        # The optimiser's first step has unit length, which should be a modest one.
        unit = np.minimum((model.upper - model.lower) / 10, 0.5)

        def descent(x: np.ndarray) -> tuple[float, np.ndarray]:
            value, gradient = self(start + unit * x, floor)
            heights.append(value)
            return min(heights[0] - value, 1e10), -unit * gradient

        bounds = np.column_stack([model.lower - start, model.upper - start]) / unit[:, None]
        options = {"ftol": 1e-4, "gtol": 3e-3, "maxfun": 60 + 5 * start.size}
        found = minimize(descent, 0 * start, jac=True, bounds=bounds, options=options)
        return np.clip(start + unit * found.x, model.lower, model.upper), -float(found.fun)

    def information(self, theta: np.ndarray) -> np.ndarray:
        return negative_hessian(lambda point: self(point)[1], theta, central=True)

    def log_weights(self, theta: np.ndarray) -> np.ndarray:
        proposal = Proposal(self.origin.model, theta, self.origin.sites)
        return proposal.weigh(self.shocks).log_weights + self.offsets


class Maximum(NamedTuple):
    """The density at the estimate, the last function climbed, and what that last climb gained."""

    proposal: Proposal
    objective: SimulatedLikelihood
    gain: float

    @property
    def log_weights(self) -> np.ndarray:
        """Those that were climbed on, at the estimate."""
        return self.objective.log_weights(self.proposal.theta)


def negative_hessian(
    gradient: Callable[[np.ndarray], np.ndarray], theta: np.ndarray, central: bool
) -> np.ndarray:
    moves = _HESSIAN_STEP * np.eye(theta.size)
    ahead = np.array([gradient(theta + move) for move in moves])
    if central:
        behind = np.array([gradient(theta - move) for move in moves])
        hessian = (ahead - behind) / (2 * _HESSIAN_STEP)
    else:
        hessian = (ahead - gradient(theta)) / _HESSIAN_STEP
    return -(hessian + hessian.T) / 2


def even(log_weights: np.ndarray, share: float = EVEN_SHARE) -> bool:
    """Whether these weights need no escalation."""
    report = diagnostics.examine(log_weights)
    return report.effective >= share * report.draws and not report.degenerate


def climb(
    start: Proposal, refit: Refit, stream: np.ndarray, draws: int, guarded: bool = False
) -> Maximum:
    """Alternate between maximising equation (8) and refitting the density, on the same numbers.

    A `guarded` climb stops once its weights are degenerate: it is then for `polish` to go on.
    """
    proposal = start
    for _ in range(_MOST_ROUNDS):
        objective = SimulatedLikelihood(proposal, anneal(proposal, stream.copy(), draws, 0))
        theta, gain = objective.climb(guarded)
        proposal = Proposal(start.model, theta, refit(theta, proposal.sites))
        if gain < _NEGLIGIBLE_GAIN:
            break
        if guarded and diagnostics.examine(objective.log_weights(theta)).degenerate:
            break
    return Maximum(proposal, objective, gain)


def fitted_to_posterior(proposal: Proposal, stream: np.ndarray, temperatures: int) -> Proposal:
    """Sites fitted to annealed paths are wider, and cover the tail that annealing must reach."""
    model, theta = proposal.model, proposal.theta
    pilot = anneal(proposal, stream, _POSTERIOR_PILOT, temperatures).shocks
    products = score_density.statistics(model, theta, smoother.paths(proposal.steps, pilot))
    return Proposal(model, theta, score_density.regress(products))


def even_draws(
    proposal: Proposal, stream: np.ndarray, draws: int, temperatures: int
) -> tuple[Draws, int]:
    """Annealed draws and their temperatures: the fewest, from these up, that make them `even`."""
    for steps in (temperatures, *(rung for rung in TEMPERATURE_LADDER if rung > temperatures)):
        annealed = anneal(proposal, stream, draws, steps)
        if even(annealed.log_weights):
            break
    return annealed, steps


def polish(start: Proposal, stream: np.ndarray, draws: int, temperatures: int) -> Maximum:
    """Climb on annealed draws from near the maximum, with more temperatures where they need it."""
    model, proposal = start.model, start
    for _ in range(_MOST_ANNEALED_ROUNDS):
        proposal = fitted_to_posterior(proposal, stream, min(temperatures, _PILOT_TEMPERATURES))
        annealed, temperatures = even_draws(proposal, stream, draws, temperatures)
        objective = SimulatedLikelihood(proposal, annealed, temperatures)
        theta, gain = objective.climb(guarded=True)
        proposal = Proposal(model, theta, proposal.sites)
        # Each round renews the noise, so less can be asked than on common random numbers.
        if gain < 5 * _NEGLIGIBLE_GAIN and even(
            objective.log_weights(theta), EVEN_SHARE * _KEPT_SHARE
        ):
            break
    return Maximum(proposal, objective, gain)


def standard_errors(model: Model, theta: np.ndarray, information: np.ndarray) -> np.ndarray:
    """From the inverse information. NaN at a bound, and where the likelihood shows no curvature.

    Such parameters are held fixed in the others' errors.
    """
    free = curved(model, theta, information)
    errors = np.full(theta.size, np.nan)
    errors[free] = np.sqrt(np.diag(np.linalg.inv(information[np.ix_(free, free)])))
    return errors


def curved(model: Model, theta: np.ndarray, information: np.ndarray) -> np.ndarray:
    """Positions of interior parameters on which `information` is positive definite."""
    interior = (theta > model.lower + _NEAR_BOUND) & (theta < model.upper - _NEAR_BOUND)
    free = np.flatnonzero(interior & np.isfinite(np.diag(information)))
    while free.size:
        values, vectors = np.linalg.eigh(information[np.ix_(free, free)])
        if values[0] > 0:
            break
        free = np.delete(free, np.abs(vectors[:, 0]).argmax())
    return free
