"""Fitting the joint model to a history."""

from typing import NamedTuple

import numpy as np

from slowtrend.models.interface import Options
from slowtrend.models.joint.description import lay_out
from slowtrend.models.joint.history import History, Scales
from slowtrend.models.joint.layout import TREND
from slowtrend.models.joint.priors import build_priors
from slowtrend.models.state_space.density import Problem
from slowtrend.models.state_space.description import Description
from slowtrend.models.state_space.draws import Draws
from slowtrend.models.state_space.fit import Effort, new_problem, run_chains
from slowtrend.posterior.convergence import Convergence

DRAWS, MOST_ROUNDS, BURN_IN = 1000, 5, 400
EFFORT = Effort("joint", BURN_IN, (DRAWS,) * MOST_ROUNDS)


class Fit(NamedTuple):
    """A posterior, as in `state_space.fit.Chains`. With `scales`, its θ can filter other data."""

    scales: Scales
    theta: np.ndarray
    draws: Draws
    convergence: Convergence
    restarts: int = 0


def fit_history(
    history: History, options: Options, scales: Scales | None = None, burn_in: int = BURN_IN
) -> Fit:
    """Draw from the posterior until θ and the last trend have converged, or for `options.draws`.

    Args:
        scales: by default those of `history`.
    """
    scales = scales or Scales.of(history)
    description, problem = problem_of(history, scales, options)
    effort = EFFORT._replace(burn_in=burn_in)
    watched = {"last_trend": np.eye(problem.data.states)[TREND]}
    return Fit(scales, *run_chains(description, problem, watched, effort, options))


def problem_of(history: History, scales: Scales, options: Options) -> tuple[Description, Problem]:
    """The model, and its posterior under the user's priors."""
    description, data = lay_out(history, scales)
    priors = build_priors(scales.spread, len(history.survey.columns), options.priors)
    return description, new_problem(description, data, priors)
