"""The linear states given all the data, for each draw of θ and the volatilities."""

from typing import NamedTuple

import numpy as np

from slowtrend.models.joint.adjoint import run_backward
from slowtrend.models.joint.kalman import Tape, run_filter
from slowtrend.models.joint.layout import CORE, Draws, Origin
from slowtrend.models.joint.observations import Observations
from slowtrend.models.joint.system import system_at


class Smoothed(NamedTuple):
    """(n, T, S) means of every state, and (n, T, 5) variances of the core ones."""

    means: np.ndarray
    variances: np.ndarray


def beliefs(tape: Tape, data: Observations) -> np.ndarray:
    """(T, S + 1, S) after each quarter: the covariance, with the mean as a last row."""
    return tape.beliefs.reshape(data.bounds.size, data.states + 1, -1)[1:, :, : data.states]


def last_beliefs(data: Observations, draws: Draws) -> Origin:
    """The last quarter, where filtering and smoothing agree."""
    last = np.empty((len(draws.theta), data.states + 1, CORE))
    for out, theta, multipliers in zip(last, draws.theta, draws.multipliers(), strict=True):
        _, tape = run_filter(system_at(theta, data), data, multipliers)
        out[:] = beliefs(tape, data)[-1, :, :CORE]
    return Origin(draws.theta, last[:, -1], last[:, :CORE], draws.log_variances[:, -1])


def smooth(data: Observations, draws: Draws) -> Smoothed:
    count, quarters = draws.log_tails.shape
    out = Smoothed(np.empty((count, quarters, data.states)), np.empty((count, quarters, CORE)))
    record = np.empty((quarters, data.states + 1, data.fixed.shape[1]))
    curvature, pull = record[:, :-1, : data.states], record[:, -1:, : data.states]
    for row, multipliers in enumerate(draws.multipliers()):
        system = system_at(draws.theta[row], data)
        _, tape = run_filter(system, data, multipliers)
        run_backward(system, data, multipliers, tape, record)
        filtered = beliefs(tape, data)
        core = filtered[:, :CORE]
        out.means[row] = filtered[:, -1] + (pull @ filtered[:, :-1])[:, 0]
        out.variances[row] = core.diagonal(0, 1, 2) - (core @ curvature * core).sum(axis=2)
    np.maximum(out.variances, 0.0, out=out.variances)
    return out
