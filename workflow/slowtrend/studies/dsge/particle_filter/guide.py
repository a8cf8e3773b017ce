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
from slowtrend.studies.dsge.solve.state_space import Quadratic, StateSpace

# Strides are root mean squares, in stationary standard deviations of the states.
_COLD, _WARM = (60, 0.02), (6, 0.3)  # the most passes, and the stride that ends them
_DAMPING, _LONGEST_STRIDE, _HOPELESS = 0.7, 0.35, 10.0
_TRUST = 0.6  # the power to which the look-ahead is raised


class Guide(NamedTuple):
    """After period t, later data have log density slope'd − ½ d' precision d, d = x − centre.

    There are n states x, and f shocks without stochastic volatility.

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
    """Return a guide that looks nowhere, and draws from the model's own laws."""
    states, _, steady = system.sizes
    return Guide(
        centre=np.zeros((periods, states)),
        slope=np.zeros((periods, states)),
        precision=np.zeros((periods, states, states)),
        gain=np.zeros((periods, steady, states + 1)),
        spread=np.tile(np.eye(steady), (periods, 1, 1)),
        start=np.zeros(states),
        start_spread=np.eye(states),
    )


def likeliest_path(system: StateSpace, targets: np.ndarray) -> np.ndarray | None:
    """Return the likeliest (T, w) states and innovations under constant volatility, if found."""
    best = _search(system, targets, None)
    return best.path if best else None


def build_guide(system: StateSpace, targets: np.ndarray, path: np.ndarray | None = None) -> Guide:
    """Return the look-ahead. A `path`, the `likeliest_path` at nearby parameters, saves most work."""
    best = _search(system, targets, path)
    return _tempered(best.guide) if best else no_guide(system, len(targets))


class _Pass(NamedTuple):
    """The guide from one linearisation, and the likelier history that it points to."""

    guide: Guide
    path: np.ndarray


def _search(system: StateSpace, targets: np.ndarray, path: np.ndarray | None) -> _Pass | None:
    """Look for the likeliest history by damped Gauss-Newton steps, from `path` or from zero.

    Returns:
        The pass that came closest to converging, or None if all were hopeless.
    """
    states = len(system.states)
    sds = np.maximum(np.linalg.norm(system.stationary[1], axis=1), 1e-8)
    passes, tolerance = _WARM
    if path is None:
        passes, tolerance = _COLD
        path = np.zeros((len(targets), states + len(system.shocks)))
    best, shortest = None, _HOPELESS
    with (
        suppress(FloatingPointError, np.linalg.LinAlgError),
        np.errstate(over="raise", invalid="raise", divide="raise"),
    ):
        for _ in range(passes):
            latest = _improve(system, targets, path)
            move = latest.path - path
            stride = np.linalg.norm(move[:, :states] / sds) / np.sqrt(max(len(path) * states, 1))
            if stride < shortest:
                best, shortest = latest, stride
            if stride < tolerance:
                break
            path = path + _DAMPING * move / np.hypot(1, stride / _LONGEST_STRIDE)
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


