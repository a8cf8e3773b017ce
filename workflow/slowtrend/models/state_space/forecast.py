"""A model's forecasts of headline inflation, and those that it ascribes to the forecasters."""

from collections.abc import Sequence

import numpy as np

from slowtrend.models.interface import Mixture
from slowtrend.models.state_space.description import DEGREES, Description, Loading
from slowtrend.models.state_space.draws import Origin
from slowtrend.models.state_space.observations import HEADLINE


def forecast(
    description: Description,
    origin: Origin,
    weights: np.ndarray,
    generator: np.random.Generator,
    period: int = 0,
    on_spares: np.ndarray | float = 0.0,
) -> Mixture:
    """Forecast k weighted sums of rates: a normal for each draw, given a future of its volatilities.

    Args:
        weights: (k, H) on the origin's own period and the H − 1 after it.
        period: the origin's position, which says when the volatilities next move.
        on_spares: (k, S) the weights on earlier prices that are missing, by their spare states.
    """
    theta, horizon = origin.theta, weights.shape[1]
    loadings = np.zeros((len(theta), len(weights), origin.means.shape[1])) + on_spares
    from_shocks = np.zeros((len(theta), len(weights)))
    moves = (period + np.arange(1, horizon)) % description.stride == 0
    for part in description.series[HEADLINE].loadings:  # no two of them share a shock
        decay = description.persistence(part.state, theta)[:, None]
        variances = _future_variances(description, part.state, origin, moves, generator)
        # The effect of a shock on each sum, from the last period backwards.
        effects = np.zeros(from_shocks.shape)
        for h in range(horizon - 1, -1, -1):
            effects = part.scale * weights[:, h] + decay * effects
            if h:
                from_shocks += effects**2 * variances[h - 1, :, None]
        loadings[..., description.state(part.state)] = effects
    means, from_states = origin.project(loadings)
    return Mixture(means, from_states + from_shocks)


def _future_variances(
    description: Description,
    state: str,
    origin: Origin,
    moves: np.ndarray,
    generator: np.random.Generator,
) -> np.ndarray:
    """Draw (H − 1, n) variances of a state's shocks, whose volatility steps where it `moves`."""
    position = description.volatility_of(state)
    volatility, shape = description.volatilities[position], (moves.size, len(origin.theta))
    step = description.value(volatility.step, origin.theta)
    changes = np.where(moves[:, None], step * generator.standard_normal(shape), 0.0)
    log_variances = origin.log_variances[:, position] + changes.cumsum(axis=0)
    variances = description.first_sd(state, origin.theta) ** 2 * np.exp(log_variances)
    if volatility.fat_tailed:
        variances *= DEGREES / generator.chisquare(DEGREES, shape)
    return variances


def expected(
    description: Description,
    views: Sequence[Loading],
    origin: Origin,
    weights: np.ndarray,
    on_spares: np.ndarray | float = 0.0,
) -> Mixture:
    """What forecasters with these `views` expect of k sums, free of any survey's errors.

    `weights` and `on_spares` are as for `forecast`.
    """
    theta = origin.theta
    loadings = np.zeros((len(theta), len(weights), origin.means.shape[1])) + on_spares
    for view in views:
        decay = description.value(1.0 if view.decay is None else view.decay, theta)
        discounted = decay[:, None] ** np.arange(weights.shape[1]) @ weights.T
        factor = view.scale * description.value(view.times or 1.0, theta)
        loadings[..., description.state(view.state)] += factor[:, None] * discounted
    return origin.project(loadings)
