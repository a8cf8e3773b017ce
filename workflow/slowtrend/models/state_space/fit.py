"""Hamiltonian chains over θ, the volatility paths and the tails."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from slowtrend.inference.hamiltonian import Hamiltonian
from slowtrend.inference.sampler import POSITION
from slowtrend.inference.starts import TRIAL_STEPS, screened_starts
from slowtrend.models.interface import Options
from slowtrend.models.state_space.density import Problem, dimension, log_posterior, to_draws
from slowtrend.models.state_space.description import Description
from slowtrend.models.state_space.draws import Draws
from slowtrend.models.state_space.observations import Observations
from slowtrend.models.state_space.priors import Priors
from slowtrend.models.state_space.states import last_beliefs
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.posterior.convergence import Convergence
from slowtrend.posterior.sampling import sample_until_converged
from slowtrend.posterior.thinning import spaced

KEPT = 1000  # draws of the paths


class Effort(NamedTuple):
    """How long a model's chains run. `label` sets its random numbers apart from other models'.

    Attributes:
        rounds: the draws that each round adds to each chain, until they have converged.
        duration: the mean length of a trajectory, in posterior standard deviations.
    """

    label: str
    burn_in: int
    rounds: tuple[int, ...]
    duration: float = 2.5


class Chains(NamedTuple):
    """A posterior.

    Attributes:
        theta: (chains, draws, d) every draw.
        draws: up to `KEPT`, evenly spaced, with their paths.
        convergence: of θ, and of the last period's means of the measures that were watched.
        restarts: how many starts were given up, for having settled far below the others.
    """

    theta: np.ndarray
    draws: Draws
    convergence: Convergence
    restarts: int


def new_problem(description: Description, data: Observations, priors: Priors) -> Problem:
    """The posterior to sample."""
    whitening = {volatility.step: volatility.whitening for volatility in description.volatilities}
    return Problem(data, priors, np.array(list(whitening.values())))


def run_chains(
    description: Description,
    problem: Problem,
    watched: Mapping[str, np.ndarray],
    effort: Effort,
    options: Options,
) -> Chains:
    """Fit a model, from starts drawn from the prior. The draws do not depend on `options.threads`.

    Args:
        watched: (S,) measures by name, whose last values must converge along with θ.
        options: if it sets `draws`, each chain keeps that many, converged or not.
    """
    measures = np.array(list(watched.values()))

    def monitor(positions: np.ndarray) -> np.ndarray:
        draws = to_draws(positions, problem)
        return np.hstack([draws.theta, last_beliefs(problem.data, draws).means @ measures.T])

    samplers, restarts = screened_starts(
        lambda number: _sampler(problem, effort, options.seed, number),
        options.chains,
        options.threads,
    )
    rounds = (options.draws,) if options.draws else effort.rounds
    run, convergence = sample_until_converged(
        samplers,
        rounds,
        monitor,
        [*description.parameters, *watched],
        threads=options.threads,
        progress=options.progress,
        every=max(rounds[0] * options.chains // KEPT, 1),
        first_step=TRIAL_STEPS,
    )
    draws = to_draws(spaced(run.rows, KEPT)[:, POSITION], problem)
    return Chains(run.monitored[..., : len(description.parameters)], draws, convergence, restarts)


def _sampler(problem: Problem, effort: Effort, seed: int, chain: int) -> Hamiltonian:
    generator, priors = new_generator(seed, effort.label, chain, "start"), problem.priors
    paths = dimension(problem) - priors.means.size
    start = np.append(generator.normal(priors.means, priors.sds), generator.normal(0, 0.5, paths))
    guesses = np.append(np.minimum(priors.sds, 0.15), np.full(paths, 0.9))
    stream, burn_in = new_stream(seed, effort.label, chain), max(effort.burn_in, TRIAL_STEPS)
    return Hamiltonian(log_posterior, problem, start, guesses, stream, burn_in, effort.duration)
