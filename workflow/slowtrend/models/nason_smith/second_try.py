"""Short Hamiltonian chains in memory, which are made longer if they have not converged."""

from typing import Any

import numpy as np

from slowtrend.common.setting_types import HamiltonianSettings
from slowtrend.inference.progress import Listener
from slowtrend.inference.sampler import POSITION
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian
from slowtrend.models.nason_smith.model import Model
from slowtrend.posterior.convergence import Convergence
from slowtrend.posterior.sampling import sample_until_converged


def chains_with_second_try(
    model: Model,
    settings: HamiltonianSettings,
    longer: int,
    *seed: Any,
    threads: int = 1,
    near: np.ndarray | None = None,
    progress: Listener | None = None,
) -> tuple[np.ndarray, Convergence]:
    """Return (chains, draws, θ + paths + `STATISTICS`) rows, and whether θ has converged.

    Args:
        longer: chains that have not converged are carried on to this many times the draws.
        near: a θ around which the chains start.
        progress: is told how far a long fit has got.
    """
    samplers = [
        hamiltonian(model, settings, chain + 1, *seed, near=near)
        for chain in range(settings["chains"])
    ]
    rounds = [settings["draws"]]
    if longer > 1:
        rounds.append((longer - 1) * settings["draws"])

    def theta(positions: np.ndarray) -> np.ndarray:
        return model.constrain(positions[:, : len(model.parameters)])

    # The step size stays as it is, so that a longer chain begins with the shorter one's draws.
    run, convergence = sample_until_converged(
        samplers,
        rounds,
        theta,
        model.parameters,
        threads=threads,
        progress=progress,
        most_halvings=0,
    )
    run.rows[..., POSITION] = model.constrain(run.rows[..., POSITION])
    return run.rows, convergence
