"""The second-order solution with its gradient in every parameter, for about one more solution.

Each step of `perturbation.expand` is retraced in reverse. A name `d_x` holds the derivative of
some scalar in x, and has the shape of x.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from slowtrend.studies.dsge.solve.derivatives import derivatives
from slowtrend.studies.dsge.solve.model import Model
from slowtrend.studies.dsge.solve.perturbation import (
    Solution,
    SteadyState,
    Workings,
    discounted_sum,
    expand,
    mix,
    power_sum,
    steady_state,
)
from slowtrend.studies.dsge.solve.tape import Tape

# Added to the first state's variances, as a share of the largest. Some combinations of states
# never move, and a square root has no derivative at zero.
_JITTER = 1e-13


class Rule(NamedTuple):
    """constant + linear w + ½ w' curvature w: the n next states, and then the k observables.

    w stacks the states, the k scaled shocks e = ε exp(h), and the f innovations that have no
    stochastic volatility. Shapes are (n + k,), (n + k, w) and (n + k, w, w).
    """

    constant: np.ndarray
    linear: np.ndarray
    curvature: np.ndarray


@cache
def without_volatility(model: Model) -> Model:
    """The same model with e for ε exp(h). Its shocks keep the order of `model.ordered_shocks`."""
    return replace(model, shocks=[replace(s, volatility=None) for s in model.ordered_shocks])


class Solver:
    """Solves a model `without_volatility`. Only the last solution can be differentiated."""

    def __init__(self, model: Model) -> None:
        self.model = without_volatility(model)
        system, names = derivatives(self.model), self.model.names
        self._tape = Tape(system.source, "system", [len(self.model.parameters), len(names)])
        self._system = system.through(self._tape)
        self._observed = np.array([names.index(name) for name in model.observables], int)
        self._rows = np.concatenate([system.states, self._observed])
        self._scatter = np.equal.outer(np.arange(system.width), system.used.ravel()).astype(float)
        self.states = tuple(names[state] for state in system.states)

    def __call__(self, parameters: Sequence[float]) -> tuple[Rule, Callable[[Rule], np.ndarray]]:
        """The rule at values of `model.parameters`, and a map from a gradient in it to theirs."""
        rest = steady_state(self.model, self._system, parameters)
        solution, workings = expand(self.model, self._system, rest)
        rows, count = self._rows, len(self.states)
        constant = 0.5 * solution.risk[rows]
        constant[count:] += solution.steady[self._observed]

        def pull_back(d_rule: Rule) -> np.ndarray:
            parts = solution.steady, solution.first, solution.second, solution.risk
            d_steady, d_first, d_second, d_risk = map(np.zeros_like, parts)
            d_steady[self._observed], d_risk[rows] = d_rule.constant[count:], 0.5 * d_rule.constant
            d_first[rows], d_second[rows] = d_rule.linear, d_rule.curvature
            d_solution = Solution(self.model, solution.states, d_steady, d_first, d_second, d_risk)
            d_jacobian, d_hessian = self._retrace(rest, solution, workings, d_solution)
            return self._to_parameters(rest, d_steady, d_jacobian, d_hessian)

        return Rule(constant, solution.first[rows], solution.second[rows]), pull_back

    def _retrace(
        self, rest: SteadyState, solution: Solution, work: Workings, d_solution: Solution
    ) -> tuple[np.ndarray, np.ndarray]:
        """The gradient in the equations' Jacobian and Hessians. It overwrites `d_solution`."""
        forward, states = self._system.forward, self._system.states
        count, size, leads = states.size, len(work.total), forward.size
        d_first, d_second = d_solution.first, d_solution.second
        transition, motion = solution.first[:, :count], solution.first[states]
        feedback, own = -work.inverse @ work.lead, motion[:, :count]

        # The correction for risk.
        lasting = work.total.copy()
        lasting[:, forward] += work.lead
        d_uncertainty = -np.linalg.solve(lasting.T, d_solution.risk)
        d_total = np.outer(d_uncertainty, solution.risk)
        d_lead = d_total[:, forward] + np.outer(d_uncertainty, work.convexity)
        innovations = np.arange(count, motion.shape[1])
        d_second[forward[:, None], innovations, innovations] += (d_uncertainty @ work.lead)[:, None]
        weighted = d_uncertainty[:, None, None] * work.news
        d_hessian = weighted @ work.news.mT
        d_first[forward, count:] += 2 * self._gather(rest.hessian @ weighted)[:leads]

        # The quadratic terms, which solve total second + lead ahead + slopes' hessian slopes = 0.
        d_expected = motion @ mix(feedback.T, d_second) @ motion.T
        d_second[forward, :count, :count] += discounted_sum(feedback[forward].T, d_expected, own.T)
        multiplier = mix(-work.inverse.T, d_second)
        flat = multiplier.reshape(size, -1)
        d_total += flat @ solution.second.reshape(size, -1).T
        d_lead += flat @ work.ahead.reshape(leads, flat.shape[1]).T
        d_motion = 2 * (work.expected @ motion @ mix(work.lead.T, multiplier)).sum(axis=0)
        weighted = work.slopes @ multiplier
        d_hessian += weighted @ work.slopes.mT
        d_slopes = 2 * self._gather(rest.hessian @ weighted)
        d_first += d_slopes[leads : leads + size]
        d_first[states] += d_motion + transition[forward].T @ d_slopes[:leads]

        # The linear terms: total first + (lag, impact) = 0, where total itself holds the first.
        d_impact = -work.inverse.T @ d_first[:, count:]
        d_total += d_impact @ solution.first[:, count:].T
        d_lead += d_total[:, states] @ transition[forward].T
        d_transition = d_first[:, :count]
        d_transition[forward] += d_slopes[:leads] @ motion.T + work.lead.T @ d_total[:, states]
        echo = power_sum(feedback[forward].T, feedback.T @ d_transition, own.T)
        d_transition[forward] += echo @ own.T
        d_lag = -work.inverse.T @ d_transition
        d_lead += d_lag @ (transition[forward] @ own).T
        return np.hstack([d_lead, d_total + d_lag @ transition.T, d_lag, d_impact]), d_hessian

    def _gather(self, by_equation: np.ndarray) -> np.ndarray:
        """Sum (n, most, columns), by each equation's own arguments, into (arguments, columns)."""
        return self._scatter @ by_equation.reshape(-1, by_equation.shape[-1])

    def _to_parameters(
        self, rest: SteadyState, d_steady: np.ndarray, d_jacobian: np.ndarray, d_hessian: np.ndarray
    ) -> np.ndarray:
        """Through the formulas, and through the steady state, which keeps the residuals at zero."""
        first, second = self._system.first, self._system.second
        row, left, right = second
        copies = np.where(left == right, 1, 2)  # a cross derivative stands twice in the Hessian
        weights = [
            np.zeros(d_steady.size),
            d_jacobian[first] / rest.sizes[first[0]],
            d_hessian[second] * copies / rest.sizes[row],
        ]
        direct, count = self._tape.pull_back(np.concatenate(weights)), len(self.model.parameters)
        slopes = self._system.at_rest(rest.jacobian)
        d_residuals = -np.linalg.solve(slopes.T, d_steady + direct[count:]) / rest.sizes
        return direct[:count] + self._tape.pull_back(d_residuals)[:count]


