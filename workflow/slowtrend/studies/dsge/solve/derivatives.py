"""A model's first and second derivatives, generated once as Python source and cached on disk."""

import hashlib
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from typing import Any, Self

import numpy as np
import sympy

from slowtrend.common.code import fingerprint, module_file
from slowtrend.common.files import write_text
from slowtrend.numerics.compile_cache import cache_folder
from slowtrend.studies.dsge.solve.model import Expression, Model

System = Callable[[Sequence[float], Sequence[float]], Sequence[float] | np.ndarray]


@dataclass(frozen=True)
class Derivatives:
    """The system f(y₊, y, y₋, e) of `Model.equations`, at points where y₊ = y = y₋ and e = 0.

    Its arguments are stacked: the `forward` entries of y₊, all of y, the `states` of y₋, then e.
    Variables are in logs unless the model says otherwise.

    Attributes:
        forward, states: positions in `Model.names`.
        used: (n, most) the arguments that each equation depends on, padded with zeros.
        guess: parameters -> the model's own steady state.
        evaluate: (parameters, y) -> residuals (n,), Jacobian (n, arguments), and each equation's
            Hessian in its `used` arguments (n, most, most).
    """

    forward: np.ndarray
    states: np.ndarray
    used: np.ndarray
    guess: Callable[[Sequence[float]], np.ndarray]
    evaluate: Callable[[Sequence[float], np.ndarray], tuple[np.ndarray, np.ndarray, np.ndarray]]

    def split(self, jacobian: np.ndarray) -> tuple[np.ndarray, ...]:
        """Its columns for y₊, y, y₋ and e."""
        today = self.forward.size
        lag = today + len(jacobian)
        shock = lag + self.states.size
        return tuple(jacobian[:, a:b] for a, b in pairwise((0, today, lag, shock, None)))

    def at_rest(self, jacobian: np.ndarray) -> np.ndarray:
        """(n, n) the slopes when y moves at all three dates."""
        lead, current, lag, _ = self.split(jacobian)
        total = current.copy()
        total[:, self.forward] += lead
        total[:, self.states] += lag
        return total


@dataclass(frozen=True)
class SparseDerivatives(Derivatives):
    """With what the adjoint needs.

    Attributes:
        width: the number of arguments.
        first, second: where the non-zero derivatives go in the Jacobian and the Hessians.
        source: Python that defines `system`: (parameters, y) -> the residuals, then the `first`
            and the `second` derivatives.
    """

    width: int
    first: tuple[np.ndarray, ...]
    second: tuple[np.ndarray, ...]
    source: str

    def through(self, system: System) -> Self:
        """Evaluated by another implementation of `source`."""
        places = self.used.shape, self.width, self.first, self.second
        return replace(self, evaluate=partial(_scattered, *places, system))


@cache
def derivatives(model: Model) -> SparseDerivatives:
    source = _cached_source(model)
    code: dict[str, Any] = {"math": math}  # whatever the source defines
    exec(source, code)
    forward = np.array([model.names.index(name) for name in model.dated(1)], int)
    states = np.array([model.names.index(name) for name in model.dated(-1)], int)
    size = len(model.names)
    width = forward.size + size + states.size + len(model.innovations)
    first = tuple(np.array(code["FIRST"], int).reshape(-1, 2).T)
    second = tuple(np.array(code["SECOND"], int).reshape(-1, 3).T)
    rank = np.arange(first[0].size) - np.searchsorted(first[0], first[0])  # within its equation
    used = np.zeros((size, rank.max() + 1), int)
    used[first[0], rank] = first[1]

    def guess(parameters: Sequence[float]) -> np.ndarray:
        return np.array(code["guess"](parameters), float)

    evaluate = partial(_scattered, used.shape, width, first, second, code["system"])
    return SparseDerivatives(forward, states, used, guess, evaluate, width, first, second, source)


