"""One shock's log volatility, integrated out by quadrature.

Given the scaled shocks e_t = exp(h_t) ε_t, each h is a scalar AR(1) seen through its own series.
So a filter on a grid gives the series' density with no simulation, and its smoother gives the
gradient. The integrand is smooth and the grid follows the parameters, so the trapezoid rule is
good to about 1e-5 in the whole log density.

The grid is in g = h / size. Laws on it are kept as ratios to the stationary one. An AR(1) looks
the same in reverse, so one recursion then serves both directions of time.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.lanes import load, store, unpack
from slowtrend.studies.dsge.solve.perturbation import Unsolvable

_REACH = 7.0  # standard deviations, of g and of its innovation
_SPACING = 1.05  # in standard deviations of g given its two neighbours
_WIDEST_SPACING = 0.3  # in h, which the density of e needs
_MOST_POINTS = 20_000  # enough for a persistence of 1 − 1e-6
_LEAST_LOG = -300.0
_BLOCK = 8  # grid points that are worked on at once
_LOG_ROOT_TAU = 0.5 * math.log(math.tau)


class Score(NamedTuple):
    """The gradient of a series' log density."""

    shocks: np.ndarray
    persistence: float
    size: float


class _Sweep(NamedTuple):
    """What one pass over the quarters leaves.

    Attributes:
        ratios: (T, points) the law of g_t given the earlier shocks, over the stationary law.
        lagged: the same, times the mean of g_{t−1} given g_t and those shocks.
        densities: (T,) that of each shock given the earlier ones, less a constant factor.
    """

    ratios: np.ndarray
    lagged: np.ndarray
    densities: np.ndarray


class VolatilityFilter:
    """The filter for (T,) scaled `shocks`, whose log volatility has this `persistence` and sd, `size`.

    Attributes:
        log_density: that of the shocks, with the volatility integrated out.
    """

    def __init__(self, shocks: np.ndarray, persistence: float, size: float) -> None:
        self._shocks, self._persistence, self._size = shocks, persistence, size
        variance = 1 - persistence**2
        if not (variance > 0 and math.isfinite(size)):
            raise Unsolvable("a volatility's persistence must lie between −1 and 1")
        sharpness = math.sqrt((1 + persistence**2) / variance)
        spacing = 1 / math.hypot(sharpness / _SPACING, size / _WIDEST_SPACING)
        points = _BLOCK * math.ceil(2 * _REACH / spacing / _BLOCK)
        if points > _MOST_POINTS:
            raise Unsolvable("a volatility is too near a random walk for its grid")
        self._grid = grid = spacing * (np.arange(points) - (points - 1) / 2)
        self._stationary = spacing * np.exp(-0.5 * grid**2 - _LOG_ROOT_TAU)
        self._precisions = np.exp(-2 * size * grid)

        # Each block of points draws on one short run of its neighbours.
        sd, centres = math.sqrt(variance), persistence * grid.reshape(-1, 1, _BLOCK)
        width = min(math.ceil(2 * _REACH * sd / spacing) + _BLOCK, points)
        middles = (centres[:, 0, 0] + centres[:, 0, -1]) / (2 * spacing) + (points - width) / 2
        self._firsts = np.rint(middles).astype(int).clip(0, points - width)
        moves = (grid[self._firsts[:, None] + np.arange(width), None] - centres) / sd
        self._kernel = (spacing / sd * np.exp(-0.5 * moves**2 - _LOG_ROOT_TAU)).ravel()

        self._likelihoods = self._given_volatility(shocks)
        self._forwards = self._sweep(backwards=False)
        with np.errstate(divide="ignore", invalid="ignore"):
            self.log_density = np.log(self._forwards.densities).sum() - shocks.size * _LOG_ROOT_TAU

    def score(self) -> Score:
        """Return the gradient, which by Fisher's identity is the smoothed mean of that given g."""
        grid, rho, squares = self._grid, self._persistence, self._shocks**2
        later = self._likelihoods * self._backwards.ratios
        terms = np.array([grid**0, grid, grid**2, self._precisions, grid * self._precisions])
        sums = (terms * self._stationary) @ (later * self._forwards.ratios).T
        mean, square, precision, product = sums[1:] / sums[0]
        lagged = ((later * self._forwards.lagged) @ (grid * self._stationary) / sums[0]).sum()
        now, before, variance = square[1:].sum(), square[:-1].sum(), 1 - rho**2
        innovations = now - 2 * rho * lagged + rho**2 * before
        by_persistence = rho * (square.size - 1 - innovations / variance) + lagged - rho * before
        return Score(
            -self._shocks * precision, by_persistence / variance, squares @ product - mean.sum()
        )

    def draw(self, generator: np.random.Generator) -> np.ndarray:
        """Draw a (T,) path of h on the grid, given all the shocks."""
        grid, rho = self._grid, self._persistence
        filtered = self._forwards.ratios * self._likelihoods
        path, prior = np.empty(len(filtered)), self._stationary
        for t, share in reversed(list(enumerate(generator.random(path.size)))):
            weights = np.cumsum(filtered[t] * prior)
            path[t] = grid[np.searchsorted(weights, share * weights[-1])]
            prior = np.exp(-0.5 * (grid - rho * path[t]) ** 2 / (1 - rho**2))
        return self._size * path

    def log_odds(self, quarters: np.ndarray, others: np.ndarray) -> np.ndarray:
        """Return the change in the log density when each of `others` replaces its quarter's shock."""
        rest = (self._forwards.ratios * self._backwards.ratios)[quarters] * self._stationary
        changed, kept = self._given_volatility(others), self._likelihoods[quarters]
        return np.log((rest * changed).sum(axis=1) / (rest * kept).sum(axis=1))

    def _given_volatility(self, shocks: np.ndarray) -> np.ndarray:
        """Return the (shocks, points) normal densities of the shocks, times sqrt(2π)."""
        logs = np.column_stack([shocks**2, np.ones(shocks.size)]) @ np.array(
            [-0.5 * self._precisions, -self._size * self._grid]
        )
        return np.exp(np.maximum(logs, _LEAST_LOG, out=logs), out=logs)

    @cached_property
    def _backwards(self) -> _Sweep:
        return self._sweep(backwards=True)

    def _sweep(self, *, backwards: bool) -> _Sweep:
        periods, points = self._likelihoods.shape
        out = _Sweep(np.empty((periods, points)), np.empty((periods, points)), np.empty(periods))
        order = np.arange(periods - 1, -1, -1) if backwards else np.arange(periods)
        tables = self._kernel, self._firsts, self._grid, self._stationary, self._likelihoods
        _recurse(*tables, order, *out, np.empty((2, points)))
        return out


