"""Reading the shocks off the data, and the gradient of doing so.

With k observables and k scaled shocks e, each quarter's measurement equations are solved for e by
Newton's method from zero. The data's density is then that of e over |det ∂y/∂e|.
"""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.numerics.compiled import compiled
from slowtrend.studies.dsge.solve.adjoint import Rule

_NEWTON_STEPS = 12
_SETTLED = 1e-9  # the last step's length, in standard deviations of a shock


class Path(NamedTuple):
    """The history that fits the data exactly, with what its gradient needs.

    Attributes:
        arguments: (T, w) each quarter's opening states, scaled shocks and other innovations.
        slopes: (T, w, n + k) the derivatives there of the rule's n states and k observables.
        inverses: (T, k, k) ∂e/∂y.
        log_jacobian: Σ log |det ∂e/∂y|, or −inf if Newton's method ever failed to settle.
    """

    arguments: np.ndarray
    slopes: np.ndarray
    inverses: np.ndarray
    log_jacobian: float

    @property
    def volatile(self) -> slice:
        """Where e is in w."""
        outputs = self.slopes.shape[2]
        return slice(outputs - self.inverses.shape[1], outputs)

    @property
    def shocks(self) -> np.ndarray:
        """(T, k) e."""
        return self.arguments[:, self.volatile]


def invert(rule: Rule, data: np.ndarray, start: np.ndarray, innovations: np.ndarray) -> Path:
    """Find each quarter's scaled shocks, given the (T, k) data and the (n,) first state.

    Args:
        innovations: (T, f) those of the shocks without stochastic volatility.
    """
    (periods, k), (outputs, size) = data.shape, rule.linear.shape
    arguments = np.zeros((periods + 1, size))
    arguments[0, : start.size], arguments[:-1, outputs:] = start, innovations
    slopes, inverses = np.empty((periods, size * outputs)), np.empty((periods, k, k))
    log_jacobian = _forwards(
        rule.constant,
        rule.linear.T.flatten(),
        np.array(rule.curvature.T, order="C").reshape(size, -1),
        np.array(data, order="C"),
        arguments,
        slopes,
        inverses,
        np.empty((3, k)),
    )
    return Path(arguments[:-1], slopes.reshape(periods, size, outputs), inverses, log_jacobian)


def pull_back(rule: Rule, path: Path, d_shocks: np.ndarray) -> tuple[Rule, np.ndarray, np.ndarray]:
    """The gradient of `log_jacobian` + f(e) in the rule, the start and the other innovations.

    Args:
        d_shocks: (T, k) the gradient of f.
    """
    w, e = path.arguments, path.volatile
    (periods, size), k = w.shape, path.inverses.shape[1]
    d_impact = -path.inverses.mT.reshape(periods, k * k)  # of the log Jacobian in ∂y/∂e
    d_arguments = d_impact @ rule.curvature[e, e].reshape(k * k, size)
    d_arguments[:, e] += d_shocks
    d_outputs = np.zeros((periods, e.stop))
    _backwards(path.slopes, path.inverses, d_arguments, d_outputs)

    d_linear = d_outputs.T @ w
    d_linear[e, e] += d_impact.sum(axis=0).reshape(k, k)
    half = 0.25 * (d_outputs.T[:, None, :] * w.T.copy()).reshape(-1, periods) @ w
    half = half.reshape(-1, size, size)
    half[e, e] += 0.5 * (d_impact.T @ w).reshape(k, k, size)
    d_rule = Rule(d_outputs.sum(axis=0), d_linear, half + half.mT)
    return d_rule, d_arguments[0, : e.start], d_arguments[:, e.stop :]


