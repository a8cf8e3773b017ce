"""Hamiltonian chains over θ, the volatility paths and the tails."""

import math
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import NamedTuple

import numpy as np

from slowtrend.inference.hamiltonian import Hamiltonian
from slowtrend.inference.progress import Progress
from slowtrend.inference.sampler import LOG_DENSITY, STATISTICS, empty_rows
from slowtrend.models.joint.density import Problem, dimension, log_posterior, new_problem, to_draws
from slowtrend.models.joint.history import History, Scales
from slowtrend.models.joint.layout import TREND, Draws
from slowtrend.models.joint.observations import observations
from slowtrend.models.joint.priors import PriorSettings, build_priors, parameter_names
from slowtrend.models.joint.states import last_beliefs
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.posterior.convergence import Convergence, diagnose

DRAWS, MOST_ROUNDS, BURN_IN = 1000, 5, 400
KEPT = 1000  # draws of the paths
_DURATION = 2.5
_BLOCK = 100  # steps between looks at the clock and at Ctrl-C
_FEWEST_STARTS, _MOST_RESTARTS = 4, 12
_FAR_BELOW = 3.0  # in standard deviations of the log density


class Fit(NamedTuple):
    """A posterior. With `scales`, its θ can filter data that it has not seen.

    Attributes:
        theta: (chains, draws, d) every draw.
        draws: up to `KEPT`, evenly spaced, with their paths.
        convergence: of θ and of `last_trend`, the last quarter's mean trend given each draw.
        restarts: how many starts were given up, for having settled far below the others.
    """

    scales: Scales
    theta: np.ndarray
    draws: Draws
    convergence: Convergence
    restarts: int = 0


class _Stretch(NamedTuple):
    monitored: np.ndarray  # (steps, d + 1) θ, then the last trend
    draws: Draws  # thinned


def sample_posterior(
    history: History,
    *,
    draws: int | None = None,
    chains: int = 4,
    seed: int = 1,
    threads: int = 1,
    priors: PriorSettings | None = None,
    scales: Scales | None = None,
    burn_in: int = BURN_IN,
) -> Fit:
    """Fit the model, from starts drawn from the prior. The draws do not depend on `threads`.

    Args:
        draws: kept from each chain. By default `DRAWS`, and as many again while the chains have
            not converged, up to `MOST_ROUNDS` times.
        scales: by default those of `history`.
    """
    scales = scales or Scales.of(history)
    data = observations(history, scales)
    problem = new_problem(data, build_priors(scales.spread, data.columns, priors))
    length, names = draws or DRAWS, [*parameter_names(data.columns), "last_trend"]
    every = max(length * chains // KEPT, 1)
    stretches: list[list[_Stretch]] = []
    with ThreadPoolExecutor(threads) as pool:
        samplers, restarts = _started(problem, chains, burn_in, seed, pool)
        for round_ in range(1 if draws else MOST_ROUNDS):
            first, last = (
                burn_in + round_ * length if round_ else _BLOCK,
                burn_in + (round_ + 1) * length,
            )
            progress = Progress(f"{history.survey.name}, joint", last, first)
            for step in range(first, last, _BLOCK):
                steps = range(step, min(step + _BLOCK, last))
                jobs = [pool.submit(_advance, s, problem, steps, every) for s in samplers]
                done = [stretch for job in jobs if (stretch := job.result())]
                stretches += [done] if done else []
                if steps.stop < last:  # a short fit stays silent
                    progress.update(steps.stop)
            monitored = np.concatenate([[s.monitored for s in row] for row in stretches], axis=1)
            convergence = diagnose(monitored, names)
            if convergence["converged"]:
                break
    convergence["divergences"] = sum(sampler.divergences for sampler in samplers)
    thinned = [row[chain].draws for chain in range(chains) for row in stretches]
    kept = Draws(*map(np.concatenate, zip(*thinned, strict=True)))
    return Fit(scales, monitored[..., :-1], kept.spaced(KEPT), convergence, restarts)


def _started(
    problem: Problem, chains: int, burn_in: int, seed: int, pool: ThreadPoolExecutor
) -> tuple[list[Hamiltonian], int]:
    """Chains that have taken `_BLOCK` steps of their burn-in, and how many were given up.

    Now and then a start falls into a local mode, a hundred log points down, and would never leave.
    """

    def start(number: int) -> tuple[float, Hamiltonian]:
        sampler = _sampler(problem, max(burn_in, _BLOCK), seed, number)
        sampler.advance(0, rows := empty_rows(sampler, _BLOCK))
        return np.nan_to_num(rows[-_BLOCK // 3 :, LOG_DENSITY].mean(), nan=-np.inf), sampler

    tried = list(pool.map(start, range(max(chains, _FEWEST_STARTS))))
    for restarts in count():
        floor = max(height for height, _ in tried) - _FAR_BELOW * math.sqrt(dimension(problem) / 2)
        if sum(height >= floor for height, _ in tried) >= chains or restarts == _MOST_RESTARTS:
            break
        tried.append(start(len(tried)))
    ordered = sorted(tried, key=lambda pair: pair[0] < floor)
    return [sampler for _, sampler in ordered[:chains]], restarts


def _sampler(problem: Problem, burn_in: int, seed: int, chain: int) -> Hamiltonian:
    generator, priors = new_generator(seed, "joint", chain, "start"), problem.priors
    paths = dimension(problem) - priors.means.size
    start = np.append(generator.normal(priors.means, priors.sds), generator.normal(0, 0.5, paths))
    guesses = np.append(np.minimum(priors.sds, 0.15), np.full(paths, 0.9))
    stream = new_stream(seed, "joint", chain)
    return Hamiltonian(log_posterior, problem, start, guesses, stream, burn_in, _DURATION)


def _advance(sampler: Hamiltonian, problem: Problem, steps: range, every: int) -> _Stretch | None:
    """Take some steps, and keep what is needed of those after burn-in, if there are any."""
    rows = np.empty((len(steps), dimension(problem) + len(STATISTICS)))
    sampler.advance(steps.start, rows)
    numbers = np.array(steps) - sampler.burn_in
    if numbers[-1] < 0:
        return None
    draws = to_draws(rows[numbers >= 0, : dimension(problem)], problem)
    trend = last_beliefs(problem.data, draws).means[:, TREND]
    return _Stretch(
        np.column_stack([draws.theta, trend]), draws.take(numbers[numbers >= 0] % every == 0)
    )
