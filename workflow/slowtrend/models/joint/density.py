"""The posterior of θ, the volatility paths and the tails, with the linear states integrated out.

A position is θ on the real line, the coordinates of the four paths, then the log tails. The data
pin down a volatility's average far better than its first value, so the position holds each log
sd's average, and the paths count only as deviations from their own means. Those means are then
spare coordinates, and get a normal density that suits `unfold`'s whitening.
"""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.models.joint.adjoint import run_backward
from slowtrend.models.joint.kalman import run_filter
from slowtrend.models.joint.layout import (
    DEGREES,
    ERROR_SDS,
    OF_NOISE,
    OF_SURVEY,
    SHOCK_SDS,
    STEPS,
    VOLATILITIES,
    Draws,
)
from slowtrend.models.joint.observations import Observations
from slowtrend.models.joint.priors import Priors
from slowtrend.models.joint.system import parameter_slopes, system_at
from slowtrend.models.volatility_paths import pull_back, unfold
from slowtrend.numerics.compiled import compiled

_FIRST_SD = 0.7  # roughly a first log variance's posterior sd


class Problem(NamedTuple):
    """`whitening` (4,) is `unfold`'s κ for each path, which changes only how fast chains mix."""

    data: Observations
    priors: Priors
    whitening: np.ndarray


class _Point(NamedTuple):
    log_prior: float  # of the paths alone
    real: np.ndarray  # (d,) θ on the real line
    paths: np.ndarray  # (4, 2, T) from `unfold`
    means: np.ndarray  # (4,) of the paths


def new_problem(data: Observations, priors: Priors) -> Problem:
    answers = (data.sources[data.kinds] >= 0).sum() / (data.bounds.size - 1)
    return Problem(data, priors, np.array([0.25, 0.4, 0.45, 0.55 * math.sqrt(answers)]))


def dimension(problem: Problem) -> int:
    return problem.priors.means.size + (VOLATILITIES + 1) * (problem.data.bounds.size - 1)


@compiled
def _unfold_all(position: np.ndarray, problem: Problem) -> _Point:
    size, quarters = problem.priors.means.size, problem.data.bounds.size - 1
    real, means = position[:size].copy(), np.zeros(VOLATILITIES)
    paths, log_prior = np.empty((VOLATILITIES, 2, quarters)), 0.0
    for k in range(VOLATILITIES):
        coordinates = position[size + k * quarters : size + (k + 1) * quarters]
        whitening = problem.whitening[k]
        density, path = unfold(coordinates, math.exp(real[STEPS + k]), whitening, 0.0, _FIRST_SD)
        for t in range(quarters):
            paths[k, 0, t], paths[k, 1, t] = path[0, t], path[1, t]
        means[k] = path[1].sum() / quarters
        # The mean's density takes the place of the one that `unfold` gives the first value.
        log_prior += density + 0.5 * (coordinates[0] ** 2 - quarters * (whitening * means[k]) ** 2)
    for i in range(SHOCK_SDS, ERROR_SDS + problem.data.columns):
        k = min(i - SHOCK_SDS, OF_SURVEY)
        real[i] += 0.5 * (paths[k, 1, 0] - means[k])
    return _Point(log_prior, real, paths, means)


def to_draws(positions: np.ndarray, problem: Problem) -> Draws:
    """What (n, `dimension`) positions stand for."""
    points = [_unfold_all(np.ascontiguousarray(position), problem) for position in positions]
    paths = np.array([point.paths[:, 1].T for point in points])
    theta = problem.priors.constrain(np.array([point.real for point in points]))
    return Draws(theta, paths - paths[:, :1], positions[:, -paths.shape[1] :].copy())


@compiled
def log_posterior(position: np.ndarray, problem: Problem, gradient: np.ndarray) -> float:
    """The log density up to a constant, filling in its gradient."""
    data, priors = problem.data, problem.priors
    size, quarters = priors.means.size, data.bounds.size - 1
    result, real, paths, means = _unfold_all(position, problem)

    theta, stretch = np.empty(size), np.empty(size)
    for i in range(size):
        if priors.upper[i] < np.inf:
            share, span = 1.0 / (1.0 + math.exp(-real[i])), priors.upper[i] - priors.lower[i]
            theta[i], stretch[i] = priors.lower[i] + span * share, span * share * (1.0 - share)
        else:
            theta[i] = stretch[i] = math.exp(real[i])

    multipliers, tails = np.empty((quarters, VOLATILITIES)), size + VOLATILITIES * quarters
    for k in range(VOLATILITIES):
        relative = 1.0 / paths[k, 0, 0]
        for t in range(quarters):
            multipliers[t, k] = paths[k, 0, t] * relative
    for t in range(quarters):  # one over a tail is gamma, with shape and rate of half the degrees
        inverse = math.exp(-position[tails + t])
        multipliers[t, OF_NOISE] /= inverse
        result -= 0.5 * DEGREES * (position[tails + t] + inverse)
        gradient[tails + t] = 0.5 * DEGREES * (inverse - 1.0)

    system = system_at(theta, data)
    likelihood, tape = run_filter(system, data, multipliers)
    slopes, log_slopes = run_backward(system, data, multipliers, tape, np.empty((0, 0, 0)))
    d_theta = parameter_slopes(theta, data, slopes)

    for i in range(size):
        score = (real[i] - priors.means[i]) / priors.sds[i]
        result -= 0.5 * score * score
        gradient[i] = d_theta[i] * stretch[i] - score / priors.sds[i]
    for t in range(quarters):
        gradient[tails + t] += log_slopes[t, OF_NOISE]
    for k in range(VOLATILITIES):
        last = ERROR_SDS + data.columns if k == OF_SURVEY else SHOCK_SDS + k + 1
        d_first = 0.5 * gradient[SHOCK_SDS + k : last].sum()
        d_each = -d_first / quarters - problem.whitening[k] ** 2 * means[k]
        coordinates = position[size + k * quarters : size + (k + 1) * quarters]
        d_path = gradient[size + k * quarters : size + (k + 1) * quarters]
        for t in range(quarters):
            d_first -= log_slopes[t, k]
            d_path[t] = (log_slopes[t, k] + d_each) / paths[k, 0, t]
        d_path[0] += d_first / paths[k, 0, 0]
        step = theta[STEPS + k]
        d_step = pull_back(coordinates, step, problem.whitening[k], _FIRST_SD, paths[k], d_path)
        gradient[STEPS + k] += step * d_step
        d_path[0] += coordinates[0]
    return result + likelihood
