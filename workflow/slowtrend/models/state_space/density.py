"""The posterior of θ, the volatility paths and the tails, with the linear states integrated out.

A position is θ on the real line, the coordinates of each path, then each run of log tails. The
data pin down a volatility's average far better than its first value, so the position holds each
log sd's average, and the paths count only as deviations from their own means. Those means are then
spare coordinates, and get a normal density that suits `unfold`'s whitening.
"""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.models.state_space.adjoint import run_backward
from slowtrend.models.state_space.description import DEGREES
from slowtrend.models.state_space.draws import Draws
from slowtrend.models.state_space.kalman import run_filter
from slowtrend.models.state_space.observations import Observations
from slowtrend.models.state_space.priors import Priors
from slowtrend.models.state_space.system import parameter_slopes, system_at
from slowtrend.models.volatility_paths import pull_back, unfold
from slowtrend.numerics.compiled import compiled, inlined

_FIRST_SD = 0.7  # roughly a first log variance's posterior sd
_VARIANCE, _LOG_VARIANCE = range(2)  # rows of a path from `unfold`


class Problem(NamedTuple):
    """`whitening` is `unfold`'s κ for each path, which changes only how fast chains mix."""

    data: Observations
    priors: Priors
    whitening: np.ndarray


class _Point(NamedTuple):
    log_prior: float  # of the paths alone
    real: np.ndarray  # (d,) θ on the real line
    paths: np.ndarray  # (paths, 2, length) from `unfold`
    means: np.ndarray  # of each log path


