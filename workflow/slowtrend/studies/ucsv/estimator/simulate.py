"""Data drawn from the models."""

from itertools import accumulate

import numpy as np

from slowtrend.models.ucsv import smoother
from slowtrend.models.ucsv.model import Model
from slowtrend.models.ucsv.smoother import Dynamics
from slowtrend.studies.ucsv.estimator.multivariate import Multivariate


def _log_variances(prior: Dynamics, periods: int, generator: np.random.Generator) -> np.ndarray:
    """(T, pairs, 2, 4), of which one draw is used."""
    return smoother.prior_paths(prior, generator.normal(size=(periods, len(prior.scale), 2, 4)))


def one_series(
    prior: Dynamics,
    periods: int,
    generator: np.random.Generator,
    cycle: tuple[float, float] = (0.0, 0.0),
) -> np.ndarray:
    """(T,) from equation (1), with the trend and the cycle starting at zero."""
    deviations = np.exp(_log_variances(prior, periods, generator)[:, 0, :, 0] / 2)
    permanent, transitory = (deviations * generator.normal(size=(periods, 2))).T
    phi, ma = cycle
    averaged = transitory + ma * np.append(0.0, transitory[:-1])
    return permanent.cumsum() + list(accumulate(averaged, lambda last, new: phi * last + new))


def like(
    model: Model, theta: np.ndarray, periods: int, generator: np.random.Generator
) -> np.ndarray:
    """(T, N) from `model` at `theta`, with its initial log variances."""
    prior = model.dynamics(theta)
    if not isinstance(model, Multivariate):
        return one_series(prior, periods, generator, model.cycle(theta))[:, None]
    values = model.covariances(theta, _log_variances(prior, periods, generator))
    diagonals, vectors = (part[..., 0] for part in values)
    own = np.sqrt(diagonals) * generator.normal(size=diagonals.shape)
    shared = vectors * generator.normal(size=(*vectors.shape[:2], 1))
    return (own[:, 0] + shared[:, :-1].sum(axis=1)).cumsum(axis=0) + own[:, 1] + shared[:, -1]
