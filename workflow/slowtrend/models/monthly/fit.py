"""Fitting the monthly model to a history."""

from typing import NamedTuple

from slowtrend.models.interface import Options
from slowtrend.models.monthly.description import Layout, lay_out
from slowtrend.models.monthly.history import History
from slowtrend.models.monthly.priors import build_priors
from slowtrend.models.state_space.density import Problem
from slowtrend.models.state_space.fit import Chains, Effort, new_problem, run_chains
from slowtrend.models.state_space.surveys import Scales

EFFORT = Effort("monthly", burn_in=250, rounds=(500, 250, 250, 500, 1000), duration=1.9)


class Fit(NamedTuple):
    """A posterior, with the history that it saw and the scales of its priors."""

    history: History
    scales: Scales
    chains: Chains


def fit_history(history: History, scales: Scales, options: Options, effort: Effort = EFFORT) -> Fit:
    """Draw until θ and the last month's two measures have converged, or for `options.draws`."""
    layout, problem = problem_of(history, scales, options)
    watched = {"last_underlying": layout.underlying}
    if history.questions:
        watched["last_anchor"] = layout.measure("trend")
    return Fit(history, scales, run_chains(layout.description, problem, watched, effort, options))


def problem_of(history: History, scales: Scales, options: Options) -> tuple[Layout, Problem]:
    """The model with its data, and its posterior under the user's priors."""
    layout = lay_out(history, scales)
    priors = build_priors(layout.description.parameters, scales.spread, options.priors)
    return layout, new_problem(layout.description, layout.data, priors)
