"""The rivals of Section 4.2: bootstrap, auxiliary and tempered particle filters for one series.

Each returns what `models.ucsv.particle.bootstrap` does, and takes the same steps.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from slowtrend.models.ucsv.particle import bootstrap
from slowtrend.models.ucsv.particle_step import Setting, advance, setting_of, weigh
from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.elementary import log
from slowtrend.numerics.lanes import SINGLES, convert, load, padded, store
from slowtrend.numerics.particles import new_swarm
from slowtrend.numerics.resampling import stratified
from slowtrend.numerics.streams import fill_bits, fill_normals

FILTERS = ("bootstrap", "auxiliary", "tempered")
_INEFFICIENCY = 2.0  # Herbst and Schorfheide's target for each tempering stage
_BISECTIONS = 8
_MUTATION = 1.0  # the random walk's scale, for shocks that are standard normal a priori


class Filtered(NamedTuple):
    """What a filter gives.

    Attributes:
        log_weights: those of the resampling step at which they were least even.
        residuals: the normal quantiles of the predictive probabilities, which are standard normal
            if the model is right. They are NaN unless asked of the bootstrap filter.
    """

    log_likelihood: float
    log_weights: np.ndarray
    residuals: np.ndarray


def particle_filter(
    model: Univariate,
    theta: np.ndarray,
    particles: int,
    stream: np.ndarray,
    kind: str = "bootstrap",
    *,
    residuals: bool = False,
) -> Filtered:
    """Run one of `FILTERS`, with stratified resampling in every quarter."""
    setting = setting_of(model, theta)
    probabilities = np.full(model.periods, np.nan)
    if kind == "bootstrap":
        wanted = probabilities if residuals else np.empty(0)
        log_likelihood, logs = bootstrap(setting, particles, stream, wanted, np.empty((0, 0, 0)))
    elif kind == "auxiliary":
        log_likelihood, logs = _auxiliary(setting, particles, stream)
    elif kind == "tempered":
        log_likelihood, logs = _tempered(setting, particles, stream)
    else:
        raise ValueError(f"{kind!r} is not one of {', '.join(FILTERS)}")
    scores = ndtri(np.clip(probabilities, 1e-15, 1 - 1e-15))
    return Filtered(log_likelihood, logs.astype(float), scores)


@compiled
def _auxiliary(setting: Setting, count: int, stream: np.ndarray) -> tuple[float, np.ndarray]:
    """Resample before moving, by how well each particle would fit if it met no shocks."""
    size = padded(count)
    old = new_swarm(count, setting.first, np.float64)
    new = new_swarm(count, setting.first, np.float64)
    ancestors = np.zeros(size + SINGLES, np.uint32)
    themselves = np.arange(size + SINGLES).astype(np.uint32)
    shocks, no_shocks = np.zeros((2, size), np.float32), np.zeros((2, size), np.float32)
    logs, look_ahead = np.zeros(size, np.float32), np.zeros(size, np.float32)
    carried = np.zeros(size, np.float32)  # the log weights that the last quarter left
    weights, errors = np.zeros(size, np.float32), np.zeros(size, np.float32)
    least_even = np.zeros(size, np.float32)
    log_likelihood, worst_inefficiency = 0.0, -1.0

    for t in range(setting.y.size):
        if t > 0:
            advance(setting, t, old, themselves, no_shocks, new, look_ahead, errors)
            for particle in range(size):
                carried[particle] += look_ahead[particle]
            log_mean, total, _ = weigh(carried, 1.0, count, weights)
            log_likelihood += log_mean
            stratified(weights, total, count, stream, ancestors)

        fill_normals(stream, shocks)
        advance(setting, t, old, ancestors, shocks, new, logs, errors)
        for particle in range(size):
            logs[particle] -= look_ahead[ancestors[particle]]
        log_mean, _, inefficiency = weigh(logs, 1.0, count, weights)
        log_likelihood += log_mean
        if inefficiency > worst_inefficiency and t > 0:
            worst_inefficiency, least_even = inefficiency, logs.copy()
        for particle in range(size):
            carried[particle] = logs[particle] - log_mean
        old, new = new, old
    return log_likelihood, least_even[:count]


@compiled
def _tempered(setting: Setting, count: int, stream: np.ndarray) -> tuple[float, np.ndarray]:
    """Bring each observation in by stages, with a Metropolis move of the shocks after each."""
    size = padded(count)
    old = new_swarm(count, setting.first, np.float64)
    new = new_swarm(count, setting.first, np.float64)
    ancestors, survivors = np.zeros(size + SINGLES, np.uint32), np.zeros(size + SINGLES, np.uint32)
    bits = np.zeros(size + SINGLES, np.uint32)
    shocks, trial = np.zeros((2, size), np.float32), np.zeros((2, size), np.float32)
    logs, trial_logs = np.zeros(size, np.float32), np.zeros(size, np.float32)
    weights, errors = np.zeros(size, np.float32), np.zeros(size, np.float32)
    margins, least_even = np.zeros(size, np.float32), np.zeros(size, np.float32)
    log_likelihood, worst_inefficiency = 0.0, -1.0

    for t in range(setting.y.size):
        fill_normals(stream, shocks)
        advance(setting, t, old, ancestors, shocks, new, logs, errors)
        left = 1.0  # the power of the observation's density that is still to be brought in
        while left > 0:
            power = _next_power(logs, left, count, weights)
            log_mean, total, inefficiency = weigh(logs, power, count, weights)
            log_likelihood += log_mean
            left -= power
            if inefficiency > worst_inefficiency and t > 0:
                worst_inefficiency = inefficiency
                for particle in range(count):
                    least_even[particle] = power * logs[particle]
            stratified(weights, total, count, stream, survivors)
            ancestors, shocks, logs = _resampled(survivors, ancestors, shocks, logs)

            fill_normals(stream, trial)
            for particle in range(size):
                trial[0, particle] = shocks[0, particle] + _MUTATION * trial[0, particle]
                trial[1, particle] = shocks[1, particle] + _MUTATION * trial[1, particle]
            advance(setting, t, old, ancestors, trial, new, trial_logs, errors)
            fill_bits(stream, bits)
            _accept(1.0 - left, bits, trial, trial_logs, shocks, logs, margins)

        advance(setting, t, old, ancestors, shocks, new, logs, errors)
        for particle in range(size):
            ancestors[particle] = particle
        old, new = new, old
    return log_likelihood, least_even[:count]


@compiled
def _resampled(
    survivors: np.ndarray, ancestors: np.ndarray, shocks: np.ndarray, logs: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the ancestors, shocks and log densities of the particles that `survivors` names."""
    new_ancestors, new_shocks, new_logs = (
        ancestors.copy(),
        np.empty_like(shocks),
        np.empty_like(logs),
    )
    for particle in range(logs.size):
        source = survivors[particle]
        new_ancestors[particle], new_logs[particle] = ancestors[source], logs[source]
        new_shocks[0, particle], new_shocks[1, particle] = shocks[0, source], shocks[1, source]
    return new_ancestors, new_shocks, new_logs


