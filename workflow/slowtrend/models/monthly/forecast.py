"""Forecasts of any target from any month. A target's published months enter as data."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from slowtrend.data.surveys.targets import Target
from slowtrend.models.interface import Mixture
from slowtrend.models.monthly.description import FORECAST, Layout
from slowtrend.models.monthly.history import History
from slowtrend.models.state_space import forecast as shared
from slowtrend.models.state_space.draws import Origin
from slowtrend.models.state_space.observations import split_target


class _Split(NamedTuple):
    """The parts of k targets, seen from one month."""

    known: np.ndarray  # (k,) the weighted sum of earlier months' published rates
    on_spares: np.ndarray  # (k, S) the weights on earlier months that are missing
    ahead: np.ndarray  # (k, H) the weights on this month and later ones


def months_back(history: History, period: int, targets: Sequence[Target]) -> int:
    """How far before a month the targets reach, which is how long a missing price must be held."""
    return max(0, *(period - history.weights(target).first for target in targets))


def forecast(
    history: History,
    layout: Layout,
    origin: Origin,
    period: int,
    targets: Sequence[Target],
    generator: np.random.Generator,
) -> Mixture:
    """Forecast the targets from the states in the month at position `period`."""
    known, on_spares, ahead = _split(history, layout, period, targets)
    means, variances = shared.forecast(
        layout.description, origin, ahead, generator, period, on_spares
    )
    return Mixture(known + means, variances)


def expectations(
    history: History, layout: Layout, origin: Origin, targets: Sequence[Target]
) -> Mixture:
    """What forecasters expect of the targets in the last month, free of the surveys' errors."""
    known, on_spares, ahead = _split(history, layout, len(history.prices) - 1, targets)
    means, variances = shared.expected(layout.description, FORECAST, origin, ahead, on_spares)
    return Mixture(known + means, variances)


def _split(history: History, layout: Layout, period: int, targets: Sequence[Target]) -> _Split:
    weights = [history.weights(target) for target in targets]
    horizon = max(1, *(each.first + each.values.size - period for each in weights))
    split = _Split(
        np.zeros(len(targets)),
        np.zeros((len(targets), layout.data.states)),
        np.zeros((len(targets), horizon)),
    )
    for row, target in enumerate(weights):
        known, unknown, ahead = split_target(target, period, history.headline, layout.spares)
        split.known[row] = known
        split.ahead[row, : ahead.size] = ahead
        for state, weight in unknown:
            split.on_spares[row, state] = weight
    return split