@inlined
def _path_length(data: Observations) -> int:
    """How many values each volatility takes."""
    return -(-(data.bounds.size - 1) // data.form.stride)


def dimension(problem: Problem) -> int:
    """The length of a position."""
    data = problem.data
    paths = data.form.steps.size * _path_length.py_func(data)
    return problem.priors.means.size + paths + data.form.fat_tailed.size * (data.bounds.size - 1)


@compiled
def _unfold_all(position: np.ndarray, problem: Problem) -> _Point:
    form, size, length = problem.data.form, problem.priors.means.size, _path_length(problem.data)
    real, means = position[:size].copy(), np.zeros(form.steps.size)
    paths, log_prior = np.empty((form.steps.size, 2, length)), 0.0
    for k in range(form.steps.size):
        coordinates = position[size + k * length : size + (k + 1) * length]
        step, whitening = math.exp(real[form.steps[k]]), problem.whitening[k]
        density, path = unfold(coordinates, step, whitening, 0.0, _FIRST_SD)
        for t in range(length):
            paths[k, _VARIANCE, t] = path[_VARIANCE, t]
            paths[k, _LOG_VARIANCE, t] = path[_LOG_VARIANCE, t]
        means[k] = path[_LOG_VARIANCE].sum() / length
        # The mean's density takes the place of the one that `unfold` gives the first value.
        log_prior += density + 0.5 * (coordinates[0] ** 2 - length * (whitening * means[k]) ** 2)
    for i in range(size):
        k = form.sd_of[i]
        if k >= 0:
            real[i] += 0.5 * (paths[k, _LOG_VARIANCE, 0] - means[k])
    return _Point(log_prior, real, paths, means)


def to_draws(positions: np.ndarray, problem: Problem) -> Draws:
    """What (n, `dimension`) positions stand for."""
    form, periods = problem.data.form, problem.data.bounds.size - 1
    points = [_unfold_all(np.ascontiguousarray(position), problem) for position in positions]
    theta = problem.priors.constrain(np.array([point.real for point in points]))
    paths = np.array([point.paths[form.path_of, _LOG_VARIANCE].T for point in points])
    log_variances = np.repeat(paths - paths[:, :1], form.stride, axis=1)[:, :periods].copy()
    tails = positions[:, positions.shape[1] - form.fat_tailed.size * periods :]
    log_tails = np.zeros(log_variances.shape)
    log_tails[..., form.fat_tailed] = tails.reshape(len(positions), -1, periods).transpose(0, 2, 1)
    return Draws(theta, log_variances, log_tails)


@inlined
def _constrain(real: np.ndarray, priors: Priors) -> tuple[np.ndarray, np.ndarray]:
    """θ, and the derivative of each entry with respect to its value on the real line."""
    theta, stretch = np.empty(real.size), np.empty(real.size)
    for i in range(real.size):
        if priors.upper[i] < np.inf:
            share, span = 1.0 / (1.0 + math.exp(-real[i])), priors.upper[i] - priors.lower[i]
            theta[i], stretch[i] = priors.lower[i] + span * share, span * share * (1.0 - share)
        else:
            theta[i] = stretch[i] = math.exp(real[i])
    return theta, stretch


@compiled
def log_posterior(position: np.ndarray, problem: Problem, gradient: np.ndarray) -> float:
    """The log density up to a constant, filling in its gradient."""
    data, priors, form = problem.data, problem.priors, problem.data.form
    size, periods, length = priors.means.size, data.bounds.size - 1, _path_length(data)
    result, real, paths, means = _unfold_all(position, problem)
    theta, stretch = _constrain(real, priors)

    multipliers, stride = np.empty((periods, form.path_of.size)), form.stride
    for volatility, k in enumerate(form.path_of):
        relative = 1.0 / paths[k, _VARIANCE, 0]
        for step in range(length):
            for t in range(step * stride, min((step + 1) * stride, periods)):
                multipliers[t, volatility] = paths[k, _VARIANCE, step] * relative
    tails = size + form.steps.size * length
    for run in range(form.fat_tailed.size):
        for t in range(
            periods
        ):  # one over a tail is gamma, with shape and rate of half the degrees
            place = tails + run * periods + t
            inverse = math.exp(-position[place])
            multipliers[t, form.fat_tailed[run]] /= inverse
            result -= 0.5 * DEGREES * (position[place] + inverse)
            gradient[place] = 0.5 * DEGREES * (inverse - 1.0)

    system = system_at(theta, data)
    likelihood, tape = run_filter(system, data, multipliers)
    slopes, log_slopes = run_backward(system, data, multipliers, tape, np.empty((0, 0, 0)))
    d_theta = parameter_slopes(theta, data, slopes)

    for i in range(size):
        score = (real[i] - priors.means[i]) / priors.sds[i]
        result -= 0.5 * score * score
        gradient[i] = d_theta[i] * stretch[i] - score / priors.sds[i]
    for run in range(form.fat_tailed.size):
        for t in range(periods):
            gradient[tails + run * periods + t] += log_slopes[t, form.fat_tailed[run]]
    d_logs = np.zeros((form.steps.size, length))  # with respect to each value of each log path
    for volatility, k in enumerate(form.path_of):
        for step in range(length):
            for t in range(step * stride, min((step + 1) * stride, periods)):
                d_logs[k, step] += log_slopes[t, volatility]
    for k in range(form.steps.size):
        d_first = 0.0  # with respect to the path's first log variance
        for i in range(size):
            if form.sd_of[i] == k:
                d_first += 0.5 * gradient[i]
        d_each = -d_first / length - problem.whitening[k] ** 2 * means[k]  # through the path's mean
        coordinates = position[size + k * length : size + (k + 1) * length]
        d_path = gradient[size + k * length : size + (k + 1) * length]
        for step in range(length):
            d_first -= d_logs[k, step]
            d_path[step] = (d_logs[k, step] + d_each) / paths[k, _VARIANCE, step]
        d_path[0] += d_first / paths[k, _VARIANCE, 0]
        step_sd = theta[form.steps[k]]
        d_step = pull_back(coordinates, step_sd, problem.whitening[k], _FIRST_SD, paths[k], d_path)
        gradient[form.steps[k]] += step_sd * d_step
        d_path[0] += coordinates[0]
    return result + likelihood