def _scattered(
    shape: tuple[int, ...],
    width: int,
    first: tuple[np.ndarray, ...],
    second: tuple[np.ndarray, ...],
    system: System,
    parameters: Sequence[float],
    point: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    values = np.array(system(parameters, point.tolist()), float)
    (size, most), slopes = shape, first[0].size
    jacobian, hessian = np.zeros((size, width)), np.zeros((size, most, most))
    jacobian[first] = values[size : size + slopes]
    hessian[second] = hessian.mT[second] = values[size + slopes :]
    return values[:size], jacobian, hessian


def _cached_source(model: Model) -> str:
    """The file's first line is a checksum of the rest, so a damaged file is only a miss."""
    content = (model.names, model.equations, *model.steady_state.values(), *model.in_levels)
    code = fingerprint(Path(__file__).resolve(), module_file(Model.__module__))
    key = _checksum(sympy.srepr(content) + code)
    file = cache_folder() / "dsge" / f"{key}.py"
    with suppress(OSError, ValueError):
        mark, source = file.read_text(encoding="utf-8").split("\n", 1)
        if mark == f"# {_checksum(source)}":
            return source
    source = generate_source(model)
    with suppress(OSError):  # a read-only cache costs time, not the run
        write_text(file, f"# {_checksum(source)}\n{source}")
    return source


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def generate_source(model: Model) -> str:
    """Python source that uses none of the model's own names, so any name is safe."""
    logged = {variable.name for variable in model.steady_state if variable not in model.in_levels}
    point = {name: sympy.Symbol(f"y{i}", real=True) for i, name in enumerate(model.names)}
    terms = [
        *((name, 1) for name in model.dated(1)),
        *((name, 0) for name in model.names),
        *((name, -1) for name in model.dated(-1)),
        *((name, 0) for name in model.innovations),
    ]
    arguments = sympy.symbols(f"a:{len(terms)}", real=True)
    renamed, at_rest = {}, {}
    for (name, date), argument in zip(terms, arguments, strict=True):
        renamed[sympy.Function(name)(date)] = sympy.exp(argument) if name in logged else argument
        at_rest[argument] = point.get(name, sympy.S.Zero)
    levels = [sympy.sympify(level) for level in model.steady_state.values()]
    for symbol in set().union(*(item.free_symbols for item in (*model.equations, *levels))):
        renamed[symbol] = sympy.Symbol(f"p{model.parameters.index(symbol.name)}", real=True)

    equations = [equation.xreplace(renamed) for equation in model.equations]
    first, second = {}, {}
    for row, equation in enumerate(equations):
        used = [i for i, argument in enumerate(arguments) if argument in equation.free_symbols]
        for i, column in enumerate(used):
            first[row, column] = slope = equation.diff(arguments[column])
            for j in range(i, len(used)):
                curvature = slope.diff(arguments[used[j]])
                if curvature != 0:
                    second[row, i, j] = curvature
    values = [item.xreplace(at_rest) for item in (*equations, *first.values(), *second.values())]

    start = dict.fromkeys(point.values(), sympy.S.Zero)
    for variable, level in zip(model.steady_state, levels, strict=True):
        level = level.xreplace(renamed)
        unevaluated = sympy.log(level, evaluate=False)
        start[point[variable.name]] = unevaluated if variable.name in logged else level
    for name, observable in model.observables.items():
        value = sympy.sympify(observable).xreplace(renamed).xreplace(at_rest)
        start[point[name]] = value.xreplace(start)
    parameters = f"[{', '.join(f'p{i}' for i in range(len(model.parameters)))}] = parameters"
    unpacked = f"[{', '.join(map(str, point.values()))}] = point"
    return (
        f"FIRST = {list(first)}\nSECOND = {list(second)}\n"
        + function_source("guess(parameters)", [parameters], list(start.values()))
        + function_source("system(parameters, point)", [parameters, unpacked], values)
    )


def function_source(signature: str, opening: list[str], values: list[Expression]) -> str:
    shared, results = sympy.cse(values, order="none")
    lines = [
        *opening,
        *(f"{name} = {sympy.pycode(value, order='none')}" for name, value in shared),
        f"return [{', '.join(sympy.pycode(value, order='none') for value in results)}]",
    ]
    return f"def {signature}:\n" + "".join(f"    {line}\n" for line in lines)
