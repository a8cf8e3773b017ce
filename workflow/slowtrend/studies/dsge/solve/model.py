"""How to write down a model of the paper's class, equations (1)-(5).

A variable is a SymPy function of its date: `k(-1)`, `c(0)`, `c(1)`. A condition is an expression
whose expectation at date 0 is zero.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from slowtrend.errors import InputError

Expression = Any  # a SymPy expression, or a number


def variables(names: str) -> tuple[Any, ...]:
    """Variables or shocks, from names separated by spaces."""
    return tuple(sympy.Function(name) for name in names.split())


@dataclass(frozen=True)
class Volatility:
    """h(0) = persistence h(−1) + sqrt(1 − persistence²) size u, so `size` is the sd of h."""

    persistence: Expression
    size: Expression


@dataclass(frozen=True)
class Shock:
    """z(0) = persistence z(−1) + scale exp(h(0)) ε. Without a `volatility`, h is zero."""

    variable: Any
    persistence: Expression
    scale: Expression
    volatility: Volatility | None = None

    @property
    def name(self) -> str:
        return self.variable.name


@dataclass(frozen=True, eq=False)
class Model:
    """Equilibrium conditions, and what is observed.

    Attributes:
        conditions: one for each endogenous variable. The shocks' own laws are added for you.
        steady_state: each endogenous variable's level, as a function of the parameters. If it is
            only a guess, Newton's method finishes the job.
        observables: expressions in the variables and shocks at dates 0 and −1.
        in_levels: the variables to approximate in levels. The others are approximated in logs.
    """

    name: str
    conditions: Sequence[Expression]
    steady_state: Mapping[Any, Expression]
    shocks: Sequence[Shock]
    observables: Mapping[str, Expression]
    in_levels: Sequence[Any] = field(default=())

    def __post_init__(self) -> None:
        if len(self.conditions) != len(self.steady_state):
            raise InputError(
                f"model {self.name}: {len(self.conditions)} conditions for "
                f"{len(self.steady_state)} variables with a steady state; the two must be equal"
            )
        names = [*self.names, *self.innovations]
        repeated = [name for name in names if names.count(name) > 1]
        if repeated:
            raise InputError(f"model {self.name}: the name {min(repeated)} is used twice")
        for number, condition in enumerate(self.conditions, 1):
            self._check_terms(f"condition {number}", condition, (-1, 0, 1))
        for name, observable in self.observables.items():
            self._check_terms(f"observable {name}", observable, (-1, 0))
        for variable, level in self.steady_state.items():
            self._check_terms(f"steady state of {variable.name}", level, ())

    def _check_terms(self, place: str, expression: Expression, dates: tuple[int, ...]) -> None:
        if not isinstance(sympy.sympify(expression), sympy.Expr):
            raise InputError(f"model {self.name}, {place}: write `left - right`, not an equation")
        known = {*self.steady_state, *(shock.variable for shock in self.shocks)}
        for term in sorted(sympy.sympify(expression).atoms(AppliedUndef), key=str):
            if term.func not in known:
                cause = f"{term.func} is neither a shock nor a variable with a steady state"
            elif not dates:
                cause = f"it may hold only parameters, not {term}"
            elif term.args not in [(date,) for date in dates]:
                cause = f"{term} must be dated {' or '.join(map(str, dates))}"
            else:
                continue
            raise InputError(f"model {self.name}, {place}: {cause}")

    @cached_property
    def ordered_shocks(self) -> tuple[Shock, ...]:
        """Those with stochastic volatility come first."""
        return tuple(sorted(self.shocks, key=lambda shock: shock.volatility is None))

    @cached_property
    def volatilities(self) -> tuple[str, ...]:
        return tuple(f"h_{shock.name}" for shock in self.ordered_shocks if shock.volatility)

    @cached_property
    def innovations(self) -> tuple[str, ...]:
        """The level innovations ε, then the volatility innovations u."""
        return (
            *(f"e_{shock.name}" for shock in self.ordered_shocks),
            *(f"u_{shock.name}" for shock in self.ordered_shocks if shock.volatility),
        )

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Endogenous variables, shocks, observables and log volatilities, in that order."""
        return (
            *(variable.name for variable in self.steady_state),
            *(shock.name for shock in self.ordered_shocks),
            *self.observables,
            *self.volatilities,
        )

    @cached_property
    def equations(self) -> tuple[Expression, ...]:
        """The whole system, an equation for each of `names`. Innovations are dated 0."""
        equations, volatility_laws = list(self.conditions), []
        for shock in self.ordered_shocks:
            h, e, u = variables(f"h_{shock.name} e_{shock.name} u_{shock.name}")
            z, scale = shock.variable, shock.scale
            if shock.volatility:
                persistence, size = shock.volatility.persistence, shock.volatility.size
                innovation = sympy.sqrt(1 - persistence**2) * size * u(0)
                volatility_laws.append(h(0) - persistence * h(-1) - innovation)
                scale = scale * sympy.exp(h(0))
            equations.append(z(0) - shock.persistence * z(-1) - scale * e(0))
        equations += [sympy.Function(name)(0) - value for name, value in self.observables.items()]
        return tuple(map(sympy.sympify, equations + volatility_laws))

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        expressions = sympy.Tuple(*self.equations, *self.steady_state.values())
        return tuple(sorted({symbol.name for symbol in expressions.free_symbols}))

    def dated(self, date: int) -> tuple[str, ...]:
        """The `names` that appear at a date: the states at −1, the forward-looking at 1."""
        terms = set().union(*(equation.atoms(AppliedUndef) for equation in self.equations))
        return tuple(name for name in self.names if sympy.Function(name)(date) in terms)
