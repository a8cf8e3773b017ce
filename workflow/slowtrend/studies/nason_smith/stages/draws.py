"""Stored chains as posterior draws: grouping them, choosing the thinning, and applying it."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict

import numpy as np

from slowtrend.common.files import read_json
from slowtrend.inference.chain_file import read_chain, read_chains, read_facts
from slowtrend.models.nason_smith.catalogue import MODELS
from slowtrend.posterior.monte_carlo import batch_error
from slowtrend.posterior.thinning import first_autocorrelation, thinning_factor

_FEWEST_KEPT = 50


class Thinning(TypedDict):
    sampler: str
    autocorrelations: dict[str, float]  # the largest of each sample and model
    autocorrelation: float  # the largest of those
    factor: int
    factor_error: float
    cost_ratio: float
    factor_at_inverse_ratio: int


def by_run(files: Sequence[Path]) -> dict[tuple[str, str, str], list[Path]]:
    """Chain files by (sample, model, sampler)."""
    runs = defaultdict(list)
    for file in files:
        facts = read_facts(file)
        runs[facts["sample"], facts["settings"]["model"], facts["sampler"]].append(file)
    return dict(runs)


def choose_thinning(files: Sequence[Path], cost_ratio: float) -> Thinning:
    """One factor for all the models, from the largest lag-one autocorrelation (A.3 item 6)."""
    largest, errors = {}, {}
    for (sample, model, _), chains in by_run(files).items():
        names, key = MODELS[model].parameters, f"{sample}_{model}"
        pieces = np.array([_by_piece(read_chain(chain, names)) for chain in chains])
        whole, fifths = pieces[:, 0], pieces[:, 1:]  # (chains, d) and (chains, 5, d)
        slowest = whole.mean(axis=0).argmax()
        largest[key] = float(whole[:, slowest].mean())
        errors[key] = batch_error(fifths[..., slowest])
    worst = max(largest, key=lambda key: largest[key])

    def factor_at(shift: float) -> int:
        return thinning_factor(min(largest[worst] + shift, 0.9999), cost_ratio)

    low, factor, high = factor_at(-errors[worst]), factor_at(0.0), factor_at(errors[worst])
    return {
        "sampler": read_facts(files[0])["sampler"],
        "autocorrelations": largest,
        "autocorrelation": largest[worst],
        "factor": factor,
        "factor_error": max((high - low) / 2, 12**-0.5),  # at least that of rounding
        "cost_ratio": cost_ratio,
        "factor_at_inverse_ratio": thinning_factor(largest[worst], 1 / max(cost_ratio, 1e-3)),
    }


def _by_piece(draws: np.ndarray) -> list[np.ndarray]:
    """Autocorrelations of the whole chain, then of each fifth of it."""
    return [first_autocorrelation(piece) for piece in (draws, *np.array_split(draws, 5))]


def thinned(files: Sequence[Path], columns: Sequence[str], thinning: Sequence[Path]) -> np.ndarray:
    """Read chains as (chains, draws, columns).

    A random walk's are thinned by the factor in the one file of `thinning`. Hamiltonian chains are
    not thinned, and for them the list may be empty.
    """
    facts, factor = read_facts(files[0]), 1
    if facts["sampler"] == "random_walk":
        most = (facts["steps"] - facts["burn_in"]) // _FEWEST_KEPT
        factor = min(read_json(thinning[0])["factor"], most)
    return read_chains(files, columns, factor)
