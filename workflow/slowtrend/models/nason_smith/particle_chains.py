"""The paper's samplers for a model: the pilot and the long random-walk chains."""

from concurrent.futures import Executor
from typing import Any

import numpy as np

from slowtrend.common.setting_types import PilotSizes, ScreeningSizes
from slowtrend.inference.groups import group_sizes, grouped
from slowtrend.inference.random_walk import RandomWalk, initial_factor
from slowtrend.inference.sampler import Sampler, draw
from slowtrend.inference.screening import Screen, ScreenedWalk
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.problem import Problem
from slowtrend.numerics.streams import new_generator, new_stream


def prior_median(model: Model) -> np.ndarray:
    """Return the point of the real line at which each parameter has its prior median."""
    return model.unconstrain(model.prior_quantiles(np.full(len(model.parameters), 0.5)))


def pilot(
    model: Model, settings: PilotSizes, pool: Executor, *seed: Any, draws: np.ndarray | None = None
) -> Sampler:
    """Set up the pilot chain (appendix A.3 item 1), once a cheap chain has found the posterior.

    Args:
        seed: an integer, then labels for this task.
        draws: (n, d) posterior draws of θ, which give the start and the first proposal. Without
            them, both are the paper's, and a short chain may not reach the posterior.
    """
    if draws is None:
        position = prior_median(model)
        factor = initial_factor(position.size, new_generator(*seed, "proposal"))
    else:
        positions = model.unconstrain(draws)
        position = positions.mean(axis=0)
        factor = 2.4 / np.sqrt(position.size) * np.linalg.cholesky(np.cov(positions.T))
    warm_steps = settings["warm_start_steps"]
    if warm_steps:
        problem = model.with_particles(settings["warm_start_particles"])
        stream = new_stream(*seed, "warm start")
        warm = RandomWalk(model.single.log_posterior, problem, position, factor, stream, warm_steps)
        draw(warm, warm_steps)
        position, factor = warm.state["position"], warm.state["factor"]
    density = grouped(model.single.log_posterior, pool)
    groups = _groups(model, settings["particles"], settings["groups"])
    stream, burn_in = new_stream(*seed, "pilot"), settings["steps"] // 3
    if "screening" not in settings:
        return RandomWalk(density, groups, position, factor, stream, burn_in)
    screen = _screen(model, settings["screening"])
    return ScreenedWalk(density, groups, position, factor, stream, burn_in, screen)


def _groups(model: Model, particles: int, groups: int) -> list[Problem]:
    return [model.with_particles(size) for size in group_sizes(particles, groups)]


def _screen(model: Model, settings: ScreeningSizes) -> Screen:
    """Make each trial of groups as large as the smallest trial, so that threads can share it."""
    counts = sorted(settings["particles"])
    trials = [_groups(model, count, count // counts[0]) for count in counts]
    return Screen(trials, settings["margin"], settings["recheck_every"])


def random_walk(
    model: Model,
    centre: np.ndarray,
    factor: np.ndarray,
    particles: int,
    steps: int,
    chain: int,
    *seed: Any,
) -> RandomWalk:
    """Set up the paper's sampler, with a third of `steps` as burn-in.

    Chain 1 starts at `centre` (on the real line), as in the paper. The others start several
    proposal lengths away, so that their agreement means something.
    """
    offset = 3.0 * factor @ new_generator(*seed, chain, "start").standard_normal(centre.size)
    return RandomWalk(
        model.single.log_posterior,
        model.with_particles(particles),
        centre if chain == 1 else centre + offset,
        factor,
        new_stream(*seed, chain),
        steps // 3,
    )
