"""The joint model's released records and functions, as adapters over `models.state_space`.

The released `Observations` has every field that the shared filter reads, so the filter's own
functions take it as it is.
"""

# The released records stand in for the shared ones by having their fields, which mypy cannot see.
# mypy: disable-error-code="arg-type,assignment"
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from slowtrend.data.surveys.record import Survey
from slowtrend.models.interface import Options
from slowtrend.models.joint import simulate as simulations
from slowtrend.models.joint.description import describe, replies
from slowtrend.models.joint.fit import BURN_IN, DRAWS, MOST_ROUNDS, Fit, fit_history
from slowtrend.models.joint.history import History, Scales
from slowtrend.models.joint.layout import CORE, GAP, GAP_LAG, OF_NOISE, OF_SURVEY, TREND, TREND_LAG
from slowtrend.models.joint.simulate import Simulation, questions
from slowtrend.models.state_space import density, draws, fit, particle, states
from slowtrend.models.state_space.density import Problem, dimension, log_posterior
from slowtrend.models.state_space.draws import Origin
from slowtrend.models.state_space.fit import KEPT
from slowtrend.models.state_space.form import LOADINGS, Form
from slowtrend.models.state_space.kalman import propagate
from slowtrend.models.state_space.observations import HEADLINE, assemble, schedule
from slowtrend.models.state_space.priors import Priors, PriorSettings
from slowtrend.models.state_space.states import beliefs
from slowtrend.models.state_space.swarm import advance, first_swarm
from slowtrend.models.state_space.system import System, system_at
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.streams import new_stream

__all__ = [
    "BURN_IN",
    "DRAWS",
    "KEPT",
    "MOST_ROUNDS",
    "Fit",
    "Problem",
    "Simulation",
    "beliefs",
    "dimension",
    "log_posterior",
    "questions",
]

PRICE = HEADLINE
PARTICLES = 128