@compiled
def _next_power(logs: np.ndarray, left: float, count: int, weights: np.ndarray) -> float:
    """Return the largest power of the density, up to `left`, that keeps to the target inefficiency."""
    _, _, inefficiency = weigh(logs, left, count, weights)
    if inefficiency <= _INEFFICIENCY:
        return left
    low, high = 0.0, left
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        _, _, inefficiency = weigh(logs, middle, count, weights)
        if inefficiency <= _INEFFICIENCY:
            low = middle
        else:
            high = middle
    return high


@compiled
def _accept(
    power: float,
    bits: np.ndarray,
    trial: np.ndarray,
    trial_logs: np.ndarray,
    shocks: np.ndarray,
    logs: np.ndarray,
    margins: np.ndarray,
) -> None:
    """Make the Metropolis choice between each particle's `shocks` and its `trial`, in place.

    The target is the shocks' normal prior times the observation's density to this `power`.
    `bits` are random, and `margins` is room to work in.
    """
    size = logs.size
    for at in range(0, size, SINGLES):
        z0, z1 = load(shocks, at, SINGLES), load(shocks, size + at, SINGLES)
        x0, x1 = load(trial, at, SINGLES), load(trial, size + at, SINGLES)
        gain = power * (load(trial_logs, at, SINGLES) - load(logs, at, SINGLES))
        gain += 0.5 * (z0 * z0 + z1 * z1 - x0 * x0 - x1 * x1)
        threshold = (convert(load(bits, at, SINGLES) >> 1, np.float32) + 0.5) * 2.0**-31
        store(margins, at, gain - log(threshold))
    for i in range(size):
        taken = margins[i] > 0
        shocks[0, i] = trial[0, i] if taken else shocks[0, i]
        shocks[1, i] = trial[1, i] if taken else shocks[1, i]
        logs[i] = trial_logs[i] if taken else logs[i]
