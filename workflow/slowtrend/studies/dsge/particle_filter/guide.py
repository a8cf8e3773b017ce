"""A Gaussian look-ahead for the particle filter.

Capital moves slowly and the data reveal it only over decades, so a filter that looks one quarter
ahead soon holds a single, arbitrary starting value. Here the model is linearised along the most
likely history, and a backward pass turns all later data into a Gaussian function of today's state.
The filter is unbiased whatever this function is (Guarniero, Johansen and Lee, 2017).
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from slowtrend.numerics.compiled import compiled
from slowtrend.studies.dsge.solve.state_space import StateSpace

# Strides are root mean squares, in stationary standard deviations of the states.
_COLD, _WARM = (60, 0.02), (6, 0.3)  # the most passes, and the stride that ends them
_DAMPING, _LONGEST_STRIDE, _HOPELESS = 0.7, 0.35, 10.0
_TRUST = 0.6  # the power to which the look-ahead is raised


class Guide(NamedTuple):
    """After period t, later data have log density slope'd − ½ d' precision d, d = x − centre.

    Attributes:
        centre, slope: (T, n). precision: (T, n, n).
        gain, spread: (T, f, n + 1) and (T, f, f). The innovations without stochastic volatility
            are drawn as gain (x₋, 1) + spread z, with z standard normal and `spread` triangular.
        start, start_spread: (n,) and (n, n). The same for the first state, in standard units.
    """

    centre: np.ndarray
    slope: np.ndarray
    precision: np.ndarray
    gain: np.ndarray
    spread: np.ndarray
    start: np.ndarray
    start_spread: np.ndarray


def no_guide(system: StateSpace, periods: int) -> Guide:
    """Looks nowhere, and draws from the model's own laws."""
    n, _, f = system.sizes
    zeros = (np.zeros((periods, *shape)) for shape in ((n,), (n,), (n, n), (f, n + 1)))
    centre, slope, precision, gain = zeros
    spread = np.tile(np.eye(f), (periods, 1, 1))
    return Guide(centre, slope, precision, gain, spread, np.zeros(n), np.eye(n))


def likeliest_path(system: StateSpace, targets: np.ndarray) -> np.ndarray | None:
    """(T, w) the likeliest states and innovations under constant volatility, or None."""
    return _search(system, targets, None)[1]


def build_guide(system: StateSpace, targets: np.ndarray, path: np.ndarray | None = None) -> Guide:
    """`path`, the `likeliest_path` at nearby parameters, saves most of the work."""
    guide = _search(system, targets, path)[0]
    return _tempered(guide) if guide else no_guide(system, len(targets))


def _search(
    system: StateSpace, targets: np.ndarray, path: np.ndarray | None
) -> tuple[Guide | None, np.ndarray | None]:
    """Damped Gauss-Newton. Returns the pass that came closest to converging, or Nones."""
    n = len(system.states)
    sds = np.maximum(np.linalg.norm(system.stationary[1], axis=1), 1e-8)
    w = np.zeros((len(targets), n + len(system.shocks))) if path is None else path
    passes, tolerance = _COLD if path is None else _WARM
    shortest = _HOPELESS
    best: tuple[Guide | None, np.ndarray | None] = None, None
    with (
        suppress(FloatingPointError, np.linalg.LinAlgError),
        np.errstate(over="raise", invalid="raise", divide="raise"),
    ):
        for _ in range(passes):
            guide, better = _improve(system, targets, w)
            stride = np.linalg.norm((better - w)[:, :n] / sds) / np.sqrt(max(len(w) * n, 1))
            if stride < shortest:
                shortest, best = stride, (guide, better)
            if stride < tolerance:
                break
            w = w + _DAMPING * (better - w) / np.hypot(1, stride / _LONGEST_STRIDE)
    return best


def _tempered(guide: Guide) -> Guide:
    """A look-ahead that is too sure of itself gives heavy-tailed weights, so it is weakened."""
    identity = np.eye(guide.start.size)
    precision = np.linalg.inv(guide.start_spread @ guide.start_spread.T)
    covariance = np.linalg.inv(_TRUST * precision + (1 - _TRUST) * identity)
    return Guide(
        guide.centre,
        _TRUST * guide.slope,
        _TRUST * guide.precision,
        _TRUST * guide.gain,
        _TRUST * guide.spread + (1 - _TRUST) * np.eye(guide.spread.shape[1]),
        _TRUST * covariance @ precision @ guide.start,
        np.linalg.cholesky(covariance),
    )


