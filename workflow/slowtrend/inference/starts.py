"""Starting chains from scattered points, without keeping one that has fallen into a local mode.

Now and then a start settles a hundred log points below the others, and would never leave.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from slowtrend.inference.hamiltonian import Hamiltonian
from slowtrend.inference.sampler import LOG_DENSITY, empty_rows

TRIAL_STEPS = 100
_FEWEST_STARTS = 4
_MOST_RESTARTS = 12
_FAR_BELOW = 3.0  # in standard deviations of the log density


class _Trial(NamedTuple):
    sampler: Hamiltonian
    log_density: float  # its mean over the last third of the trial


def screened_starts(
    new_sampler: Callable[[int], Hamiltonian], chains: int, threads: int = 1
) -> tuple[list[Hamiltonian], int]:
    """Return samplers that have taken `TRIAL_STEPS` steps, and the number of starts replaced.

    Args:
        new_sampler: makes the sampler for start 0, 1, 2 and so on. Its burn-in must be at least
            `TRIAL_STEPS`.
    """

    def try_start(number: int) -> _Trial:
        sampler = new_sampler(number)
        rows = empty_rows(sampler, TRIAL_STEPS)
        sampler.advance(0, rows)
        settled = rows[-TRIAL_STEPS // 3 :, LOG_DENSITY].mean()
        return _Trial(sampler, np.nan_to_num(settled, nan=-np.inf))

    with ThreadPoolExecutor(threads) as pool:
        trials = list(pool.map(try_start, range(max(chains, _FEWEST_STARTS))))
    restarts = 0
    high, low = _split_by_height(trials)
    while len(high) < chains and restarts < _MOST_RESTARTS:
        trials.append(try_start(len(trials)))
        restarts += 1
        high, low = _split_by_height(trials)
    return (high + low)[:chains], restarts


def _split_by_height(trials: list[_Trial]) -> tuple[list[Hamiltonian], list[Hamiltonian]]:
    """Return the samplers that are level with the best one, and those far below it."""
    # Under a normal in d dimensions, the log density has a standard deviation of √(d/2).
    spread = math.sqrt(trials[0].sampler.state["position"].size / 2)
    floor = max(trial.log_density for trial in trials) - _FAR_BELOW * spread
    high = [trial.sampler for trial in trials if trial.log_density >= floor]
    low = [trial.sampler for trial in trials if trial.log_density < floor]
    return high, low
