"""A model's posterior under flat priors on bounded supports, and its Metropolis-Hastings sampler.

Samplers move on the real line; `supports.py` maps it to the parameters.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slowtrend.errors import InputError
from slowtrend.inference.random_walk import RandomWalk
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.studies.dsge.particle_filter.filter import Filter
from slowtrend.studies.dsge.particle_filter.guide import likeliest_path
from slowtrend.studies.dsge.particle_filter.supports import Supports
from slowtrend.studies.dsge.solve.model import Model
from slowtrend.studies.dsge.solve.perturbation import Unsolvable, solve
from slowtrend.studies.dsge.solve.state_space import StateSpace, state_space

# Shorter than the usual 2.38, because the search's covariance is only an approximation.
_STRIDE = 1.8


@dataclass(frozen=True)
class Effort:
    """How a likelihood is estimated; see `Filter`."""

    particles: int
    proposal: str = "guided"
    path: np.ndarray | None = None


@dataclass(frozen=True)
class Posterior:
    """`data` is (T, observables). A parameter is either `fixed` or has `bounds`, (lower, upper).

    Samplers move the logit of a parameter, unless it is named as `linear`; see `Supports`.
    """

    model: Model
    data: np.ndarray
    fixed: Mapping[str, float]
    bounds: Mapping[str, tuple[float, float]]
    linear: Collection[str] = ()

    def __post_init__(self) -> None:
        for name, (lower, upper) in self.bounds.items():
            if name in self.fixed:
                raise InputError(f"model {self.model.name}: {name} is both fixed and estimated")
            if not -np.inf < lower < upper < np.inf:
                raise InputError(
                    f"model {self.model.name}: the bounds of {name} must be finite and increasing"
                )

    @property
    def names(self) -> list[str]:
        return list(self.bounds)

    @cached_property
    def supports(self) -> Supports:
        lower, upper = np.array(list(self.bounds.values()), float).T
        return Supports(lower, upper, np.array([name in self.linear for name in self.bounds]))

    def constrain(self, positions: np.ndarray) -> np.ndarray:
        return self.supports.constrain(positions)

    def unconstrain(self, values: np.ndarray) -> np.ndarray:
        return self.supports.unconstrain(values)

    def log_prior(self, position: np.ndarray) -> float:
        return float(self.supports.log_densities(position).sum())

    def parameters(self, position: np.ndarray) -> dict[str, float]:
        estimated = zip(self.names, self.constrain(position).tolist(), strict=True)
        return {**self.fixed, **dict(estimated)}

    def system(self, position: np.ndarray) -> StateSpace:
        return state_space(solve(self.model, self.parameters(position)))

    def effort(self, particles: int, near: np.ndarray, proposal: str = "guided") -> Effort:
        """For many evaluations around the position `near`."""
        system = self.system(near)
        return Effort(particles, proposal, likeliest_path(system, system.targets(self.data)))

    def log_likelihood(self, position: np.ndarray, effort: Effort, stream: np.ndarray) -> float:
        """The log of an unbiased estimate; −inf where the model has no unique stable solution."""
        try:
            ready = Filter(self.system(position), self.data, effort.proposal, effort.path)
        except Unsolvable:
            return -np.inf
        return ready.run(effort.particles, stream).log_likelihood

    def log_density(self, position: np.ndarray, effort: Effort, stream: np.ndarray) -> float:
        return self.log_likelihood(position, effort, stream) + self.log_prior(position)


class TunedWalk(RandomWalk):
    """Random-walk Metropolis whose proposal stays as given.

    Noise in the likelihood caps the acceptance rate, so aiming at 0.234 would shrink the steps
    until the chain stood still.
    """

    def advance(self, first_step: int, out: np.ndarray) -> None:
        factor = self.state["factor"].copy()
        for row in range(len(out)):
            super().advance(first_step + row, out[row : row + 1])
            self.state["factor"][:] = factor


def random_walk(
    posterior: Posterior,
    centre: np.ndarray,
    root: np.ndarray,
    *,
    particles: int,
    steps: int,
    seed: int,
    chain: int = 1,
    proposal: str = "guided",
) -> TunedWalk:
    """Particle Metropolis-Hastings, with a fifth of `steps` as burn-in.

    Each chain starts from its own draw of the normal with this `centre` and covariance `root`.
    """
    labels = "dsge", posterior.model.name, chain
    start = centre + root @ new_generator(seed, *labels, "start").standard_normal(centre.size)
    return TunedWalk(
        posterior.log_density,
        posterior.effort(particles, centre, proposal),
        start,
        _STRIDE / np.sqrt(centre.size) * root,
        new_stream(seed, *labels),
        steps // 5,
    )
