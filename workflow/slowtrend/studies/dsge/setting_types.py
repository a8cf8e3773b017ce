"""The config's `dsge` section as types, and the settings that the study's jobs are given."""

from typing import Literal, TypedDict

from slowtrend.common.setting_types import SamplerName


class ModeSearch(TypedDict):
    linear_steps: int
    hops: int


class HamiltonianSizes(TypedDict):
    burn_in: int
    draws: int


class PosteriorDraws(TypedDict):
    evidence: int
    economy: int
    roots: int


class ParticleSearch(TypedDict):
    linear_steps: int
    rounds: int
    particles: int


class WalkSizes(TypedDict):
    steps: int
    particles: int
    proposal: Literal["guided", "paper"]


class EvidenceSizes(TypedDict):
    importance_draws: int
    particles: int


class LikelihoodSizes(TypedDict):
    particles: int
    replications: int


class SmootherSizes(TypedDict):
    particles: int
    draws: int


class DsgeSettings(TypedDict):
    vintage: str
    sampler: SamplerName
    chains: int
    modes: ModeSearch
    hamiltonian: HamiltonianSizes
    posterior_draws: PosteriorDraws
    search: ParticleSearch
    chain: WalkSizes
    evidence: EvidenceSizes
    likelihood: LikelihoodSizes
    smoother: SmootherSizes
    response_draws: int


class JobSettings(DsgeSettings):
    """A job is given the seed, and only the sections that it reads."""

    seed: int
    scale: str