class Draws(NamedTuple):
    """As `state_space.draws.Draws`, but `log_tails` is (n, T), the noise's alone."""

    theta: np.ndarray
    log_variances: np.ndarray
    log_tails: np.ndarray

    @classmethod
    def of(cls, shared: draws.Draws) -> "Draws":
        return cls(shared.theta, shared.log_variances, shared.log_tails[..., OF_NOISE])

    def take(self, rows: np.ndarray | slice) -> "Draws":
        return Draws(*(part[rows] for part in self))

    def spaced(self, most: int) -> "Draws":
        count = min(most, len(self.theta))
        return self.take(np.arange(count) * len(self.theta) // count)

    def multipliers(self) -> np.ndarray:
        multipliers = np.exp(self.log_variances)
        multipliers[..., OF_NOISE] *= np.exp(self.log_tails)
        return multipliers


class Observations(NamedTuple):
    """The shared record's fields, and those that the joint model's own filter had."""

    states: int
    columns: int
    centre: float
    spread: float
    bounds: np.ndarray
    values: np.ndarray
    kinds: np.ndarray
    sources: np.ndarray
    ahead: np.ndarray
    fixed: np.ndarray
    support: np.ndarray
    counts: np.ndarray
    rounding: np.ndarray
    copies: np.ndarray
    form: Form = None


class Smoothed(NamedTuple):
    """(n, T, S) means of every state, and (n, T, 5) variances of the first five."""

    means: np.ndarray
    variances: np.ndarray


class Filtered(NamedTuple):
    """For n values of θ: moments of the first five states and the log variances, by quarter.

    The `survey_` fields are for the moment when a quarter's survey is known and its prices are not.
    """

    theta: np.ndarray
    log_likelihoods: np.ndarray
    means: np.ndarray
    variances: np.ndarray
    survey_trend: np.ndarray
    survey_beliefs: np.ndarray
    survey_log_variances: np.ndarray

    def origin(self, t: int) -> Origin:
        belief = self.survey_beliefs[:, t]
        return Origin(self.theta, belief[:, -1], belief[:, :-1], self.survey_log_variances[:, t])


def observations(history: History, scales: Scales) -> Observations:
    description = describe(scales)
    plan = schedule(description, history.inflation[:, None], replies(history))
    shared = assemble(description, plan)
    ahead = np.zeros((len(plan.kinds), max(len(kind.ahead) for kind in plan.kinds)))
    fixed = shared.form.constants[LOADINGS:].copy()
    for row, kind in enumerate(plan.kinds):
        if kind.source != PRICE:
            ahead[row, : len(kind.ahead)] = kind.ahead
            fixed[row, :CORE] = 0.0
    return Observations(
        columns=len(history.survey.columns),
        centre=float(scales.centre),
        spread=float(scales.spread),
        ahead=ahead,
        fixed=fixed,
        **shared._asdict(),
    )


def new_problem(data: Observations, priors: Priors) -> Problem:
    answers = (data.sources[data.kinds] != PRICE).sum() / (data.bounds.size - 1)
    scales = Scales(data.centre, data.spread, np.zeros(data.columns))
    return fit.new_problem(describe(scales, answers), data, priors)


def to_draws(positions: np.ndarray, problem: Problem) -> Draws:
    return Draws.of(density.to_draws(positions, problem))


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
    options = Options(draws, chains, seed, threads, priors=priors)
    found = fit_history(history, options, scales, burn_in)
    return found._replace(draws=Draws.of(found.draws))


def last_beliefs(data: Observations, draws: Draws) -> Origin:
    origin = states.last_beliefs(data, draws)
    covariances = origin.covariances[:, :CORE, :CORE]
    return origin._replace(means=origin.means[:, :CORE], covariances=covariances)


def smooth(data: Observations, draws: Draws) -> Smoothed:
    means, variances = states.smooth(data, draws, np.eye(data.states))
    return Smoothed(means, variances[..., :CORE])


def filter_states(
    data: Observations,
    theta: np.ndarray,
    *,
    particles: int = PARTICLES,
    seed: int = 1,
    threads: int = 1,
) -> Filtered:
    def run(row: int) -> list[np.ndarray]:
        return _filter_once(data, theta[row], particles, new_stream(seed, "joint", "filter", row))

    with ThreadPoolExecutor(threads) as pool:
        rows = list(pool.map(run, range(len(theta))))
    return Filtered(np.array(theta), *map(np.array, zip(*rows, strict=True)))


def _filter_once(
    data: Observations, theta: np.ndarray, particles: int, stream: np.ndarray
) -> list[np.ndarray]:
    """One row of each field of `Filtered` but the first."""
    system, steps = system_at(theta, data), theta[data.form.steps]
    unpriced = data._replace(
        values=np.where(data.sources[data.kinds] == PRICE, np.nan, data.values)
    )
    before, quarters = first_swarm(system, data), []
    for t, swarm in enumerate(particle.swarms(data, theta, particles, stream)):
        each = swarm.beliefs.reshape(swarm.weights.size, data.states + 1, -1)
        values = np.hstack([each[:, -1, :CORE], swarm.log_variances])
        means = swarm.weights @ values
        variances = swarm.weights @ (values - means) ** 2
        variances[:CORE] += swarm.weights @ each.diagonal(0, 1, 2)[:, :CORE]

        surveyed = advance(system, steps, unpriced, before, t, swarm.weights.size, stream)
        trend = surveyed.weights @ surveyed.beliefs.reshape(each.shape)[:, -1, TREND]
        (belief,), (log_variances,) = particle.picked(
            surveyed, np.eye(data.states)[TREND], 1, stream
        )
        quarters.append((means, variances, trend, belief[[*range(CORE), -1], :CORE], log_variances))
        before = swarm
    return [np.array(before.log_likelihood), *map(np.array, zip(*quarters, strict=True))]


class _Shocks(NamedTuple):
    same_shock: np.ndarray
    volatility_of: np.ndarray


class _Dynamics(NamedTuple):
    states: int
    form: _Shocks


@compiled
def predict(
    system: System,
    states: int,
    multipliers: np.ndarray,
    row: int,
    beliefs: np.ndarray,
    source: int,
    target: int,
) -> None:
    same_shock, volatility_of = np.eye(states, system.decay.size), np.full(states, OF_SURVEY)
    for state in range(CORE):
        volatility_of[state] = state // 2
    for state, lag in ((TREND, TREND_LAG), (GAP, GAP_LAG)):
        same_shock[state, lag] = same_shock[lag, state] = 1.0
    dynamics = _Dynamics(states, _Shocks(same_shock, volatility_of))
    propagate(system, dynamics, multipliers, row, beliefs, source, beliefs, target)


def simulate(
    theta: np.ndarray,
    asked: Survey,
    scales: Scales,
    generator: np.random.Generator,
    outliers: Mapping[int, float] | None = None,
) -> Simulation:
    simulation = simulations.simulate(theta, asked, scales, generator, outliers)
    return simulation._replace(truth=Draws.of(simulation.truth))


def typical(
    asked: Survey, generator: np.random.Generator, outliers: Mapping[int, float] | None = None
) -> tuple[Simulation, Scales]:
    simulation, scales = simulations.typical(asked, generator, outliers)
    return simulation._replace(truth=Draws.of(simulation.truth)), scales
