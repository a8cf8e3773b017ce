"""The joint model's filter beside statsmodels', and the cost of a whole estimate."""

import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypedDict

import numpy as np

from slowtrend.errors import InputError
from slowtrend.models.joint.description import lay_out
from slowtrend.models.joint.priors import build_priors
from slowtrend.models.joint.rival import statsmodels_filter
from slowtrend.models.joint.simulate import questions, typical
from slowtrend.models.state_space.density import dimension, log_posterior, to_draws
from slowtrend.models.state_space.fit import new_problem
from slowtrend.models.state_space.kalman import run_filter
from slowtrend.models.state_space.system import system_at
from slowtrend.studies.nason_smith.benchmark.scaling import metered
from slowtrend.studies.timing import Timing, in_turns, seconds

QUESTIONS, QUARTERS = ("h0", "h1", "h2", "h3", "h4", "q4avg10"), 178  # as in the US CPI survey
_ROUNDS, _REPEATS = 15, 20


class Race(TypedDict):
    likelihood: dict[str, Timing]
    gradient: dict[str, Timing]
    ten_times_the_quarters: float


def _tasks(quarters: int, seed: int) -> dict[str, Callable[[], object]]:
    simulation, scales = typical(questions(QUESTIONS, quarters), np.random.default_rng(seed))
    description, data = lay_out(simulation.history, scales)
    problem = new_problem(description, data, build_priors(scales.spread, len(QUESTIONS)))
    position, gradient = np.zeros((2, dimension(problem)))
    position[: problem.priors.means.size] = problem.priors.means
    draws = to_draws(position[None], problem)
    theta, multipliers = draws.theta[0], draws.multipliers()[0]
    rival = statsmodels_filter(simulation.history, scales, theta, multipliers)

    def likelihood() -> float:
        return run_filter(system_at(theta, data), data, multipliers)[0]

    if not np.isclose(likelihood(), rival.loglike(), rtol=1e-8):
        raise InputError("the joint model's likelihood differs from statsmodels'")
    return {
        "likelihood": likelihood,
        "gradient": partial(log_posterior, position, problem, gradient),
        "their likelihood": rival.loglike,
        "their smoother": rival.smooth,
    }


def race(seed: int) -> Race:
    """statsmodels has no gradient in the volatilities; its smoother is the least that one needs."""
    tasks = _tasks(QUARTERS, seed) | {"long": _tasks(10 * QUARTERS, seed)["gradient"]}

    def turns(*names: str) -> dict[str, Timing]:
        return in_turns({name: partial(seconds, tasks[name], _REPEATS) for name in names}, _ROUNDS)

    return Race(
        likelihood=turns("likelihood", "their likelihood"),
        gradient=turns("gradient", "their likelihood", "their smoother"),
        ten_times_the_quarters=turns("gradient", "long")["long"]["ratio"],
    )


def whole_estimate(surveys: Sequence[Path], prices: Path) -> dict[str, float]:
    """The `seconds` and peak `megabytes` of the command on the CPI, after a run that compiles it."""
    with tempfile.TemporaryDirectory() as out:
        words = [sys.executable, "-m", "slowtrend", "estimate", *map(str, dict.fromkeys(surveys))]
        words += ["--prices", str(prices), "--model", "joint", "--out", out]
        metered([*words, "--draws", "50"])
        return metered(words)
