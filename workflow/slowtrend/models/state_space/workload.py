"""How much work it is to fit a model that the shared filter serves."""

import numpy as np

from slowtrend.inference.starts import TRIAL_STEPS
from slowtrend.models.interface import Options
from slowtrend.models.state_space.density import Problem, dimension, log_posterior
from slowtrend.models.state_space.estimates import FILTER_DRAWS
from slowtrend.models.state_space.fit import Effort
from slowtrend.models.workload import Workload, chain_gradients, gradient_at, gradients_a_step

_LEAPFROGS = 10.0  # in a step, at 100 quarters
_FEWEST_STARTS = 4
_A_PARTICLE = 0.7  # gradients' worth, over the whole sample
_SMOOTHING = 3000  # gradients' worth, with the forecasts and the explanations


def workload_of(problem: Problem, effort: Effort, particles: int, options: Options) -> Workload:
    """That of `fit.run_chains`, and then of filtering with so many `particles`."""
    data, means = problem.data, problem.priors.means
    periods, position = data.bounds.size - 1, np.pad(means, (0, dimension(problem) - means.size))
    a_step = gradients_a_step(_LEAPFROGS, periods // data.form.stride)
    rounds = (options.draws,) if options.draws else effort.rounds
    spare_starts = max(_FEWEST_STARTS - options.chains, 0) * TRIAL_STEPS * a_step
    return Workload(
        gradient_at(log_posterior, position, problem),
        periods,
        *chain_gradients(effort.burn_in, rounds, a_step),
        alone=_SMOOTHING,
        shared=FILTER_DRAWS * particles * _A_PARTICLE + spare_starts,
        columns=int(data.sources.max(initial=-1)) + 1,
    )