def first_state(
    rule: Rule, standard: np.ndarray
) -> tuple[np.ndarray, Callable[[np.ndarray, Rule], np.ndarray]]:
    """The first state (n,) for a standard normal draw, as `StateSpace.stationary` has it at h = 0.

    The function returned takes a gradient in that state, adds its part to a gradient in the rule,
    and returns the gradient in `standard`.
    """
    n = standard.size
    motion, impact, curvature = rule.linear[:n, :n], rule.linear[:n, n:], rule.curvature[:n]
    moments = np.eye(rule.linear.shape[1])
    moments[:n, :n] = covariance = power_sum(motion, impact @ impact.T, motion.T)
    values, vectors = np.linalg.eigh(covariance)
    sds = np.sqrt(np.abs(values) + _JITTER * values.max(initial=0))
    root = vectors * sds @ vectors.T
    lasting = np.linalg.inv(np.eye(n) - motion)
    mean = lasting @ (rule.constant[:n] + 0.5 * (curvature * moments).sum(axis=(1, 2)))

    def pull_back(d_state: np.ndarray, d_rule: Rule) -> np.ndarray:
        d_pull = d_state @ lasting
        d_rule.constant[:n] += d_pull
        d_rule.curvature[:n] += 0.5 * d_pull[:, None, None] * moments
        d_root = np.outer(d_state @ vectors, standard @ vectors)
        d_covariance = vectors @ ((d_root + d_root.T) / np.add.outer(sds, sds)) @ vectors.T
        d_covariance += mix(d_pull[None], curvature)[0, :n, :n]
        twice = power_sum(motion.T, d_covariance, motion)
        d_rule.linear[:n, :n] += np.outer(d_pull, mean) + twice @ motion @ covariance
        d_rule.linear[:n, n:] += twice @ impact
        return root @ d_state

    return mean + root @ standard, pull_back