@compiled
def _recurse(
    kernel: np.ndarray,
    firsts: np.ndarray,
    grid: np.ndarray,
    stationary: np.ndarray,
    likelihoods: np.ndarray,
    order: np.ndarray,
    ratios: np.ndarray,
    lagged: np.ndarray,
    densities: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Visit the quarters in this `order`, and fill in the arrays of a `_Sweep`.

    Args:
        kernel: flat (blocks, width, `_BLOCK`), the transition densities to each block of points
            from the run of `width` points that starts at the block's entry of `firsts`.
        likelihoods: (T, points) the density of each shock at each point.
    """
    width = kernel.size // grid.size
    filtered, weighted = scratch[0], scratch[1]
    for i in range(grid.size):
        ratios[order[0], i], lagged[order[0], i] = 1.0, 0.0
    zero = 0.0 * load(grid, 0, _BLOCK)
    for done in range(order.size):
        t, partial = order[done], zero
        for i in range(0, grid.size, _BLOCK):
            product = load(ratios[t], i, _BLOCK) * load(likelihoods[t], i, _BLOCK)
            store(filtered, i, product)
            partial += product * load(stationary, i, _BLOCK)
        total = 0.0
        for lane in unpack(partial):
            total += lane
        densities[t] = total
        if done + 1 == order.size:
            break
        for i in range(0, grid.size, _BLOCK):
            store(weighted, i, load(filtered, i, _BLOCK) * load(grid, i, _BLOCK))
        t, scale = order[done + 1], 1.0 / total
        for block in range(firsts.size):
            plain, times_grid, first = zero, zero, np.uint64(firsts[block])
            for j in range(width):
                column = load(kernel, (block * width + j) * _BLOCK, _BLOCK)
                plain += filtered[first + np.uint64(j)] * column
                times_grid += weighted[first + np.uint64(j)] * column
            store(ratios[t], block * _BLOCK, scale * plain)
            store(lagged[t], block * _BLOCK, scale * times_grid)
