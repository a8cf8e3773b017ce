"""The linear states given all the data, for each draw of θ and the volatilities."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from slowtrend.models.interface import Mixture
from slowtrend.models.state_space.adjoint import run_backward
from slowtrend.models.state_space.description import Description
from slowtrend.models.state_space.draws import Draws, Origin
from slowtrend.models.state_space.kalman import Tape, run_filter
from slowtrend.models.state_space.observations import Observations
from slowtrend.models.state_space.system import system_at


class Paths(NamedTuple):
    """The (n, T, k) means and variances of k measures, each a weighted sum of the states."""

    means: np.ndarray
    variances: np.ndarray

    def measure(self, position: int) -> Mixture:
        """The (n, T) path of one of them."""
        return Mixture(self.means[..., position], self.variances[..., position])


def sums_of(description: Description, data: Observations, *sums: Sequence[str]) -> np.ndarray:
    """(k, S) measures, each of which adds up the named states."""
    measures = np.zeros((len(sums), data.states))
    for measure, names in zip(measures, sums, strict=True):
        measure[[description.state(name) for name in names]] = 1.0
    return measures


def beliefs(tape: Tape, data: Observations) -> np.ndarray:
    """(T, S + 1, S) after each period: the covariance, with the mean as a last row."""
    return tape.beliefs.reshape(data.bounds.size, data.states + 1, -1)[1:, :, : data.states]


def last_beliefs(data: Observations, draws: Draws) -> Origin:
    """The states in the last period, where filtering and smoothing agree."""
    last = np.empty((len(draws.theta), data.states + 1, data.states))
    for out, theta, multipliers in zip(last, draws.theta, draws.multipliers(), strict=True):
        _, tape = run_filter(system_at(theta, data), data, multipliers)
        out[:] = beliefs(tape, data)[-1]
    return Origin(draws.theta, last[:, -1], last[:, :-1], draws.log_variances[:, -1])


def smooth(data: Observations, draws: Draws, measures: np.ndarray) -> Paths:
    """The (k, S) `measures` in each period, given all the data."""
    shape = (*draws.log_variances.shape[:2], len(measures))
    means, variances = np.empty(shape), np.empty(shape)
    record = np.empty((shape[1], data.states + 1, data.form.initial_means.size))
    curvature, pull = record[:, :-1, : data.states], record[:, -1:, : data.states]
    for row, multipliers in enumerate(draws.multipliers()):
        system = system_at(draws.theta[row], data)
        _, tape = run_filter(system, data, multipliers)
        run_backward(system, data, multipliers, tape, record)
        filtered = beliefs(tape, data)
        with_states = measures @ filtered[:, :-1]  # (T, k, S) covariances
        means[row] = filtered[:, -1] @ measures.T + (with_states * pull).sum(axis=2)
        variances[row] = ((measures - with_states @ curvature) * with_states).sum(axis=2)
    return Paths(means, np.maximum(variances, 0.0))
