"""The log marginal data density of a user's sample, which may be far longer than the paper's."""

from typing import Any

import numpy as np

from slowtrend.models.nason_smith.evidence import bridge_estimate
from slowtrend.models.nason_smith.model import Model
from slowtrend.numerics.streams import new_generator
from slowtrend.posterior.banded import REACH, BandedGaussian
from slowtrend.posterior.marginal import Marginal, bridge
from slowtrend.posterior.thinning import spaced_indices

LONG_SAMPLE = 3 * REACH  # quarters, up to which the whole Hessian costs little more than a band
CURVATURE_DRAWS = 24


def bridge_at_any_length(model: Model, rows: np.ndarray, *seed: Any) -> Marginal:
    """`evidence.bridge_estimate`, whose dense normal gives way to a banded one in a long sample.

    The normal is only a proposal, so both estimate the same number.
    """
    if model.sample.observations <= LONG_SAMPLE:
        return bridge_estimate(model, rows, *seed)
    positions, half = model.unconstrain(rows[:, :-1]), len(rows) // 2
    density, slope = model.exact.log_posterior, np.empty(positions.shape[1])

    def log_density(position: np.ndarray) -> float:
        return density(position, model.problem, slope)

    def gradient(position: np.ndarray) -> np.ndarray:
        log_density(position)
        return slope.copy()

    points = np.ascontiguousarray(positions[spaced_indices(half, CURVATURE_DRAWS)])
    sizes = len(model.parameters), len(model.volatilities)
    normal = BandedGaussian(positions[:half], gradient, points, *sizes)
    generator = new_generator(*seed, "bridge")
    return bridge(positions[half:], rows[half:, -1], log_density, normal, generator)
