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
from slowtrend.numerics.streams import normals, uniform
from slowtrend.studies.dsge.particle_filter import particle
from slowtrend.studies.dsge.particle_filter.guide import Guide, build_guide, no_guide
from slowtrend.studies.dsge.particle_filter.tiles import WIDTH, monomials, sparse
from slowtrend.studies.dsge.solve.state_space import Quadratic, StateSpace

PROPOSALS = ("guided", "paper")


class History(NamedTuple):
    """All that drives the economy. Any leading axes count histories.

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
    """Attributes:
    log_likelihood: −inf if every particle's weight vanished.
    ess: (T,) effective sample sizes before resampling; zero once all weights have vanished.
    history: one particle's ancestry, if asked for: a draw from the smoothing distribution.
    """

    log_likelihood: float
    ess: np.ndarray
    history: History | None = None


class Filter:
    """All the work that is done once for a parameter value.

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
        guide = (
            build_guide(system, self._targets, path)
            if self._guided
            else no_guide(system, len(data))
        )
        self._guide = Guide(*(np.ascontiguousarray(part, np.float32) for part in guide))
        self._tables = _tables(system)
        jacobian = np.linalg.slogdet(system.unmixing)[1]
        spreads = np.einsum("tii->ti", guide.spread)
        self._constant = len(data) * (jacobian - 0.5 * system.step.size * math.log(math.tau))
        self._constant += np.log(spreads).sum()

    def run(self, particles: int, stream: np.ndarray, *, trace: bool = False) -> Run:
        if particles < 1:
            raise InputError(f"particles: {particles} is not a positive number")
        n, k, f = self._system.sizes
        periods, tiles = len(self._targets), -(-particles // WIDTH)
        first = self._first_particles(tiles * WIDTH, stream)
        swarm = first.reshape(-1, tiles, WIDTH).transpose(1, 0, 2).reshape(tiles, -1)
        record = particle.Record(
            np.zeros(periods),
            np.zeros(periods),
            np.empty((periods * trace, tiles, (f + 2 * k) * WIDTH), np.float32),
            np.empty((periods * trace, particles), np.uint32),
        )
        inputs = self._tables, self._guide, self._guided, self._targets
        particle.run(*inputs, np.array(swarm, order="C"), particles, stream, record)
        log_likelihood = float(record.increments.sum() + self._constant)
        if not (trace and math.isfinite(log_likelihood)):
            return Run(log_likelihood, record.ess)

        index, shocks = int(uniform(stream) * particles), np.empty((periods, f + 2 * k))
        for t in reversed(range(periods)):
            index = record.parents[t, index]
            shocks[t] = record.shocks[t, index // WIDTH, index % WIDTH :: WIDTH]
        steady, volatile, volatilities = np.split(shocks, [f, f + k], axis=1)
        start = first[:n, index].astype(float)
        return Run(
            log_likelihood, record.ess, History(start, np.hstack([volatile, steady]), volatilities)
        )

    def _first_particles(self, count: int, stream: np.ndarray) -> np.ndarray:
        """(n + k + 1, count). The last row is the log of the proposal over the stationary law."""
        n, k, _ = self._system.sizes
        mean, root = self._system.stationary
        noise = normals(stream, (n + k) * count).reshape(n + k, count).astype(float)
        standard = self._guide.start[:, None] + self._guide.start_spread @ noise[:n]
        excess = 0.5 * (standard**2 - noise[:n] ** 2).sum(axis=0)
        excess -= np.log(self._guide.start_spread.diagonal(), dtype=float).sum()
        volatilities = self._system.volatility_sd[:, None] * noise[n:]
        return np.vstack([mean[:, None] + root @ standard, volatilities, excess], dtype=np.float32)


def _tables(system: StateSpace) -> particle.Tables:
    n, k, f = system.sizes
    order, known = np.r_[:n, n + k : n + k + f, n : n + k], 1 + n + f

    def coefficients(outputs: Quadratic) -> np.ndarray:
        curvature = outputs.curvature[:, order][:, :, order]
        return monomials(outputs.constant, outputs.linear[:, order], curvature)

    def split(matrix: np.ndarray, columns: int) -> list:
        early = np.arange(matrix.shape[1]) < columns
        return [sparse(matrix * early), sparse(matrix * ~early)]

    measured, volatile = system.unmixed, slice(n, n + k)
    jacobian = np.dstack(
        [measured.linear[:, volatile], measured.curvature[:, volatile][..., order]]
    )
    early, rest = split(coefficients(measured), known * (known + 1) // 2)
    impact, bend = split(jacobian.reshape(k * k, -1), known)
    transition = sparse(np.hstack([coefficients(system.transition), system.transition.volatility]))
    return particle.Tables(early, rest, impact, bend, transition, system.persistence, system.step)
