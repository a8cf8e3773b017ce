"""The solution in the form of Corollary 4, on which the filter and the simulations run.

Nothing is pruned: as in equation (14), the quadratic terms act on the whole state.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.linalg

from slowtrend.errors import InputError
from slowtrend.studies.dsge.solve.perturbation import Solution, Unsolvable

_SMALLEST_SINGULAR_VALUE = 1e-9  # of the impact matrix, once its rows and columns have unit size


class RankDeficient(Unsolvable):
    """The observables cannot tell the volatility innovations apart."""


@dataclass(frozen=True)
class Quadratic:
    """constant + linear w + ½ w' curvature w + volatility (ε ∘ h), a row for each output.

    w stacks the n states other than the volatilities, the k level innovations ε that have
    stochastic volatility, and the f that have none. h is today's k log volatilities.
    """

    constant: np.ndarray
    linear: np.ndarray
    curvature: np.ndarray
    volatility: np.ndarray

    def slope_change(self, w: np.ndarray) -> np.ndarray:
        """Return curvature w, (..., outputs, w): how far the slopes at w are from those at zero."""
        flat = w @ self.curvature.reshape(-1, w.shape[-1]).T
        return flat.reshape(*w.shape[:-1], *self.linear.shape)

    bend = slope_change  # the name under which it was released

    def __call__(self, w: np.ndarray, products: np.ndarray) -> np.ndarray:
        """Return the outputs, given w (..., w) and ε ∘ h (..., k)."""
        slope = self.linear + 0.5 * self.slope_change(w)
        return self.constant + (slope @ w[..., None])[..., 0] + products @ self.volatility.T

    def mixed(self, weights: np.ndarray) -> "Quadratic":
        """Return the function whose outputs are `weights` times this one's."""
        parts = self.constant, self.linear, self.curvature, self.volatility
        return Quadratic(*(np.tensordot(weights, part, 1) for part in parts))


@dataclass(frozen=True)
class StateSpace:
    """States are deviations from the steady state; observables are not.

    Attributes:
        states, observables, shocks: names. The first k `shocks` have stochastic volatility.
        steady: the observables in the steady state.
        persistence, step: (k,) h = persistence h₋ + step u.
    """

    name: str
    states: tuple[str, ...]
    observables: tuple[str, ...]
    shocks: tuple[str, ...]
    transition: Quadratic
    measurement: Quadratic
    steady: np.ndarray
    persistence: np.ndarray
    step: np.ndarray

    @property
    def sizes(self) -> tuple[int, int, int]:
        """The numbers of states (n), of shocks with stochastic volatility (k), and of others (f)."""
        return len(self.states), self.step.size, len(self.shocks) - self.step.size

    @property
    def volatility_sd(self) -> np.ndarray:
        return self.step / np.sqrt(1 - self.persistence**2)

    @cached_property
    def unmixing(self) -> np.ndarray:
        """D⁻¹, where Theorem 5's matrix is B = D diag(ε) diag(step). It is factorised only here.

        Raises `RankDeficient` if B is singular whatever ε is.
        """
        if len(self.observables) != self.step.size or not self.step.size:
            raise InputError(
                f"model {self.name}: the filter needs one observable for each shock with "
                f"stochastic volatility, but there are {len(self.observables)} and {self.step.size}"
            )
        failure = f"model {self.name}: the rank condition fails at these parameters"
        impact = self.measurement.volatility
        for axis, names, cause in (
            (0, self.shocks, "the volatility of {} moves no observable on impact"),
            (1, self.observables, "no volatility moves {} on impact"),
        ):
            sizes = np.abs(impact).max(axis=axis, keepdims=True)
            if not sizes.min() > 1e-13 * sizes.max():
                raise RankDeficient(f"{failure}: {cause.format(names[sizes.argmin()])}")
            impact = impact / sizes
        if np.linalg.svd(impact, compute_uv=False)[-1] < _SMALLEST_SINGULAR_VALUE:
            raise RankDeficient(f"{failure}: the observables cannot tell the volatilities apart")
        return np.linalg.inv(self.measurement.volatility)

    @cached_property
    def unmixed(self) -> Quadratic:
        """D⁻¹ times the measurement equation less its constant. Only row i holds ε_i h_i."""
        mixed = self.measurement.mixed(self.unmixing)
        return Quadratic(0 * mixed.constant, mixed.linear, mixed.curvature, mixed.volatility)

    def targets(self, data: np.ndarray) -> np.ndarray:
        """(T, k) what `unmixed` must equal."""
        check_data(self.name, self.observables, data)
        return (data - self.measurement.constant) @ self.unmixing.T

    @cached_property
    def stationary(self) -> tuple[np.ndarray, np.ndarray]:
        """The states' mean (n,) and a root of their covariance (n, n).

        The unpruned system may have no stationary law, so these are the moments to leading order:
        the covariance of the linear part, whose shocks ε(1 + h) have variance 1 + var h, and the
        mean that the quadratic terms then imply.
        """
        n = len(self.states)
        motion, impact = np.split(self.transition.linear, [n], axis=1)
        scaled = self.transition.volatility * self.volatility_sd
        covariance = scipy.linalg.solve_discrete_lyapunov(
            motion, impact @ impact.T + scaled @ scaled.T
        )
        # A symmetric root moves continuously with the parameters, and allows a singular matrix.
        values, vectors = np.linalg.eigh(covariance)
        root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
        pull = self._mean_at_zero(self.transition, root)
        return np.linalg.solve(np.eye(n) - motion, pull), root

    @property
    def stationary_observables(self) -> np.ndarray:
        """The observables' mean, to the same order."""
        mean, root = self.stationary
        slope = self.measurement.linear[:, : mean.size]
        return self._mean_at_zero(self.measurement, root) + slope @ mean

    def _mean_at_zero(self, outputs: Quadratic, root: np.ndarray) -> np.ndarray:
        moments = scipy.linalg.block_diag(root @ root, np.eye(len(self.shocks)))
        return outputs.constant + 0.5 * np.tensordot(outputs.curvature, moments)


