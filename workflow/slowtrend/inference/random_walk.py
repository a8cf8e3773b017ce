"""Random-walk Metropolis with Vihola's robust adaptation, equations (10)-(11).

The log density may be the log of an unbiased estimate, which makes this particle
Metropolis-Hastings: the current point keeps its estimate until a proposal is accepted.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from slowtrend.inference.sampler import bind
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.streams import normals, uniform

TARGET_ACCEPTANCE = 0.234
_DECAY = -0.65
_TOLERANCE = 0.004  # after burn-in, adapt only while the acceptance rate is outside 0.230-0.238

# Entries of the `totals` array: the current log density, and acceptances since burn-in.
_DENSITY, _ACCEPTANCES = range(2)


def initial_factor(dimension: int, generator: np.random.Generator) -> np.ndarray:
    """Draw a square root of the paper's first proposal covariance, (2.4²/d) IW(100, 0.01 I)."""
    root = generator.standard_normal((100, dimension)) / math.sqrt(0.01)
    return 2.4 / math.sqrt(dimension) * np.linalg.cholesky(np.linalg.inv(root.T @ root))


class RandomWalk:
    """A `Sampler` that needs no gradient.

    Args:
        density: (position, context, stream) -> log density. Compiled, or any Python function.
        factor: (d, d) square root of the first proposal covariance.
        stream: from `numerics.streams`; the density draws from it too.
    """

    def __init__(
        self,
        density: Callable[..., float],
        context: Any,
        position: np.ndarray,
        factor: np.ndarray,
        stream: np.ndarray,
        burn_in: int,
    ) -> None:
        self.burn_in, self._context = burn_in, context
        self.state = {
            "position": np.array(position, float),
            "factor": np.array(factor, float, order="C"),
            "stream": stream,
            "totals": np.zeros(2),
        }
        self._loop = bind(_walk, density, self.state["position"], context, stream)

    def advance(self, first_step: int, out: np.ndarray) -> None:
        self._loop(self._context, *self.state.values(), self.burn_in, first_step, out)


def needed_log_density(walk: RandomWalk) -> float:
    """Return the log density that the proposal of the step in progress must exceed.

    A step draws its uniform right after it has called the density. So a density that has finished
    with the walk's stream can call this, which reads that uniform from a copy of the stream.
    """
    return walk.state["totals"][_DENSITY] + math.log(uniform(walk.state["stream"].copy()))


@compiled
def _walk(
    density: Callable[..., float],
    context: Any,
    position: np.ndarray,
    factor: np.ndarray,
    stream: np.ndarray,
    totals: np.ndarray,
    burn_in: int,
    first_step: int,
    out: np.ndarray,
) -> None:
    """Take a step for each row of `out`, and update the arrays of the state in place."""
    size = position.size
    move, proposal = np.empty(size), np.empty(size)
    if first_step == 0:
        value = density(position, context, stream)
        totals[_DENSITY] = value if math.isfinite(value) else -np.inf
    for row in range(out.shape[0]):
        step = first_step + row + 1
        noise = normals(stream, size)
        length = 0.0
        for i in range(size):
            length += np.float64(noise[i]) ** 2
            move[i] = 0.0
            for j in range(size):
                move[i] += factor[i, j] * noise[j]
            proposal[i] = position[i] + move[i]
        value = density(proposal, context, stream)
        acceptance = math.exp(min(value - totals[_DENSITY], 0.0)) if math.isfinite(value) else 0.0
        accepted = uniform(stream) < acceptance
        if accepted:
            totals[_DENSITY] = value
            if step > burn_in:
                totals[_ACCEPTANCES] += 1.0
        for i in range(size):
            position[i] = out[row, i] = proposal[i] if accepted else position[i]
        out[row, size], out[row, size + 1] = totals[_DENSITY], accepted

        if (
            step <= burn_in
            or abs(totals[_ACCEPTANCES] / (step - burn_in) - TARGET_ACCEPTANCE) > _TOLERANCE
        ):
            # Stretching the factor along the last move gives equation (11)'s covariance exactly.
            gain = min(1.0, size * step**_DECAY) * (acceptance - TARGET_ACCEPTANCE)
            stretch = (math.sqrt(1.0 + gain) - 1.0) / length
            for i in range(size):
                for j in range(size):
                    factor[i, j] += stretch * move[i] * noise[j]
