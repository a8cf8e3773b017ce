"""The model's forecasts of inflation, and those that it ascribes to the forecasters."""

import numpy as np

from slowtrend.models.interface import Mixture
from slowtrend.models.joint.layout import (
    CORE,
    DEGREES,
    GAP,
    GAP_LAG,
    NOISE,
    OF_NOISE,
    OF_SURVEY,
    TREND,
    TREND_LAG,
    Origin,
    Parameters,
)


def forecast(origin: Origin, weights: np.ndarray, generator: np.random.Generator) -> Mixture:
    """Of k weighted sums of inflation: a normal for each draw, given a future of its volatilities.

    Args:
        weights: (k, H) on the origin's own quarter and the H − 1 after it.
    """
    p, count, horizon = Parameters.of(origin.theta), len(origin.theta), weights.shape[1]
    decay = np.column_stack([np.ones(count), p.rho, p.psi])[:, None]
    changes = p.steps[:, :OF_SURVEY] * generator.standard_normal((horizon - 1, count, OF_SURVEY))
    shocks = p.shock_sds**2 * np.exp(origin.log_variances[:, :OF_SURVEY] + changes.cumsum(axis=0))
    shocks[..., OF_NOISE] *= DEGREES / generator.chisquare(DEGREES, (horizon - 1, count))

    # The effect on each sum of a shock to trend, gap and noise, from the last quarter backwards.
    effects, future = np.zeros((count, len(weights), 3)), np.zeros((count, len(weights)))
    for h in range(horizon - 1, -1, -1):
        effects = weights[:, h, None] + decay * effects
        if h:
            future += (effects**2 * shocks[h - 1, :, None]).sum(axis=2)
    loadings = np.zeros((count, len(weights), CORE))
    loadings[..., [TREND, GAP, NOISE]] = effects
    means, variances = _project(origin, loadings)
    return Mixture(means, variances + future)


def expectations(origin: Origin, quarters: int) -> Mixture:
    """What forecasters expect 0 to `quarters` − 1 ahead, free of the survey's errors."""
    p = Parameters.of(origin.theta)
    powers, lam = p.rho[:, None] ** np.arange(quarters), p.stickiness[:, None]
    loadings = np.zeros((len(powers), quarters, CORE))
    loadings[..., TREND], loadings[..., TREND_LAG] = 1.0, -lam
    loadings[..., GAP], loadings[..., GAP_LAG] = powers, -lam * powers
    loadings[:, 0, NOISE] = p.kappa
    return _project(origin, loadings)


def _project(origin: Origin, loadings: np.ndarray) -> Mixture:
    means = (loadings * origin.means[:, None]).sum(axis=2)
    return Mixture(means, np.maximum((loadings @ origin.covariances * loadings).sum(axis=2), 0.0))