def check_data(model: str, observables: tuple[str, ...], data: np.ndarray) -> None:
    if data.ndim != 2 or data.shape[1] != len(observables) or not len(data):
        raise InputError(
            f"model {model}: the data need a row for each period and the columns "
            f"{', '.join(observables)}, but their shape is {data.shape}"
        )
    missing = np.argwhere(~np.isfinite(data))
    if len(missing):
        row, column = missing[0]
        raise InputError(
            f"model {model}: {observables[column]} is missing in row {row + 1} of the "
            "data; with no measurement error the likelihood needs every value"
        )


def state_space(solution: Solution) -> StateSpace:
    """Keep the terms that Theorems 2 and 3 allow."""
    model, arguments = solution.model, solution.arguments
    shocks = tuple(shock.name for shock in model.ordered_shocks)
    states = tuple(n for n in arguments[: solution.states.size] if n not in model.volatilities)
    w = np.array([arguments.index(name) for name in (*states, *model.innovations[: len(shocks)])])
    u = np.array([arguments.index(name) for name in model.innovations[len(shocks) :]], int)
    epsilon = w[len(states) :][: u.size]

    laws = solution.first[[model.names.index(name) for name in model.volatilities]]
    step = laws[np.arange(u.size), u]
    persistence = [
        law[arguments.index(name)] if name in arguments else 0.0
        for name, law in zip(model.volatilities, laws, strict=True)
    ]

    def outputs(names: tuple[str, ...], levels: bool) -> Quadratic:
        rows = [model.names.index(name) for name in names]
        second = solution.second[rows]
        constant = 0.5 * solution.risk[rows]
        if levels:
            constant = solution.steady[rows] + constant
        return Quadratic(
            constant,
            solution.first[rows][:, w],
            np.ascontiguousarray(second[:, w][:, :, w]),
            second[:, epsilon, u] / np.where(step == 0, np.inf, step),
        )

    observables = tuple(model.observables)
    return StateSpace(
        model.name,
        states,
        observables,
        shocks,
        outputs(states, levels=False),
        outputs(observables, levels=True),
        solution.steady[[model.names.index(name) for name in observables]],
        np.array(persistence),
        step,
    )
