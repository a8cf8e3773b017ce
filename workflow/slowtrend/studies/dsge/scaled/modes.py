"""The modes of the scaled form's posterior, and Hamiltonian chains that start around the heaviest.

The search holds at zero the innovations that have no stochastic volatility, and their scales at
their starting values: free together, they run to spikes of the density that hold no mass. Modes are
ranked by mass for a like reason: where reading the shocks off the data is unstable, the density has
peaks that are higher than the heaviest and far narrower.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import sympy

from slowtrend.inference.dense_hamiltonian import DenseHamiltonian
from slowtrend.inference.progress import Progress
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.posterior.marginal import mean_curvature
from slowtrend.studies.dsge.records import StoredMode
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.solve.perturbation import Unsolvable

DISPERSION = 2.0  # of the chains' starts, in standard deviations of the normal at the mode
_DURATION = 3.5  # long, for the few directions in which the posterior is far from normal
_HELD_SPREAD = 0.25
_HOP_SPREADS, _WIDEST_HOP = 4.0, 0.8  # in standard deviations, and on the real line
_FARTHEST_FALL = 1500.0  # log points below the mode, for the start of a climb
_LONGEST_STEP = 5.0  # in standard deviations
_MOST_STEPS = 300
_NEGLIGIBLE = 2e-3  # log points gained by a step
_SAME_MODE = 1.0  # log points between the heights of one mode reached twice


class Mode(NamedTuple):
    """A position of `Density`, its log density, and Laplace's log mass up to a shared constant."""

    position: np.ndarray
    height: float
    mass: float

    def describe(self, density: Density) -> StoredMode:
        values = dict(zip(density.columns, density.constrain(self.position).tolist(), strict=True))
        return StoredMode(values=values, height=self.height, mass=self.mass)


def find_modes(density: Density, parameters: np.ndarray, *, hops: int, seed: int) -> list[Mode]:
    """Return the distinct modes, heaviest first.

    The first is reached from the linear model. Each of `hops` climbs then starts with a jump from
    it or, in turn, from the heaviest so far.

    Args:
        parameters: on the real line, such as the centre of `search.linear_approximation`.
    """
    label, free = f"dsge {density.posterior.model.name} modes", _searched(density)
    generator, progress = new_generator(seed, label), Progress(label, hops)
    position = np.zeros(len(density.columns))
    position[: parameters.size] = parameters
    first = _from_the_linear_model(density, position)
    modes = [first]
    for done in range(1, hops + 1):
        origin = (first if done % 2 else modes[0]).position
        root = _root(density, origin, free)
        spread = np.minimum(_HOP_SPREADS * np.linalg.norm(root, axis=1), _WIDEST_HOP)
        hop = DISPERSION * root @ generator.standard_normal(root.shape[1])
        hop += spread * generator.standard_normal(spread.size)
        found = climb(density, _towards(density, origin, hop, _FARTHEST_FALL))
        if all(abs(found.height - mode.height) > _SAME_MODE for mode in modes):
            modes = sorted([*modes, found], key=lambda mode: -mode.mass)
        progress.update(done)
    return modes


def hamiltonian_chain(
    density: Density, mode: np.ndarray, *, burn_in: int, seed: int, chain: int = 1
) -> DenseHamiltonian:
    """Start a chain from its own draw of a normal around `mode`, widened by `DISPERSION`."""
    labels = "dsge", density.posterior.model.name, "hamiltonian", chain
    free, count = _searched(density), len(density.posterior.names)
    held = np.flatnonzero(~free[:count])
    free[count:] = True
    root = np.hstack([_root(density, mode, free), _HELD_SPREAD * np.eye(mode.size)[:, held]])
    jump = DISPERSION * root @ new_generator(seed, *labels, "start").standard_normal(mode.size)
    start = _towards(density, mode, jump, 0.75 * DISPERSION**2 * mode.size)
    return DenseHamiltonian(density, start, root, new_stream(seed, *labels), burn_in, _DURATION)


def climb(density: Density, position: np.ndarray, held: Sequence[int] = ()) -> Mode:
    """Climb to the nearest mode, without moving the entries `held`.

    It is BFGS with backtracking, since SciPy's line searches give up where the density is zero.
    """
    free = _searched(density)
    free[list(held)] = False
    root, gradient = _root(density, position, free), np.zeros(position.size)
    inverse_hessian = np.eye(root.shape[1])
    height = density(position, gradient)
    idle = 0  # steps in a row that gained next to nothing
    for _ in range(_MOST_STEPS):
        slope = gradient @ root
        step = inverse_hessian @ slope
        step *= _LONGEST_STEP / max(math.sqrt(abs(slope @ step)), _LONGEST_STEP)
        for _ in range(14):
            reached = density(position + root @ step, gradient)
            if reached > height:
                break
            step /= 3
        else:
            break
        change = slope - gradient @ root
        curvature = step @ change
        if curvature > 0:
            turn = np.eye(step.size) - np.outer(step, change) / curvature
            inverse_hessian = turn @ inverse_hessian @ turn.T + np.outer(step, step) / curvature
        idle = idle + 1 if reached - height < _NEGLIGIBLE else 0
        position, height = position + root @ step, reached
        if idle > 3:
            break
    spreads = np.linalg.norm(_root(density, position, free), axis=0)
    return Mode(position, height, height + np.log(spreads).sum())


def _searched(density: Density) -> np.ndarray:
    """Which entries of a position the search moves."""
    posterior = density.posterior
    scales = [shock.scale for shock in posterior.model.shocks if not shock.volatility]
    held = {symbol.name for symbol in sympy.Tuple(*scales).free_symbols}
    free = np.zeros(len(density.columns), bool)
    parts = density.split(free)
    parts.parameters[:] = [name not in held for name in posterior.names]
    parts.start[:] = True
    return free


def _root(density: Density, position: np.ndarray, free: np.ndarray) -> np.ndarray:
    """Return a (position, free) root of the covariance of a normal with the density's curvature.

    In no direction is it wider than the prior.
    """
    axes = np.eye(position.size)[:, free]

    def gradient(step: np.ndarray) -> np.ndarray:
        out = np.zeros(position.size)
        return out[free] if math.isfinite(density(position + axes @ step, out)) else 0 * step

    values, vectors = np.linalg.eigh(mean_curvature(gradient, np.zeros((1, free.sum()))))
    return axes @ (vectors / np.sqrt(np.maximum(values, 1.0)))


def _towards(density: Density, position: np.ndarray, jump: np.ndarray, fall: float) -> np.ndarray:
    """Take as much of the jump as lowers the log density by less than `fall`."""
    lowest = density(position) - fall
    while not density(position + jump, np.empty(jump.size)) > lowest:
        jump = 0.8 * jump
    return position + jump


def _from_the_linear_model(density: Density, position: np.ndarray) -> Mode:
    """Bring the quadratic terms in by degrees: all at once, they make the states explode."""
    density.curvature, stride = 0.0, 0.25
    try:
        if not math.isfinite(density(position)):
            density.fit(position)  # which says why
        mode = climb(density, position)
        while density.curvature < 1:
            done = density.curvature
            density.curvature = min(done + stride, 1.0)
            if density(mode.position) > mode.height - _FARTHEST_FALL:
                mode = climb(density, mode.position)
                continue
            density.curvature, stride = done, stride / 2
            if stride < 1e-3:
                raise Unsolvable(
                    f"model {density.posterior.model.name}: the second-order terms are so large "
                    "that no shocks fit the data near the linear model's estimates"
                )
        return mode
    finally:
        density.curvature = 1.0
