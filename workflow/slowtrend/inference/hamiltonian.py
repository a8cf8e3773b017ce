"""Hamiltonian Monte Carlo, with a step size and coordinate scales learnt during burn-in.

Trajectories have a random length, so no direction can resonate with them. `step_size` tunes
their steps. Nothing adapts after burn-in.

A trajectory diverges if it loses the density or ends with an energy error over 1,000, Stan's
threshold. It is rejected, but it marks a region that the chain may be visiting too seldom.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from slowtrend.inference.sampler import bind
from slowtrend.inference.step_size import (
    AVERAGE_LOG_STEP,
    DENSITY,
    LOG_STEP,
    adapt_step,
    new_tuning,
    restart_search,
)
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.streams import normals, uniform

TARGET_ACCEPTANCE = 0.85
_MOST_LEAPFROGS = 256
_LARGEST_ENERGY_ERROR = 1000.0
_WINDOW_ENDS = (0.15, 0.3, 0.5, 0.85)  # shares of burn-in; the first window only finds the mode
_CAUTION = 0.15

_adapt_step = inlined(adapt_step)
_restart_search = inlined(restart_search)


class Hamiltonian:
    """A `Sampler` for a density with a gradient, compiled or not.

    Args:
        density: (position, context, gradient) -> log density, filling in the gradient.
        scales: (d,) first guesses at the posterior standard deviations.
        duration: the mean length of a trajectory, in posterior standard deviations.
    """

    def __init__(
        self,
        density: Callable[..., float],
        context: Any,
        position: np.ndarray,
        scales: np.ndarray,
        stream: np.ndarray,
        burn_in: int,
        duration: float,
    ) -> None:
        self.burn_in, self._context, self._duration = burn_in, context, float(duration)
        start, gradient = np.array(position, float), np.empty(len(position))
        self.state = {
            "position": start,
            "gradient": gradient,
            "scales": np.array(scales, float),
            "stream": stream,
            "tuning": new_tuning(density(start, context, gradient)),
            "moments": np.zeros((2, start.size)),  # running mean, and sum of squared deviations
            "divergences": np.zeros(1),
        }
        self._loop = bind(_sample, density, start, context, gradient)

    @property
    def divergences(self) -> int:
        """The number of divergent trajectories since burn-in."""
        return int(self.state["divergences"][0])

    def halve_steps(self) -> None:
        """Halve the step size after burn-in, to cure divergences, and count those from zero."""
        self.state["tuning"][AVERAGE_LOG_STEP] -= math.log(2)
        self.state["divergences"][0] = 0

    def advance(self, first_step: int, out: np.ndarray) -> None:
        settings = self.burn_in, self._duration, first_step
        self._loop(self._context, *self.state.values(), *settings, out)


@compiled
def _sample(
    density: Callable[..., float],
    context: Any,
    position: np.ndarray,
    gradient: np.ndarray,
    scales: np.ndarray,
    stream: np.ndarray,
    tuning: np.ndarray,
    moments: np.ndarray,
    divergences: np.ndarray,
    burn_in: int,
    duration: float,
    first_step: int,
    out: np.ndarray,
) -> None:
    """Take a step for each row of `out`, and update the arrays of the state in place."""
    size = position.size
    point, slope, momentum = np.empty(size), np.empty(size), np.empty(size)
    for row in range(out.shape[0]):
        step = first_step + row + 1
        step_size = math.exp(tuning[LOG_STEP if step <= burn_in else AVERAGE_LOG_STEP])
        step_size *= 0.7 + 0.5 * uniform(stream)
        leapfrogs = math.ceil(min(duration * (0.5 + uniform(stream)) / step_size, _MOST_LEAPFROGS))
        if step <= burn_in:  # a long first fall could overshoot into another mode
            leapfrogs = min(leapfrogs, 1 + step // 2)
        noise = normals(stream, size)
        log_ratio, value = -tuning[DENSITY], 0.0
        for i in range(size):
            point[i], slope[i], momentum[i] = position[i], gradient[i], noise[i]
            log_ratio += 0.5 * momentum[i] ** 2
        for done in range(leapfrogs):
            momentum_step = step_size if done > 0 else 0.5 * step_size
            for i in range(size):
                momentum[i] += momentum_step * scales[i] * slope[i]
                point[i] += step_size * scales[i] * momentum[i]
            value = density(point, context, slope)
            if not math.isfinite(value):
                break
        log_ratio += value
        for i in range(size):
            log_ratio -= 0.5 * (momentum[i] + 0.5 * step_size * scales[i] * slope[i]) ** 2

        acceptance = math.exp(min(log_ratio, 0.0)) if math.isfinite(log_ratio) else 0.0
        accepted = uniform(stream) < acceptance
        if accepted:
            tuning[DENSITY] = value
        for i in range(size):
            if accepted:
                position[i], gradient[i] = point[i], slope[i]
            out[row, i] = position[i]
        out[row, size], out[row, size + 1] = tuning[DENSITY], accepted
        if step <= burn_in:
            _adapt(position, scales, tuning, moments, acceptance, step, burn_in)
        elif not abs(log_ratio) <= _LARGEST_ENERGY_ERROR and not accepted:
            divergences[0] += 1.0


@compiled
def _adapt(
    position: np.ndarray,
    scales: np.ndarray,
    tuning: np.ndarray,
    moments: np.ndarray,
    acceptance: float,
    step: int,
    burn_in: int,
) -> None:
    """Tune the step size, and at the end of each window take the scales from its draws."""
    count = _adapt_step(tuning, acceptance, TARGET_ACCEPTANCE, _CAUTION)
    for i in range(position.size):
        deviation = position[i] - moments[0, i]
        moments[0, i] += deviation / count
        moments[1, i] += deviation * (position[i] - moments[0, i])

    for window, share in enumerate(_WINDOW_ENDS):
        if step == int(share * burn_in):
            for i in range(position.size):
                if window > 0:  # the old scale counts as five draws, so none can collapse to zero
                    scales[i] = math.sqrt((moments[1, i] + 5.0 * scales[i] ** 2) / (count + 5.0))
                moments[0, i] = moments[1, i] = 0.0
            _restart_search(tuning)
