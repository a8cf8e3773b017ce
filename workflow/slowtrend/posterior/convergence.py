"""Whether chains have converged, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021)."""

from collections.abc import Mapping, Sequence
from typing import NotRequired, TypedDict

import numpy as np

from slowtrend.posterior.rank_statistics import FEWEST_DRAWS, bulk_ess, rank_rhat, tail_ess

LARGEST_RHAT = 1.01
SMALLEST_ESS = 400


class ParameterConvergence(TypedDict):
    rhat: float
    ess_bulk: float
    ess_tail: float


class Convergence(TypedDict):
    """What the diagnostics say of some chains.

    Attributes:
        rhat, ess: the worst over the parameters.
        divergences: the divergent trajectories after burn-in, over all the chains. Only Hamiltonian
            chains have this, and it plays no part in `converged`.
    """

    parameters: Mapping[str, ParameterConvergence]
    rhat: float
    ess: float
    converged: bool
    divergences: NotRequired[int]


def comparable(chains: np.ndarray) -> np.ndarray:
    """Return (chains, draws, d) to compare. A single chain is cut into four, so that there are some."""
    if len(chains) > 1:
        return chains
    return chains[0, : chains.shape[1] // 4 * 4].reshape(4, -1, chains.shape[2])


def diagnose(chains: np.ndarray, names: Sequence[str]) -> Convergence:
    """Find the rank-normalised split R-hat and bulk and tail ESS of (chains, draws, len(names)).

    A chain that never moves has not converged.
    """
    chains = comparable(chains)
    parameters: dict[str, ParameterConvergence] = {}
    for name, draws in zip(names, np.moveaxis(chains, -1, 0), strict=True):
        rhat, bulk, tail = np.nan, 0.0, 0.0
        if draws.shape[1] >= FEWEST_DRAWS and np.ptp(draws) > 0:
            with np.errstate(all="ignore"):
                rhat, bulk, tail = rank_rhat(draws), bulk_ess(draws), tail_ess(draws)
        if np.isnan(rhat + bulk + tail):
            rhat, bulk, tail = np.inf, 0.0, 0.0
        parameters[name] = {"rhat": rhat, "ess_bulk": bulk, "ess_tail": tail}
    rhat = max(entry["rhat"] for entry in parameters.values())
    ess = min(min(entry["ess_bulk"], entry["ess_tail"]) for entry in parameters.values())
    converged = rhat < LARGEST_RHAT and ess > SMALLEST_ESS
    return {"parameters": parameters, "rhat": rhat, "ess": ess, "converged": converged}


def longest_rejection_run(accepted: np.ndarray) -> int:
    """Count the most consecutive zeros in one chain's acceptances."""
    moves = np.flatnonzero(np.concatenate([[1], accepted, [1]]))
    return int(np.diff(moves).max() - 1)


def rank_counts(draws: np.ndarray, bins: int) -> np.ndarray:
    """Return (chains, bins) histograms of where each chain's draws rank among all the draws."""
    edges = np.quantile(draws, np.linspace(0, 1, bins + 1))
    return np.array([np.histogram(chain, edges)[0] for chain in draws])
