"""The particle filter without measurement error (section 3.1.2).

Given a particle's level innovations ε, the data leave a linear system for its volatility
innovations u. Its weight is their density times the Jacobian, 1 / |det B| (Theorem 5).

The `paper` proposal draws ε from its own law. Few such draws leave a plausible u, so the `guided`
proposal draws ε with the data in view, and looks ahead (`guide.py`). Both are unbiased estimates
of the same likelihood.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slowtrend.errors import InputError
from slowtrend.numerics.constants import LOG_TWO_PI
from slowtrend.numerics.streams import normals, uniform
from slowtrend.studies.dsge.particle_filter.guide import Guide, build_guide, no_guide
from slowtrend.studies.dsge.particle_filter.particle import Equations, Record, run_periods
from slowtrend.studies.dsge.particle_filter.tiles import WIDTH, Sparse, monomials, sparse
from slowtrend.studies.dsge.solve.state_space import Quadratic, StateSpace

PROPOSALS = ("guided", "paper")


class History(NamedTuple):
    """All that drives the economy. Any leading axes count histories.

    There are n states, k shocks with stochastic volatility, and f without.

    Attributes:
        start: (..., n) the states before the first period.
        innovations: (..., T, k + f) the level innovations of `StateSpace.shocks`.
        volatilities: (..., T, k) the log volatilities h.
    """

    start: np.ndarray
    innovations: np.ndarray
    volatilities: np.ndarray


@dataclass(frozen=True)
class Run:
    """What one run of the filter gives.

    Attributes:
        log_likelihood: −inf if every particle's weight vanished.
        ess: (T,) effective sample sizes before resampling; zero once all weights have vanished.
        history: one particle's ancestry, if asked for: a draw from the smoothing distribution.
    """

    log_likelihood: float
    ess: np.ndarray
    history: History | None = None


class Filter:
    """The filter at one parameter value. It does here all the work that its runs share.

    Args:
        data: (T, observables).
        path: a `guide.likeliest_path` at nearby parameters, which saves time.
    """

    def __init__(
        self,
        system: StateSpace,
        data: np.ndarray,
        proposal: str = "guided",
        path: np.ndarray | None = None,
    ) -> None:
        if proposal not in PROPOSALS:
            raise InputError(f"proposal: {proposal!r} is not one of {', '.join(PROPOSALS)}")
        self._system, self._guided = system, proposal == "guided"
        self._targets = system.targets(np.asarray(data, float))
        periods = len(data)
        guide = (
            build_guide(system, self._targets, path) if self._guided else no_guide(system, periods)
        )
        self._guide = Guide(*(np.ascontiguousarray(part, np.float32) for part in guide))
        self._equations = _equations(system)
        # The terms of the log weights that all particles share.
        jacobian = np.linalg.slogdet(system.unmixing)[1]
        spreads = np.einsum("tii->ti", guide.spread)
        self._constant = periods * (jacobian - 0.5 * system.step.size * LOG_TWO_PI)
        self._constant += np.log(spreads).sum()

    def run(self, particles: int, stream: np.ndarray, *, trace: bool = False) -> Run:
        """Estimate the likelihood. With `trace`, also draw one particle's history."""
        if particles < 1:
            raise InputError(f"particles: {particles} is not a positive number")
        _, volatile, steady = self._system.sizes
        periods, tiles = len(self._targets), math.ceil(particles / WIDTH)
        first = self._first_particles(tiles * WIDTH, stream)
        by_tile = first.reshape(-1, tiles, WIDTH).transpose(1, 0, 2).reshape(tiles, -1)
        swarm = np.array(by_tile, order="C")
        traced = periods if trace else 0
        record = Record(
            increments=np.zeros(periods),
            ess=np.zeros(periods),
            shocks=np.empty((traced, tiles, (steady + 2 * volatile) * WIDTH), np.float32),
            parents=np.empty((traced, particles), np.uint32),
        )
        run_periods(
            self._equations,
            self._guide,
            self._guided,
            self._targets,
            swarm,
            particles,
            stream,
            record,
        )
        log_likelihood = float(record.increments.sum() + self._constant)
        if not (trace and math.isfinite(log_likelihood)):
            return Run(log_likelihood, record.ess)
        survivor = int(uniform(stream) * particles)
        return Run(log_likelihood, record.ess, self._ancestry(survivor, record, first))

    def _ancestry(self, particle: int, record: Record, first: np.ndarray) -> History:
        """Follow one of the last particles back to its place among the `first`."""
        states, volatile, steady = self._system.sizes
        shocks = np.empty((len(self._targets), steady + 2 * volatile))
        for t in reversed(range(len(shocks))):
            particle = record.parents[t, particle]
            tile, lane = divmod(particle, WIDTH)
            shocks[t] = record.shocks[t, tile, lane::WIDTH]
        of_steady, epsilon, h = np.split(shocks, [steady, steady + volatile], axis=1)
        return History(first[:states, particle].astype(float), np.hstack([epsilon, of_steady]), h)

    def _first_particles(self, count: int, stream: np.ndarray) -> np.ndarray:
        """Draw (rows, count) particles. The look-ahead is the log of the proposal over the stationary law."""
        states, volatile, _ = self._system.sizes
        mean, root = self._system.stationary
        noise = normals(stream, (states + volatile) * count).reshape(-1, count).astype(float)
        standard = self._guide.start[:, None] + self._guide.start_spread @ noise[:states]
        look_ahead = 0.5 * (standard**2 - noise[:states] ** 2).sum(axis=0)
        look_ahead -= np.log(self._guide.start_spread.diagonal(), dtype=float).sum()
        h = self._system.volatility_sd[:, None] * noise[states:]
        return np.vstack([mean[:, None] + root @ standard, h, look_ahead], dtype=np.float32)


def _equations(system: StateSpace) -> Equations:
    """Rewrite the system for the compiled loop, whose arguments have ε last."""
    states, volatile, steady = system.sizes
    epsilon = slice(states, states + volatile)
    order = np.r_[:states, epsilon.stop : epsilon.stop + steady, epsilon]
    before_epsilon = 1 + states + steady

    def coefficients(outputs: Quadratic) -> np.ndarray:
        curvature = outputs.curvature[:, order][:, :, order]
        return monomials(outputs.constant, outputs.linear[:, order], curvature)

    def split(matrix: np.ndarray, columns: int) -> tuple[Sparse, Sparse]:
        """Return two matrices that add up to this one: its first `columns`, and the rest."""
        early = np.arange(matrix.shape[1]) < columns
        return sparse(np.where(early, matrix, 0.0)), sparse(np.where(early, 0.0, matrix))

    measurement, transition = system.unmixed, system.transition
    jacobian = np.dstack(
        [measurement.linear[:, epsilon], measurement.curvature[:, epsilon][..., order]]
    )
    products_before_epsilon = before_epsilon * (before_epsilon + 1) // 2
    before, after = split(coefficients(measurement), products_before_epsilon)
    at_zero, change = split(jacobian.reshape(volatile**2, -1), before_epsilon)
    return Equations(
        measurement_before=before,
        measurement_after=after,
        jacobian_at_zero=at_zero,
        jacobian_change=change,
        transition=sparse(np.hstack([coefficients(transition), transition.volatility])),
        persistence=system.persistence,
        step=system.step,
    )
