"""The UCSV model's own loop of growing chains, over the one that all models share."""

from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np

from slowtrend.inference.sampler import POSITION
from slowtrend.models.ucsv.posterior import Target, new_samplers, parameters_of
from slowtrend.posterior.sampling import growing_runs


class Chains(NamedTuple):
    """(chains, draws, position) after burn-in, and the divergent trajectories among them."""

    positions: np.ndarray
    divergences: int


def growing_chains(
    target: Target, chains: int, draws: int, seed: int, threads: int = 1
) -> Iterator[Chains]:
    """Yield the same chains, with `draws` more each time."""
    samplers = new_samplers(target, chains, seed)
    for run in growing_runs(samplers, repeat(draws), parameters_of, threads=threads):
        yield Chains(run.rows[..., POSITION], run.divergences)