def _improve(system: StateSpace, targets: np.ndarray, path: np.ndarray) -> _Pass:
    """Linearise the model along `path`, and solve the Gaussian smoothing problem that results."""
    states, volatile, steady = system.sizes
    epsilon = slice(states, states + volatile)
    free = np.r_[:states, epsilon.stop : epsilon.stop + steady]  # the data then fix ε
    widening = np.sqrt(1 + system.volatility_sd**2) - 1  # gives ε(1 + h) its true variance

    def linearised(outputs: Quadratic) -> tuple[np.ndarray, np.ndarray]:
        """Return each period's coefficients on ε, and on v = (x₋, the other innovations, 1)."""
        change = outputs.slope_change(path)
        intercept = outputs.constant[:, None] - 0.5 * change @ path[..., None]
        slope = change + outputs.linear
        on_epsilon = slope[..., epsilon] + outputs.volatility * widening
        return on_epsilon, np.concatenate([slope[..., free], intercept], axis=2)

    data_on_epsilon, data_on_v = linearised(system.unmixed)
    state_on_epsilon, state_on_v = linearised(system.transition)

    # The data fix ε, and so the next state, as linear functions of v.
    data_on_v[..., -1] -= targets
    inverse = np.linalg.inv(data_on_epsilon)
    epsilon_on_v = -inverse @ data_on_v
    motion = state_on_v + state_on_epsilon @ epsilon_on_v

    # A period costs ½ ε'ε, and log |det ∂y/∂ε|, of which only the gradient is kept.
    curvature = system.unmixed.curvature[:, epsilon].transpose(1, 0, 2).reshape(volatile**2, -1)
    gradient = inverse.reshape(-1, volatile**2) @ curvature
    gradient_in_v = gradient[:, free] + (gradient[:, None, epsilon] @ epsilon_on_v)[:, 0, :-1]
    costs = epsilon_on_v.transpose(0, 2, 1) @ epsilon_on_v
    costs[:, :-1, -1] += gradient_in_v
    costs[:, -1, :-1] += gradient_in_v
    values, gain, spread = _backward(costs, motion)

    # The first state, in standard units, given all the data; and the history that follows from it.
    mean, root = system.stationary
    precision, slope_at_zero = values[:, :states, :states], -values[:, :states, states]
    covariance = np.linalg.inv(np.eye(states) + root @ precision[0] @ root)
    start = covariance @ root @ (slope_at_zero[0] - precision[0] @ mean)
    v = _forward(mean + root @ start, gain, motion)
    likelier = np.empty_like(path)
    likelier[:, free] = v[:-1, :-1]
    likelier[:, epsilon] = (epsilon_on_v @ v[:-1, :, None])[..., 0]

    centre = v[1:, :states]
    slope = slope_at_zero[1:] - (precision[1:] @ centre[..., None])[..., 0]
    start_spread = np.linalg.cholesky(covariance)
    return _Pass(Guide(centre, slope, precision[1:], gain, spread, start, start_spread), likelier)


@compiled
def _backward(costs: np.ndarray, motion: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Run Riccati's recursion, for period costs ½ v' costs v and next states `motion` v.

    Returns:
        `values`, such that the cost from period t on is ½ (x₋, 1)' values[t] (x₋, 1); and the
        `gain` and `spread` of a `Guide`.
    """
    periods, states, width = motion.shape
    steady = width - states - 1
    values = np.zeros((periods + 1, states + 1, states + 1))
    gain, spread = np.zeros((periods, steady, states + 1)), np.zeros((periods, steady, steady))
    ahead = np.zeros((states + 1, width))
    ahead[states, width - 1] = 1.0
    for t in range(periods - 1, -1, -1):
        for i in range(states):
            for j in range(width):
                ahead[i, j] = motion[t, i, j]
        total = ahead.T @ (values[t + 1] @ ahead)
        for i in range(width):
            for j in range(i + 1):
                total[i, j] = total[j, i] = total[i, j] + costs[t, i, j]
        # Integrate the innovations out from the last. Each is then Gaussian given those before it.
        for shock in range(states + steady - 1, states - 1, -1):
            total[shock, shock] += 1.0
            for i in range(width):
                for j in range(width):
                    if (i < shock or i == width - 1) and (j < shock or j == width - 1):
                        total[i, j] -= total[i, shock] * total[shock, j] / total[shock, shock]
        for shock in range(steady):
            row, pivot = total[states + shock], total[states + shock, states + shock]
            spread[t, shock, shock] = pivot**-0.5
            for j in range(states + 1):
                gain[t, shock, j] = -row[j if j < states else width - 1] / pivot
                for before in range(shock):
                    gain[t, shock, j] -= row[states + before] / pivot * gain[t, before, j]
            for j in range(shock):
                for before in range(shock):
                    spread[t, shock, j] -= row[states + before] / pivot * spread[t, before, j]
        for i in range(states + 1):
            for j in range(states + 1):
                values[t, i, j] = total[
                    i if i < states else width - 1, j if j < states else width - 1
                ]
    return values, gain, spread


@compiled
def _forward(first: np.ndarray, gain: np.ndarray, motion: np.ndarray) -> np.ndarray:
    """Return each period's likeliest v, (T + 1, n + f + 1). The last row holds only the final state."""
    periods, states, width = motion.shape
    v = np.zeros((periods + 1, width))
    for i in range(states):
        v[0, i] = first[i]
    for t in range(periods):
        v[t, width - 1] = 1.0
        for shock in range(width - states - 1):
            v[t, states + shock] = gain[t, shock, states]
            for j in range(states):
                v[t, states + shock] += gain[t, shock, j] * v[t, j]
        for i in range(states):
            for j in range(width):
                v[t + 1, i] += motion[t, i, j] * v[t, j]
    return v