def _improve(system: StateSpace, targets: np.ndarray, w: np.ndarray) -> tuple[Guide, np.ndarray]:
    """Linearise at the history `w`. Returns the guide and a better history."""
    n, k, f = system.sizes
    volatile, free = slice(n, n + k), np.r_[:n, n + k : n + k + f]
    widening = np.sqrt(1 + system.volatility_sd**2) - 1  # gives ε(1 + h) its true variance
    lines = []
    for outputs in (system.unmixed, system.transition):
        bend = outputs.bend(w)
        intercept = outputs.constant[:, None] - 0.5 * bend @ w[..., None]
        slope = bend + outputs.linear
        on_shocks = slope[..., volatile] + outputs.volatility * widening
        lines.append((on_shocks, np.concatenate([slope[..., free], intercept], axis=2)))
    (impact, measured), (push, moved) = lines

    # The data fix ε, and so the next state, as linear functions of v = (x₋, other innovations, 1).
    measured[..., -1] -= targets
    inverse = np.linalg.inv(impact)
    implied = -inverse @ measured
    motion = moved + push @ implied
    bends = system.unmixed.curvature[:, volatile].transpose(1, 0, 2).reshape(k * k, -1)
    tilt = inverse.reshape(-1, k * k) @ bends  # the gradient of log |det impact|
    tilt = tilt[:, free] + (tilt[:, None, volatile] @ implied)[:, 0, :-1]
    costs = implied.transpose(0, 2, 1) @ implied
    costs[:, :-1, -1] += tilt
    costs[:, -1, :-1] += tilt
    values, gain, spread = _backward(costs, motion)

    mean, root = system.stationary
    precision, pull = values[:, :n, :n], -values[:, :n, n]
    covariance = np.linalg.inv(np.eye(n) + root @ precision[0] @ root)
    start = covariance @ root @ (pull[0] - precision[0] @ mean)
    v = _forward(mean + root @ start, gain, motion)
    better = np.empty_like(w)
    better[:, free], better[:, volatile] = v[:-1, :-1], (implied @ v[:-1, :, None])[..., 0]
    centre = v[1:, :n]
    slope = pull[1:] - (precision[1:] @ centre[..., None])[..., 0]
    start_spread = np.linalg.cholesky(covariance)
    return Guide(centre, slope, precision[1:], gain, spread, start, start_spread), better


@compiled
def _backward(costs: np.ndarray, motion: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Riccati's recursion. The cost from period t on is ½ (x₋, 1)' values[t] (x₋, 1)."""
    periods, n, width = motion.shape
    f = width - n - 1
    values = np.zeros((periods + 1, n + 1, n + 1))
    gain, spread = np.zeros((periods, f, n + 1)), np.zeros((periods, f, f))
    ahead = np.zeros((n + 1, width))
    ahead[n, width - 1] = 1.0
    for t in range(periods - 1, -1, -1):
        for i in range(n):
            for j in range(width):
                ahead[i, j] = motion[t, i, j]
        total = ahead.T @ (values[t + 1] @ ahead)
        for i in range(width):
            for j in range(i + 1):
                total[i, j] = total[j, i] = total[i, j] + costs[t, i, j]
        # Integrate the innovations out from the last. Each is then Gaussian given those before it.
        for e in range(n + f - 1, n - 1, -1):
            total[e, e] += 1.0
            for i in range(width):
                for j in range(width):
                    if (i < e or i == width - 1) and (j < e or j == width - 1):
                        total[i, j] -= total[i, e] * total[e, j] / total[e, e]
        for e in range(f):
            row, pivot = total[n + e], total[n + e, n + e]
            spread[t, e, e] = pivot**-0.5
            for j in range(n + 1):
                gain[t, e, j] = -row[j if j < n else width - 1] / pivot
                for before in range(e):
                    gain[t, e, j] -= row[n + before] / pivot * gain[t, before, j]
            for j in range(e):
                for before in range(e):
                    spread[t, e, j] -= row[n + before] / pivot * spread[t, before, j]
        for i in range(n + 1):
            for j in range(n + 1):
                values[t, i, j] = total[i if i < n else width - 1, j if j < n else width - 1]
    return values, gain, spread


@compiled
def _forward(first: np.ndarray, gain: np.ndarray, motion: np.ndarray) -> np.ndarray:
    """(T + 1, n + f + 1) each period's likeliest v; the last row holds only the final state."""
    periods, n, width = motion.shape
    v = np.zeros((periods + 1, width))
    for i in range(n):
        v[0, i] = first[i]
    for t in range(periods):
        v[t, width - 1] = 1.0
        for e in range(width - n - 1):
            v[t, n + e] = gain[t, e, n]
            for j in range(n):
                v[t, n + e] += gain[t, e, j] * v[t, j]
        for i in range(n):
            for j in range(width):
                v[t + 1, i] += motion[t, i, j] * v[t, j]
    return v
