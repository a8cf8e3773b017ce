"""Short Hamiltonian chains in memory, run again at greater length if they have not converged."""

from typing import Any

import numpy as np

from slowtrend.common.setting_types import HamiltonianSettings
from slowtrend.models.nason_smith.hamiltonian_chains import run_hamiltonian
from slowtrend.models.nason_smith.model import Model
from slowtrend.posterior.convergence import Convergence, diagnose


def chains_with_second_try(
    model: Model,
    settings: HamiltonianSettings,
    longer: int,
    *seed: Any,
    threads: int = 1,
    near: np.ndarray | None = None,
) -> tuple[np.ndarray, Convergence]:
    """`hamiltonian_chains` and their `diagnose` result. A second try takes `longer` times the draws."""
    for multiple in sorted({1, longer}):
        sizes: HamiltonianSettings = {**settings, "draws": settings["draws"] * multiple}
        rows, divergences = run_hamiltonian(model, sizes, *seed, threads=threads, near=near)
        health = diagnose(rows[..., : len(model.parameters)], model.parameters)
        health["divergences"] = divergences
        if health["converged"]:
            break
    return rows, health
