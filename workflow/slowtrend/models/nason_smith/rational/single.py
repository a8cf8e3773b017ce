"""RE's particle filter for the samplers: in single precision, where `precision` allows that."""

import numpy as np

from slowtrend.models.nason_smith import priors
from slowtrend.models.nason_smith.precision import single_suffices
from slowtrend.models.nason_smith.problem import RECORDED, Problem
from slowtrend.models.nason_smith.rational import particle
from slowtrend.numerics.compiled import compiled


@compiled
def log_likelihood(theta: np.ndarray, problem: Problem, stream: np.ndarray) -> float:
    """Estimate what `particle.log_likelihood` does, with the same noise, but faster."""
    if single_suffices(theta, problem, 0.0):
        result = particle.run_filter(theta, problem, stream, None, np.float32)
        if result > -np.inf:
            return result
    return particle.log_likelihood(theta, problem, stream, np.empty((0, RECORDED, 2)))


@compiled
def log_posterior(position: np.ndarray, problem: Problem, stream: np.ndarray) -> float:
    """Return the log prior plus `log_likelihood`, at a point of the real line."""
    log_prior, mapped = priors.evaluate(problem.priors, position)
    return log_prior + log_likelihood(mapped[0], problem, stream)
