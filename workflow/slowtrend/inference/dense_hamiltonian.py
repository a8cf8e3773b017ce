"""Hamiltonian Monte Carlo with a dense mass matrix, for a density written in NumPy.

Where parameters and latent states are strongly correlated, `hamiltonian.py`, with
one scale for each coordinate, cannot follow them. Here burn-in learns a whole linear change of
coordinates: the one under which the positions and their gradients have the same covariance, as
they do for a standard normal. Nothing adapts after burn-in.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from slowtrend.inference.step_size import (
    AVERAGE_LOG_STEP,
    DENSITY,
    LOG_STEP,
    adapt_step,
    new_tuning,
    restart_search,
)
from slowtrend.numerics.streams import normals, uniform

LogDensity = Callable[[np.ndarray, np.ndarray], float]

TARGET_ACCEPTANCE = 0.88
DIVERGENCE = 1000.0  # an error in the energy beyond which a trajectory is given up
_MOST_LEAPFROGS = 40
_WINDOW_ENDS = (0.04, 0.08, 0.14, 0.24, 0.42, 0.8)  # shares of burn-in
_OLD_WEIGHT = 0.5  # the old coordinates count as this many points for each dimension
_CAUTION = 0.3


class _Trajectory(NamedTuple):
    """The points visited, and the gradient at each. A divergent one has an `energy_error` of inf."""

    positions: list[np.ndarray]
    gradients: list[np.ndarray]
    log_density: float
    energy_error: float


class DenseHamiltonian:
    """A `Sampler` that learns the correlations of the posterior.

    Args:
        density: (position, gradient) -> log density, filling in the gradient.
        root: (d, d) a first guess at a square root of the posterior covariance.
        duration: the mean length of a trajectory, in posterior standard deviations.

    `state["divergences"]` and `state["gradients"]` count those after burn-in.
    """

    def __init__(
        self,
        density: LogDensity,
        position: np.ndarray,
        root: np.ndarray,
        stream: np.ndarray,
        burn_in: int,
        duration: float,
    ) -> None:
        self.burn_in, self._density, self._duration = burn_in, density, duration
        self._window_ends = {int(share * burn_in) for share in _WINDOW_ENDS}
        size = len(position)
        gradient = np.zeros(size)
        self.state = {
            "position": np.array(position, float),
            "gradient": gradient,
            "root": np.array(root, float),
            "stream": stream,
            "tuning": new_tuning(density(position, gradient)),
            # Sums of products of (1, position) and of (1, gradient), over the current window.
            "products": np.zeros((2, size + 1, size + 1)),
            "divergences": np.zeros(1),
            "gradients": np.zeros(1),
        }

    def advance(self, first_step: int, out: np.ndarray) -> None:
        state, tuning, stream = self.state, self.state["tuning"], self.state["stream"]
        for step, row in enumerate(out, first_step + 1):
            adapting = step <= self.burn_in
            size = math.exp(tuning[LOG_STEP if adapting else AVERAGE_LOG_STEP])
            count = math.ceil(min(self._duration * (0.5 + uniform(stream)) / size, _MOST_LEAPFROGS))
            # One step in five is much shorter, which frees a chain from a narrow place.
            jitter = uniform(stream)
            size *= 0.2 + 1.5 * jitter if jitter < 0.2 else 0.7 + 0.5 * jitter
            if adapting:  # the first coordinates are poor, and not worth a long trajectory
                count = min(count, 4 + step // 6)
            path = self._integrate(size, count)
            probability = math.exp(min(-path.energy_error, 0.0))
            accepted = uniform(stream) < probability
            if accepted:
                state["position"][:], state["gradient"][:] = path.positions[-1], path.gradients[-1]
                tuning[DENSITY] = path.log_density
            row[:] = *state["position"], tuning[DENSITY], accepted
            if not adapting:
                state["divergences"] += math.isinf(path.energy_error)
                state["gradients"] += len(path.positions)
                continue
            adapt_step(tuning, probability, TARGET_ACCEPTANCE, _CAUTION)
            if accepted:
                self._add_to_window(path)
            if step in self._window_ends:
                self._adapt_coordinates()

    def _integrate(self, size: float, count: int) -> _Trajectory:
        """Take `count` leapfrog steps of this `size` from the current position."""
        position, root = self.state["position"], self.state["root"]
        momentum = normals(self.state["stream"], position.size).astype(float)
        energy = 0.5 * momentum @ momentum - self.state["tuning"][DENSITY]
        kick = 0.5 * size * self.state["gradient"] @ root
        positions, gradients = [], []
        for _ in range(count):
            momentum += kick
            position, gradient = position + size * (root @ momentum), np.zeros(position.size)
            value = self._density(position, gradient)
            positions.append(position)
            gradients.append(gradient)
            with np.errstate(all="ignore"):
                kick = 0.5 * size * gradient @ root
                momentum += kick
                error = 0.5 * momentum @ momentum - value - energy
            if not error < DIVERGENCE:
                return _Trajectory(positions, gradients, value, math.inf)
        return _Trajectory(positions, gradients, value, error)

    def _add_to_window(self, path: _Trajectory) -> None:
        ones = np.ones(len(path.positions))
        of_positions, of_gradients = self.state["products"]
        for sums, points in ((of_positions, path.positions), (of_gradients, path.gradients)):
            rows = np.column_stack([ones, points])
            sums += rows.T @ rows

    def _adapt_coordinates(self) -> None:
        """End a window: change `root` to suit its points, and start on the next."""
        root, products = self.state["root"], self.state["products"]
        of_positions, of_gradients = products
        if of_positions[0, 0] > 0:  # some trajectory was accepted
            positions = _scatter(of_positions, np.linalg.inv(root))
            gradients = _scatter(of_gradients, root.T)
            # Solve C gradients C = positions for the covariance C, and take its square root.
            factor = np.linalg.cholesky(gradients)
            values, vectors = np.linalg.eigh(factor.T @ positions @ factor)
            root[:] = root @ np.linalg.solve(factor.T, vectors * np.abs(values) ** 0.25)
        products[:] = 0.0
        restart_search(self.state["tuning"])


def _scatter(sums: np.ndarray, to_standard: np.ndarray) -> np.ndarray:
    """Return the points' (d, d) sums of squares about their mean, in the current coordinates.

    They are pulled towards the identity, which is what those coordinates expect.

    Args:
        sums: (d + 1, d + 1) the sums of products of (1, point).
        to_standard: (d, d) maps a point to the coordinates in which the sampler moves.
    """
    count, totals, size = sums[0, 0], sums[0, 1:], len(to_standard)
    centred = sums[1:, 1:] - np.outer(totals, totals) / count
    return to_standard @ centred @ to_standard.T + _OLD_WEIGHT * size * np.eye(size)
