"""The shared filter beside statsmodels', for `joint` and `monthly`, and the cost of a whole estimate."""

import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypedDict

import numpy as np
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from slowtrend.errors import InputError
from slowtrend.models.joint import description as joint
from slowtrend.models.joint import priors as joint_priors
from slowtrend.models.joint import rival as joint_rival
from slowtrend.models.joint import simulate as joint_simulate
from slowtrend.models.monthly import description as monthly
from slowtrend.models.monthly import priors as monthly_priors
from slowtrend.models.monthly import rival as monthly_rival
from slowtrend.models.monthly import simulate as monthly_simulate
from slowtrend.models.state_space.density import Problem, dimension, log_posterior, to_draws
from slowtrend.models.state_space.fit import new_problem
from slowtrend.models.state_space.kalman import run_filter
from slowtrend.models.state_space.system import system_at
from slowtrend.studies.nason_smith.benchmark.scaling import metered
from slowtrend.studies.timing import Timing, in_turns, seconds

QUESTIONS, QUARTERS = ("h0", "h1", "h2", "h3", "h4", "q4avg10"), 178  # as in the US CPI survey
MONTHS = 3 * QUARTERS
_ROUNDS, _REPEATS = 15, 20

# statsmodels' filter at one θ and its (T, G) variances.
_Rival = Callable[[np.ndarray, np.ndarray], KalmanSmoother]


class Race(TypedDict):
    likelihood: dict[str, Timing]
    gradient: dict[str, Timing]
    ten_times_the_quarters: float


def _joint(quarters: int, seed: int) -> tuple[Problem, _Rival]:
    asked = joint_simulate.questions(QUESTIONS, quarters)
    (history, *_), scales = joint_simulate.typical(asked, np.random.default_rng(seed))
    priors = joint_priors.build_priors(scales.spread, len(QUESTIONS))
    rival = partial(joint_rival.statsmodels_filter, history, scales)
    return new_problem(*joint.lay_out(history, scales), priors), rival


def _monthly(quarters: int, seed: int) -> tuple[Problem, _Rival]:
    asked = monthly_simulate.design(QUESTIONS, 3 * quarters)
    (history, *_), scales = monthly_simulate.typical(asked, np.random.default_rng(seed))
    description, data, _ = monthly.lay_out(history, scales)
    priors = monthly_priors.build_priors(description.parameters, scales.spread)
    rival = partial(monthly_rival.statsmodels_filter, history, scales, with_lags=False)
    return new_problem(description, data, priors), rival


def _tasks(model: str, quarters: int, seed: int) -> dict[str, Callable[[], object]]:
    problem, new_rival = {"joint": _joint, "monthly": _monthly}[model](quarters, seed)
    data = problem.data
    position, gradient = np.zeros((2, dimension(problem)))
    position[: problem.priors.means.size] = problem.priors.means
    draws = to_draws(position[None], problem)
    theta, multipliers = draws.theta[0], draws.multipliers()[0]
    rival = new_rival(theta, multipliers)

    def likelihood() -> float:
        return run_filter(system_at(theta, data), data, multipliers)[0]

    if not np.isclose(likelihood(), rival.loglike(), rtol=1e-8):
        raise InputError(f"the {model} model's likelihood differs from statsmodels'")
    return {
        "likelihood": likelihood,
        "gradient": partial(log_posterior, position, problem, gradient),
        "their likelihood": rival.loglike,
        "their smoother": rival.smooth,
    }


def race(seed: int, model: str = "joint") -> Race:
    """statsmodels has no gradient in the volatilities; its smoother is the least that one needs."""
    tasks = _tasks(model, QUARTERS, seed)
    tasks["long"] = _tasks(model, 10 * QUARTERS, seed)["gradient"]

    def turns(*names: str) -> dict[str, Timing]:
        return in_turns({name: partial(seconds, tasks[name], _REPEATS) for name in names}, _ROUNDS)

    return Race(
        likelihood=turns("likelihood", "their likelihood"),
        gradient=turns("gradient", "their likelihood", "their smoother"),
        ten_times_the_quarters=turns("gradient", "long")["long"]["ratio"],
    )


def whole_estimate(
    surveys: Sequence[Path], prices: Path, core: Path | None = None
) -> dict[str, float]:
    """The `seconds` and peak `megabytes` of the command on the CPI, after a run that compiles it.

    The model is `monthly` if there are `core` prices, and otherwise `joint`.
    """
    with tempfile.TemporaryDirectory() as out:
        words = [sys.executable, "-m", "slowtrend", "estimate", *map(str, dict.fromkeys(surveys))]
        words += ["--prices", str(prices), "--out", out]
        words += ["--model", "monthly", "--core", str(core)] if core else ["--model", "joint"]
        metered([*words, "--draws", "50"])
        return metered(words)
