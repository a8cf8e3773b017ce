"""The fast sampler for a model: Hamiltonian steps over θ and the volatility paths."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from slowtrend.common.setting_types import HamiltonianSettings, HamiltonianTuning
from slowtrend.inference.hamiltonian import Hamiltonian
from slowtrend.inference.sampler import POSITION, draw
from slowtrend.models.nason_smith.catalogue import RHO
from slowtrend.models.nason_smith.model import Model
from slowtrend.numerics.streams import new_generator, new_stream

_SCATTER = 0.3  # of starts around a mode, on the real line


class HamiltonianRun(NamedTuple):
    """`rows` is (chains, draws, θ + paths + `STATISTICS`), and `divergences` is over them all."""

    rows: np.ndarray
    divergences: int


def hamiltonian(
    model: Model,
    settings: HamiltonianTuning,
    chain: int,
    *seed: Any,
    rho_quantile: float | None = None,
    near: np.ndarray | None = None,
) -> Hamiltonian:
    """Set up the fast sampler, over θ and the volatility paths.

    It starts at a draw from the prior, but for ρ. SI can have a second mode near ρ = 1, which no
    local sampler crosses to or from, so ρ starts at `rho_quantile` of its prior, or by default
    near the middle, as the pilot does. `models.nason_smith.modes` looks for the others. With `near`, a
    mode's θ, it starts around that instead.
    """
    generator = new_generator(*seed, chain, "start")
    size, path_size = len(model.parameters), len(model.path_coordinates)
    quantiles = generator.uniform(0.02, 0.98, size)
    quantiles[RHO] = generator.uniform(0.4, 0.7) if rho_quantile is None else rho_quantile
    if near is None:
        start = model.unconstrain(model.prior_quantiles(quantiles))
    else:
        start = model.unconstrain(near) + _SCATTER * generator.standard_normal(size)
    return Hamiltonian(
        model.exact.log_posterior,
        model.problem,
        np.append(start, 0.5 * generator.standard_normal(path_size)),
        np.append(np.full(size, 0.1), np.ones(path_size)),
        new_stream(*seed, chain),
        settings["burn_in"],
        settings["duration"],
    )


def run_hamiltonian(
    model: Model,
    settings: HamiltonianSettings,
    *seed: Any,
    threads: int = 1,
    near: np.ndarray | None = None,
) -> HamiltonianRun:
    """Run `settings["chains"]` chains of a fixed length, in memory."""
    samplers = [
        hamiltonian(model, settings, chain + 1, *seed, near=near)
        for chain in range(settings["chains"])
    ]
    steps = settings["burn_in"] + settings["draws"]
    with ThreadPoolExecutor(threads) as pool:
        rows = np.stack(list(pool.map(lambda sampler: draw(sampler, steps), samplers)))
    rows[..., POSITION] = model.constrain(rows[..., POSITION])
    return HamiltonianRun(rows, sum(sampler.divergences for sampler in samplers))


def hamiltonian_chains(model: Model, settings: Any, *seed: Any, threads: int = 1) -> np.ndarray:
    """Return the rows of `run_hamiltonian`."""
    return run_hamiltonian(model, settings, *seed, threads=threads).rows
