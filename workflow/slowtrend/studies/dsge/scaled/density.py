"""The posterior in the scaled form, with its gradient. It needs no particles.

The paper's second-order solution scales a shock by 1 + h where the model has exp(h). Here the
scaled shock e = ε exp(h) goes into the solution's linear and quadratic terms instead. The two forms
agree to second order, and in this one a volatility cannot change sign.

A position stacks the estimated parameters (on the real line, as in `posterior.py`), the first state
in standard units, and each quarter's innovations that have no stochastic volatility. Given those,
the data reveal e (`inversion.py`), and h is integrated out (`volatility.py`).
"""

import math
from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
import sympy

from slowtrend.errors import InputError
from slowtrend.studies.dsge.particle_filter.posterior import Posterior
from slowtrend.studies.dsge.scaled.inversion import Path, invert, pull_back
from slowtrend.studies.dsge.scaled.volatility import VolatilityFilter
from slowtrend.studies.dsge.solve.adjoint import Rule, Solver, first_state
from slowtrend.studies.dsge.solve.derivatives import function_source
from slowtrend.studies.dsge.solve.model import Model
from slowtrend.studies.dsge.solve.perturbation import Unsolvable, ordered
from slowtrend.studies.dsge.solve.state_space import check_data
from slowtrend.studies.dsge.solve.tape import Tape


class Unknowns(NamedTuple):
    """A position in parts: (parameters,), (n,) and (T, f)."""

    parameters: np.ndarray
    start: np.ndarray
    innovations: np.ndarray


class Fit(NamedTuple):
    """What a position implies, given the data. There is a filter for each scaled shock."""

    rule: Rule
    path: Path
    volatilities: list[VolatilityFilter]


class Density:
    """The joint density of the data and a position. Its integral is the marginal data density.

    Attributes:
        states: the names of the first state's entries.
        columns: the names of a position's.
        curvature: the share of the quadratic terms in use. Only the search for a start lowers it.
    """

    def __init__(self, posterior: Posterior) -> None:
        model, self.posterior, self.curvature = posterior.model, posterior, 1.0
        self._data = np.asarray(posterior.data, float)
        check_data(model.name, tuple(model.observables), self._data)
        if len(model.observables) != len(model.volatilities):
            raise InputError(
                f"model {model.name}: the sampler needs one observable for each shock with "
                f"stochastic volatility, but there are {len(model.observables)} and "
                f"{len(model.volatilities)}"
            )
        self._values = np.array(ordered(model, posterior.parameters(np.zeros(1))))
        self._solver, self._laws = Solver(model), _volatility_laws(model)
        self._estimated = [model.parameters.index(name) for name in posterior.names]
        self._structural = [model.parameters.index(name) for name in self._solver.model.parameters]
        self.states = self._solver.states
        calm = [shock.name for shock in model.ordered_shocks if not shock.volatility]
        self.columns = [
            *posterior.names,
            *(f"start.{name}" for name in self.states),
            *(f"{name}.{t + 1}" for t, name in product(range(len(self._data)), calm)),
        ]

    def split(self, position: np.ndarray) -> Unknowns:
        count = len(self._estimated)
        last = count + len(self.states)
        innovations = position[last:].reshape(len(self._data), -1)
        return Unknowns(position[:count], position[count:last], innovations)

    def constrain(self, positions: np.ndarray) -> np.ndarray:
        """(..., columns) with the parameters in their own units."""
        values, latent = np.split(positions, [len(self._estimated)], axis=-1)
        return np.concatenate([self.posterior.constrain(values), latent], axis=-1)

    def unconstrain(self, draws: np.ndarray) -> np.ndarray:
        values, latent = np.split(draws, [len(self._estimated)], axis=-1)
        return np.concatenate([self.posterior.unconstrain(values), latent], axis=-1)

    def position(self, values: Mapping[str, float]) -> np.ndarray:
        """From `columns` in their own units. A missing state or innovation is zero."""
        return self.unconstrain(np.array([values.get(name, 0.0) for name in self.columns]))

    def fit(self, position: np.ndarray) -> Fit:
        """Raises `Unsolvable` where the density is zero."""
        unknowns = self.split(position)
        values = self._parameters(unknowns)
        rule = self._solver(values[self._structural].tolist())[0]
        return self._fit(values, rule, first_state(rule, unknowns.start)[0], unknowns)

    def __call__(self, position: np.ndarray, gradient: np.ndarray | None = None) -> float:
        """The log density, filling in any `gradient`. It is −inf where there is no solution."""
        try:
            with np.errstate(all="ignore"):
                value = self._evaluate(position, gradient)
        except (Unsolvable, np.linalg.LinAlgError):
            return -math.inf
        sound = math.isfinite(value) and (gradient is None or np.isfinite(gradient).all())
        return value if sound else -math.inf

    def _evaluate(self, position: np.ndarray, gradient: np.ndarray | None) -> float:
        unknowns = self.split(position)
        values = self._parameters(unknowns)
        rule, to_parameters = self._solver(values[self._structural].tolist())
        rule.curvature[:] *= self.curvature
        start, to_standard = first_state(rule, unknowns.start)
        _, path, volatilities = self._fit(values, rule, start, unknowns)
        latent = position[unknowns.parameters.size :]
        value = path.log_jacobian + sum(each.log_density for each in volatilities)
        value += self.posterior.log_prior(unknowns.parameters)
        value -= 0.5 * (latent @ latent + latent.size * math.log(math.tau))
        if gradient is None or not math.isfinite(value):
            return float(value)

        scores = [each.score() for each in volatilities]
        d_shocks = np.column_stack([score.shocks for score in scores])
        d_rule, d_start, d_innovations = pull_back(rule, path, d_shocks)
        out = self.split(gradient)
        out.start[:] = to_standard(d_start, d_rule) - unknowns.start
        out.innovations[:] = d_innovations - unknowns.innovations
        d_values = self._laws.pull_back(np.ravel([(s.persistence, s.size) for s in scores]))
        d_rule.curvature[:] *= self.curvature
        d_values[self._structural] += to_parameters(d_rule)
        supports = self.posterior.supports
        out.parameters[:] = supports.pull_back(unknowns.parameters, d_values[self._estimated])
        return float(value)

    def _parameters(self, unknowns: Unknowns) -> np.ndarray:
        values = self._values.copy()
        values[self._estimated] = self.posterior.constrain(unknowns.parameters)
        return values

    def _fit(self, values: np.ndarray, rule: Rule, start: np.ndarray, unknowns: Unknowns) -> Fit:
        path = invert(rule, self._data, start, unknowns.innovations)
        if not math.isfinite(path.log_jacobian):
            raise Unsolvable(
                f"model {self.posterior.model.name}: at these parameters no shocks fit the data"
            )
        laws = zip(path.shocks.T, self._laws(values.tolist()).reshape(-1, 2).tolist(), strict=True)
        return Fit(rule, path, [VolatilityFilter(shocks, *law) for shocks, law in laws])


def _volatility_laws(model: Model) -> Tape:
    """`model.parameters` -> each volatility's persistence and size in turn."""
    names = [f"p{i}" for i in range(len(model.parameters))]
    expressions = []
    for shock in model.ordered_shocks:
        if shock.volatility:
            expressions += [shock.volatility.persistence, shock.volatility.size]
    parts = sympy.Tuple(*expressions)
    renamed = {s: sympy.Symbol(names[model.parameters.index(s.name)]) for s in parts.free_symbols}
    opening = [f"[{', '.join(names)}] = parameters"]
    source = function_source("laws(parameters)", opening, list(parts.xreplace(renamed)))
    return Tape(source, "laws", [len(names)])
