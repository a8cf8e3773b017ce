"""Fitting the joint model to a history."""

from typing import NamedTuple

import numpy as np

from slowtrend.models.interface import Options
from slowtrend.models.joint.description import lay_out
from slowtrend.models.joint.history import History, Scales
from slowtrend.models.joint.layout import TREND
from slowtrend.models.joint.priors import build_priors
from slowtrend.models.state_space.draws import Draws
from slowtrend.models.state_space.fit import Effort, new_problem, run_chains
from slowtrend.posterior.convergence import Convergence

DRAWS, MOST_ROUNDS, BURN_IN = 1000, 5, 400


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
    description, data = lay_out(history, scales)
    priors = build_priors(scales.spread, len(history.survey.columns), options.priors)
    effort = Effort("joint", burn_in, (DRAWS,) * MOST_ROUNDS)
    watched = {"last_trend": np.eye(data.states)[TREND]}
    problem = new_problem(description, data, priors)
    return Fit(scales, *run_chains(description, problem, watched, effort, options))
