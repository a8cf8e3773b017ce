"""What there is to know about one model's set of chains: convergence, medians, and plots' data."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict

import numpy as np

from slowtrend.inference.chain_file import read_chain, read_facts
from slowtrend.models.nason_smith.catalogue import MODELS
from slowtrend.posterior.convergence import (
    ParameterConvergence,
    comparable,
    diagnose,
    longest_rejection_run,
    rank_counts,
)
from slowtrend.posterior.monte_carlo import summarise
from slowtrend.studies.nason_smith.stages.draws import thinned

_TRACE_POINTS, _RANK_BINS, _DENSITY_BINS = 150, 10, 30


class ParameterDescription(ParameterConvergence):
    value: float
    lower: float
    upper: float
    mcse: float
    trace: np.ndarray  # (chains, points)
    ranks: np.ndarray  # (chains, bins)
    density: np.ndarray  # (bins,), between `edges`
    edges: np.ndarray


class ChainsDescription(TypedDict):
    """An entry of `convergence.json`, where the arrays are lists."""

    parameters: dict[str, ParameterDescription]
    rhat: float
    ess: float
    converged: bool
    divergences: int | None  # None for the random walk, and for chains of release 0.1.0
    steps: int
    burn_in: int
    particles: int | None
    code: str
    chains: int
    draws: int
    acceptance: float
    longest_rejection_run: int
    seconds: float


def describe_chains(files: Sequence[Path], thinning: Path) -> ChainsDescription:
    """Diagnose the thinned draws of one model's chains, and summarise each parameter."""
    facts = [read_facts(file) for file in files]
    names = MODELS[facts[0]["settings"]["model"]].parameters
    chains = thinned(files, names, [thinning])
    health = diagnose(chains, names)
    parameters: dict[str, ParameterDescription] = {}
    for name, draws in zip(names, np.moveaxis(comparable(chains), -1, 0), strict=True):
        density, edges = np.histogram(draws, _DENSITY_BINS, density=True)
        summary = summarise(draws)
        parameters[name] = {
            **health["parameters"][name],
            "value": summary["value"],
            "lower": summary["lower"],
            "upper": summary["upper"],
            "mcse": summary["mcse"],
            "trace": draws[:, :: max(draws.shape[1] // _TRACE_POINTS, 1)].round(4),
            "ranks": rank_counts(draws, _RANK_BINS),
            "density": density,
            "edges": edges,
        }
    rates, rejection_runs = [], []
    for file in files:
        accepted = read_chain(file, ["accepted"])[:, 0]
        rates.append(accepted.mean())
        rejection_runs.append(longest_rejection_run(accepted))
    divergences = [fact["state"].get("divergences", []) for fact in facts]
    return {
        "parameters": parameters,
        "rhat": health["rhat"],
        "ess": health["ess"],
        "converged": health["converged"],
        "divergences": int(np.sum(divergences)) if all(divergences) else None,
        "steps": facts[0]["steps"],
        "burn_in": facts[0]["burn_in"],
        "particles": facts[0].get("particles"),
        "code": facts[0]["code"],
        "chains": len(files),
        "draws": chains.shape[0] * chains.shape[1],
        "acceptance": float(np.mean(rates)),
        "longest_rejection_run": max(rejection_runs),
        "seconds": sum(fact["seconds"] for fact in facts),
    }