@compiled
def _forwards(
    constant: np.ndarray,
    linear: np.ndarray,
    curvature: np.ndarray,
    data: np.ndarray,
    arguments: np.ndarray,
    slopes: np.ndarray,
    inverses: np.ndarray,
    scratch: np.ndarray,
) -> float:
    """Fill in a `Path`'s arrays, and return its log Jacobian.

    `linear`, the rows of `curvature` and the rows of `slopes` are flat: entry i × outputs + o
    belongs to output o's slope in w[i].
    """
    outputs, size, k = constant.size, len(curvature), data.shape[1]
    n, total = outputs - k, 0.0
    at_zero, gap, pivots = scratch[0], scratch[1], scratch[2]
    for t in range(len(data)):
        w, slope, matrix = arguments[t], slopes[t], inverses[t]
        for i in range(slope.size):
            slope[i] = linear[i]
        _add_curvature(slope, curvature, w, 0, n)
        _add_curvature(slope, curvature, w, outputs, size)
        for o in range(k):
            at_zero[o] = _output(constant, linear, slope, w, n + o) - data[t, o]

        length, determinant = np.inf, 0.0
        for _ in range(_NEWTON_STEPS):
            for o in range(k):
                gap[o] = at_zero[o]
                for i in range(k):
                    place = (n + i) * outputs + n + o
                    entry = slope[place]
                    for j in range(k):
                        entry += curvature[n + j, place] * w[n + j]
                    matrix[o, i] = entry
                    gap[o] += 0.5 * (slope[place] + entry) * w[n + i]
            determinant, length = _invert_in_place(matrix, pivots), 0.0
            for i in range(k):
                change = 0.0
                for o in range(k):
                    change += matrix[i, o] * gap[o]
                w[n + i] -= change
                length += change * change
            if length < _SETTLED**2:
                break
        if not length < _SETTLED**2:
            return -np.inf
        total -= math.log(abs(determinant))

        _add_curvature(slope, curvature, w, n, outputs)
        for o in range(n):
            arguments[t + 1, o] = _output(constant, linear, slope, w, o)
    return total


@compiled
def _add_curvature(
    slope: np.ndarray, curvature: np.ndarray, w: np.ndarray, first: int, last: int
) -> None:
    """Add to the `slope` what entries `first` to `last` of w do to it."""
    for j in range(first, last):
        weight, row = w[j], curvature[j]
        for i in range(slope.size):
            slope[i] += weight * row[i]


@compiled
def _output(
    constant: np.ndarray, linear: np.ndarray, slope: np.ndarray, w: np.ndarray, o: int
) -> float:
    """Return output o at w. From zero, a quadratic rises by the mean of its slopes at both ends."""
    total = 0.0
    for i in range(w.size):
        total += (linear[i * constant.size + o] + slope[i * constant.size + o]) * w[i]
    return constant[o] + 0.5 * total


@compiled
def _invert_in_place(matrix: np.ndarray, pivots: np.ndarray) -> float:
    """Gauss-Jordan with row pivoting. Returns the determinant, up to its sign."""
    k, determinant = len(matrix), 1.0
    for c in range(k):
        best = c
        for r in range(c + 1, k):
            if abs(matrix[r, c]) > abs(matrix[best, c]):
                best = r
        pivots[c] = best
        for j in range(k):
            matrix[c, j], matrix[best, j] = matrix[best, j], matrix[c, j]
        determinant *= matrix[c, c]
        scale, matrix[c, c] = 1.0 / matrix[c, c], 1.0
        for j in range(k):
            matrix[c, j] *= scale
        for r in range(k):
            if r != c:
                factor, matrix[r, c] = matrix[r, c], 0.0
                for j in range(k):
                    matrix[r, j] -= factor * matrix[c, j]
    for c in range(k - 1, -1, -1):
        best = int(pivots[c])
        for r in range(k):
            matrix[r, c], matrix[r, best] = matrix[r, best], matrix[r, c]
    return determinant


@compiled
def _backwards(
    slopes: np.ndarray, inverses: np.ndarray, d_arguments: np.ndarray, d_outputs: np.ndarray
) -> None:
    """Carry the gradient from the last quarter to the first, in place.

    An observable's entry in `d_outputs` is the multiplier that leaves no gradient in e.
    """
    periods, size, outputs = slopes.shape
    k = inverses.shape[1]
    n = outputs - k
    for t in range(periods - 1, -1, -1):
        if t + 1 < periods:
            for o in range(n):
                d_outputs[t, o] = d_arguments[t + 1, o]
        for i in range(k):
            total = d_arguments[t, n + i]
            for o in range(n):
                total += slopes[t, n + i, o] * d_outputs[t, o]
            for o in range(k):
                d_outputs[t, n + o] -= total * inverses[t, i, o]
        for i in range(size):
            total = 0.0
            for o in range(outputs):
                total += slopes[t, i, o] * d_outputs[t, o]
            d_arguments[t, i] += total
