"""Reverse-mode differentiation of the generated formulas.

The source is run once on placeholders, which record its arithmetic. Two compiled loops then play
any such tape forwards and backwards, so a new model costs no compilation.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from slowtrend.errors import InputError
from slowtrend.numerics.compiled import compiled

_GIVEN, _ADD, _SUBTRACT, _MULTIPLY, _DIVIDE, _POWER, _EXP, _LOG, _SIN, _COS, _ERF = range(11)
_ERF_SLOPE = 2 / math.sqrt(math.pi)


class Tape:
    """The function `name` of `source`, whose arguments are lists of these `sizes`.

    It remembers its last call, which is the one that `pull_back` differentiates.
    """

    def __init__(self, source: str, name: str, sizes: Sequence[int]) -> None:
        self._steps: list[tuple[int, int, int]] = []
        self._given: list[float] = []
        arguments = []
        for size in sizes:
            arguments.append([self.constant(0.0) for _ in range(size)])
        code: dict[str, Any] = {"math": self._functions()}  # whatever the source defines
        exec(source, code)
        try:
            outputs = [self.constant(output).slot for output in code[name](*arguments)]
        except (AttributeError, TypeError) as error:
            raise InputError(
                "the Hamiltonian sampler differentiates arithmetic, powers, exp, log, sin, cos, "
                f"tan and erf, but the model uses something else ({error})"
            ) from error
        self._outputs, self._inputs = np.array(outputs), sum(sizes)
        self._program, self._slots = np.array(self._steps), np.array(self._given)

    def __call__(self, *arguments: Sequence[float]) -> np.ndarray:
        self._slots[: self._inputs] = np.concatenate(arguments)
        _forwards(self._program, self._slots)
        return self._slots[self._outputs]

    def pull_back(self, weights: np.ndarray) -> np.ndarray:
        """The gradient of weights' outputs, in all the arguments end to end."""
        gradient = np.bincount(self._outputs[: weights.size], weights, self._slots.size)
        _backwards(self._program, self._slots, gradient)
        return gradient[: self._inputs]

    def constant(self, value: "_Term | float") -> "_Term":
        if isinstance(value, _Term):
            return value
        return self._append((_GIVEN, 0, 0), value)

    def record(self, operation: int, left: "_Term | float", right: "_Term | float" = 0) -> "_Term":
        return self._append((operation, self.constant(left).slot, self.constant(right).slot), 0.0)

    def _append(self, step: tuple[int, int, int], value: float) -> "_Term":
        self._steps.append(step)
        self._given.append(float(value))
        return _Term(self, len(self._steps) - 1)

    def _functions(self) -> SimpleNamespace:
        named = {"exp": _EXP, "log": _LOG, "sin": _SIN, "cos": _COS, "erf": _ERF}
        return SimpleNamespace(
            **{name: partial(self.record, operation) for name, operation in named.items()},
            sqrt=lambda x: x**0.5,
            tan=lambda x: self.record(_SIN, x) / self.record(_COS, x),
            pi=math.pi,
            e=math.e,
        )


def _operators(operation: int) -> tuple[Callable[..., "_Term"], Callable[..., "_Term"]]:
    return (
        lambda self, other: self.tape.record(operation, self, other),
        lambda self, other: self.tape.record(operation, other, self),
    )


class _Term:
    def __init__(self, tape: Tape, slot: int) -> None:
        self.tape, self.slot = tape, slot

    __add__, __radd__ = _operators(_ADD)
    __sub__, __rsub__ = _operators(_SUBTRACT)
    __mul__, __rmul__ = _operators(_MULTIPLY)
    __truediv__, __rtruediv__ = _operators(_DIVIDE)
    __pow__, __rpow__ = _operators(_POWER)

    def __neg__(self) -> "_Term":
        return self.tape.record(_SUBTRACT, 0, self)


@compiled
def _forwards(program: np.ndarray, slots: np.ndarray) -> None:
    for i in range(len(program)):
        operation, a, b = program[i, 0], slots[program[i, 1]], slots[program[i, 2]]
        if operation == _MULTIPLY:
            slots[i] = a * b
        elif operation == _ADD:
            slots[i] = a + b
        elif operation == _SUBTRACT:
            slots[i] = a - b
        elif operation == _DIVIDE:
            slots[i] = a / b
        elif operation == _POWER:
            slots[i] = a**b
        elif operation == _EXP:
            slots[i] = math.exp(a)
        elif operation == _LOG:
            slots[i] = math.log(a)
        elif operation == _SIN:
            slots[i] = math.sin(a)
        elif operation == _COS:
            slots[i] = math.cos(a)
        elif operation == _ERF:
            slots[i] = math.erf(a)


@compiled
def _backwards(program: np.ndarray, slots: np.ndarray, gradient: np.ndarray) -> None:
    for i in range(len(program) - 1, -1, -1):
        operation, left, right = program[i, 0], program[i, 1], program[i, 2]
        if operation == _GIVEN or gradient[i] == 0.0:
            continue
        a, b, by_right = slots[left], slots[right], 0.0
        if operation == _MULTIPLY:
            by_left, by_right = b, a
        elif operation == _ADD:
            by_left, by_right = 1.0, 1.0
        elif operation == _SUBTRACT:
            by_left, by_right = 1.0, -1.0
        elif operation == _DIVIDE:
            by_left, by_right = 1.0 / b, -slots[i] / b
        elif operation == _POWER:
            by_left = b * a ** (b - 1.0)
            by_right = slots[i] * math.log(a) if a > 0.0 else 0.0
        elif operation == _EXP:
            by_left = slots[i]
        elif operation == _LOG:
            by_left = 1.0 / a
        elif operation == _SIN:
            by_left = math.cos(a)
        elif operation == _COS:
            by_left = -math.sin(a)
        else:
            by_left = _ERF_SLOPE * math.exp(-a * a)
        gradient[left] += gradient[i] * by_left
        gradient[right] += gradient[i] * by_right
