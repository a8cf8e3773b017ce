"""One step of the particle filter. A particle is a path of volatilities with its own Kalman filter.

A break in the data is explained by a volatility that had been rising, unseen, for some time. Such
a path is so unlikely beforehand that an ordinary filter keeps no particle on it, and then cannot
follow the break. So half of the particles are resampled by weight, and the other half are spread
evenly over the levels of each volatility, however unlikely a level is. Their weights carry the
difference, so the swarm still stands for the filtering distribution.
"""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.models.state_space.description import DEGREES
from slowtrend.models.state_space.kalman import new_tape, observe, propagate, start
from slowtrend.models.state_space.observations import Observations
from slowtrend.models.state_space.system import System
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.streams import normals, uniform

# A volatility's levels are each two of its steps wide, and most lie above the swarm's mean.
_LEVEL_WIDTH, _LEVELS_BELOW, _LEVELS = 2.0, 3, 15
_NEGLIGIBLE = 1e-18  # the probability of a level that is not worth a particle

# Now and then a volatility's step is proposed from a wider normal, and a tail from far out.
_WIDE_SHARE, _WIDE_SD = 0.12, 2.5
_FAR_SHARE, _FARTHEST_LOG_TAIL = 0.15, 9.0
_SHAPE = DEGREES / 2  # one over a tail is gamma, with this shape and rate
_GAMMA_CONSTANT = _SHAPE**_SHAPE / math.gamma(_SHAPE)


class Swarm(NamedTuple):
    """N particles at the end of a period.

    Attributes:
        beliefs: flat, as `kalman` lays them out.
        log_variances: (N, G), as in `Draws`.
        weights: (N,), which sum to one.
        log_likelihood: an estimate, of all the data so far. It is not finite if the swarm is lost.
    """

    beliefs: np.ndarray
    log_variances: np.ndarray
    weights: np.ndarray
    log_likelihood: float

    @property
    def effective_size(self) -> float:
        """The number of equally weighted particles that would be as precise."""
        return float(1.0 / (self.weights @ self.weights))


def first_swarm(system: System, data: Observations) -> Swarm:
    """The one particle that there is before the first period."""
    beliefs = new_tape(data, 1).beliefs
    start(system, data, beliefs)
    return Swarm(beliefs, np.zeros((1, data.form.path_of.size)), np.ones(1), 0.0)


@compiled
def pick(shares: np.ndarray, count: int, stream: np.ndarray) -> np.ndarray:
    """Draw `count` particles in proportion to `shares`, which sum to one, by systematic sampling."""
    chosen, offset = np.empty(count, np.int64), uniform(stream)
    last = shares.size - 1
    while last > 0 and not shares[last] > 0.0:  # rounding must not hand it a draw
        last -= 1
    particle, covered = 0, shares[0]
    for i in range(count):
        while covered * count < i + offset and particle < last:
            particle += 1
            covered += shares[particle]
        chosen[i] = particle
    return chosen


@compiled
def _resampling_shares(swarm: Swarm, steps: np.ndarray) -> np.ndarray:
    """Half by weight, and half evenly over the volatilities' levels and by weight within each."""
    weights, count = swarm.weights, swarm.weights.size
    shares, level_of = 0.5 * weights, np.empty(count, np.int64)
    for k in range(steps.size):
        mean = 0.0
        for i in range(count):
            mean += weights[i] * swarm.log_variances[i, k]
        masses = np.zeros(_LEVELS)
        for i in range(count):
            above = (swarm.log_variances[i, k] - mean) / (_LEVEL_WIDTH * steps[k])
            level_of[i] = int(min(max(above + _LEVELS_BELOW + 0.5, 0.0), _LEVELS - 1.0))
            masses[level_of[i]] += weights[i]
        occupied = 0
        for level in range(_LEVELS):
            if masses[level] > _NEGLIGIBLE:
                occupied += 1
        for i in range(count):
            mass = masses[level_of[i]]
            if mass > _NEGLIGIBLE:
                shares[i] += 0.5 * weights[i] / (mass * occupied * steps.size)
    return shares


@inlined
def _propose_step(normal: float, stream: np.ndarray) -> tuple[float, float]:
    """A volatility's standardised step, and its prior density over the proposal's."""
    step = _WIDE_SD * normal if uniform(stream) < _WIDE_SHARE else normal
    wide_over_prior = math.exp(0.5 * step * step * (1.0 - _WIDE_SD**-2)) / _WIDE_SD
    return step, 1.0 / (1.0 - _WIDE_SHARE + _WIDE_SHARE * wide_over_prior)


@inlined
def _propose_inverse_tail(stream: np.ndarray) -> tuple[float, float]:
    """One over a tail, exponential or uniform in logs, and its prior density over the proposal's."""
    choice = uniform(stream)
    if choice < _FAR_SHARE:
        inverse = math.exp(-_FARTHEST_LOG_TAIL * choice / _FAR_SHARE)
    else:
        inverse = -math.log((choice - _FAR_SHARE) / (1.0 - _FAR_SHARE))
    exponential = math.exp(-inverse)
    proposal = (1.0 - _FAR_SHARE) * exponential
    if math.exp(-_FARTHEST_LOG_TAIL) < inverse < 1.0:
        proposal += _FAR_SHARE / (_FARTHEST_LOG_TAIL * inverse)
    prior = _GAMMA_CONSTANT * inverse ** (_SHAPE - 1.0) * exponential**_SHAPE
    return inverse, prior / proposal


@compiled
def advance(
    system: System,
    steps: np.ndarray,
    data: Observations,
    swarm: Swarm,
    period: int,
    count: int,
    stream: np.ndarray,
) -> Swarm:
    """A swarm of `count` particles after `period`, from the one before it. `steps` are the paths'."""
    form, size = data.form, (data.states + 1) * system.decay.size
    shares = _resampling_shares(swarm, steps[form.path_of])
    parents = pick(shares, count, stream)
    volatilities_move = period > 0 and period % form.stride == 0
    draws = normals(stream, count * steps.size if volatilities_move else 0)
    tape, multipliers = new_tape(data, count), np.empty((1, form.path_of.size))
    log_variances, log_weights = np.empty((count, form.path_of.size)), np.empty(count)
    changes = np.zeros(steps.size)
    first, last = data.bounds[period], data.bounds[period + 1]
    for i in range(count):
        parent = parents[i]
        weight = swarm.weights[parent] / shares[parent]
        if volatilities_move:
            for path in range(steps.size):
                step, ratio = _propose_step(np.float64(draws[i * steps.size + path]), stream)
                changes[path] = steps[path] * step
                weight *= ratio
        for k, path in enumerate(form.path_of):
            log_variances[i, k] = swarm.log_variances[parent, k] + changes[path]
            multipliers[0, k] = math.exp(log_variances[i, k])
        for k in form.fat_tailed:
            inverse, ratio = _propose_inverse_tail(stream)
            multipliers[0, k] /= inverse
            weight *= ratio
        propagate(
            system, data, multipliers, 0, swarm.beliefs, parent * size, tape.beliefs, i * size
        )
        log_weights[i] = math.log(weight) + observe(system, data, first, last, tape, i * size)

    best, total = log_weights.max(), 0.0
    weights = np.empty(count)
    for i in range(count):
        weights[i] = math.exp(log_weights[i] - best)
        total += weights[i]
    for i in range(count):
        weights[i] /= total
    log_likelihood = swarm.log_likelihood + best + math.log(total / count)
    return Swarm(tape.beliefs, log_variances, weights, log_likelihood)
