"""The states given only the data to each date, volatilities and outliers included, at given θ.

The filter's effective sample size is checked at every date. When it collapses, the last few years
are filtered again with several times the particles, which are kept for a year more.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from slowtrend.errors import InputError
from slowtrend.models.state_space.draws import Draws, Origin
from slowtrend.models.state_space.kalman import run_filter
from slowtrend.models.state_space.observations import Observations
from slowtrend.models.state_space.states import Paths
from slowtrend.models.state_space.swarm import Swarm, advance, first_swarm, pick
from slowtrend.models.state_space.system import system_at
from slowtrend.numerics.streams import new_stream

PARTICLES = 384
PICKS = 10  # particles that stand for each θ in the results
FEWEST_EFFECTIVE = 5.0  # an effective sample size under this is a collapse
_QUARTERS_BETWEEN_SAVES = 5
_ATTEMPTS = ((4, 2), (16, 4))  # how many times the particles, from how many saves ago
_QUARTERS_ON_ALERT = 4
_LOST = "the model cannot filter values so far apart; check their units"


class Filtered(NamedTuple):
    """The filter's results for n values of θ, each of which has `PICKS` of the m rows.

    Attributes:
        paths: (m, T, k) of the measures that were asked for.
        log_variances: (m, T, G), as in `Draws`. A row is not one path through time.
        origins: at each of the dates that were asked for.
        effective_sizes: (n, T) after any second attempts.
        particles: (n, T) how many were used.
    """

    theta: np.ndarray
    paths: Paths
    log_variances: np.ndarray
    origins: list[Origin]
    effective_sizes: np.ndarray
    particles: np.ndarray

    @property
    def collapsed(self) -> np.ndarray:
        """The periods in which most values of θ were left with too few effective particles."""
        return np.flatnonzero(np.median(self.effective_sizes, axis=0) < FEWEST_EFFECTIVE)


def swarms(
    data: Observations, theta: np.ndarray, particles: int, stream: np.ndarray
) -> Iterator[Swarm]:
    """Yield the swarm after each period, at one θ. None depends on later data."""
    system, steps, quarter = system_at(theta, data), theta[data.form.steps], data.form.stride

    def run(swarm: Swarm, periods: range, count: int) -> Swarm:
        for period in periods:
            swarm = advance(system, steps, data, swarm, period, count, stream)
            if not np.isfinite(swarm.log_likelihood):
                raise InputError(_LOST)
        return swarm

    swarm = first_swarm(system, data)
    saved: deque[tuple[int, Swarm]] = deque(maxlen=_ATTEMPTS[-1][1])
    count, alert_until = particles, 0
    for period in range(data.bounds.size - 1):
        if period % (_QUARTERS_BETWEEN_SAVES * quarter) == 0:
            saved.append((period, swarm))
        if period >= alert_until:
            count = particles
        swarm = run(swarm, range(period, period + 1), count)
        for growth, saves_ago in _ATTEMPTS:
            if swarm.effective_size < FEWEST_EFFECTIVE and count < growth * particles:
                count, alert_until = growth * particles, period + _QUARTERS_ON_ALERT * quarter
                earlier, old_swarm = saved[max(len(saved) - saves_ago, 0)]
                swarm = run(old_swarm, range(earlier, period + 1), count)
        yield swarm


def picked(
    swarm: Swarm, measure: np.ndarray, count: int, stream: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Draw particles by weight, and give their (count, S + 1, S) beliefs and their log variances.

    They are drawn in order of the (S,) `measure`'s mean, so that a few span its distribution.
    """
    states = measure.size
    beliefs = swarm.beliefs.reshape(swarm.weights.size, states + 1, -1)[..., :states]
    order = np.argsort(beliefs[:, -1] @ measure, kind="stable")
    rows = order[pick(swarm.weights[order], count, stream)]
    return beliefs[rows], swarm.log_variances[rows]


def add_last_period(data: Observations, draws: Draws, measure: np.ndarray, seed: int) -> Origin:
    """Draws of the last period's states, from `draws` that have not seen that period.

    Each draw is given many values of the new volatilities and tails, and all are weighted by how
    well they explain the new observations. So an outlier is discounted, as it would be by a fit.
    The (S,) `measure` is the one that is wanted most precisely.
    """
    last, stream = data.bounds.size - 2, new_stream(seed, "one more period")
    earlier = data._replace(bounds=data.bounds[:-1])
    size = (data.states + 1) * data.form.initial_means.size  # of one belief
    ends = []
    for row, multipliers in enumerate(draws.multipliers()):
        theta = draws.theta[row]
        system = system_at(theta, data)
        _, tape = run_filter(system, earlier, multipliers[:last])
        before = Swarm(tape.beliefs[-size:], draws.log_variances[row, [last - 1]], np.ones(1), 0.0)
        after = advance(system, theta[data.form.steps], data, before, last, PARTICLES, stream)
        ends.append((after.log_likelihood, *picked(after, measure, PICKS, stream)))
    log_likelihoods, beliefs, log_variances = map(np.array, zip(*ends, strict=True))
    if not np.isfinite(log_likelihoods).all():
        raise InputError(_LOST)
    chosen = pick(np.repeat(softmax(log_likelihoods) / PICKS, PICKS), len(ends) * PICKS, stream)
    rows, picks = np.divmod(chosen, PICKS)
    belief = beliefs[rows, picks]
    return Origin(draws.theta[rows], belief[:, -1], belief[:, :-1], log_variances[rows, picks])


def filter_states(
    data: Observations,
    theta: np.ndarray,
    measures: np.ndarray,
    dates: Sequence[int] = (),
    *,
    particles: int = PARTICLES,
    seed: int = 1,
    threads: int = 1,
) -> Filtered:
    """Filter at each row of `theta` (n, d). No result changes with later data, or with `threads`.

    Args:
        measures: (k, S) the weighted sums of the states to follow.
        dates: the periods from which forecasts are to be made.
    """
    periods, rows = data.bounds.size - 1, len(theta) * PICKS
    paths = Paths(*np.empty((2, rows, periods, len(measures))))
    log_variances = np.empty((rows, periods, data.form.path_of.size))
    at_dates = np.empty((len(dates), rows, data.states + 1, data.states))
    sizes, counts = np.empty((len(theta), periods)), np.empty((len(theta), periods), int)

    def run(number: int) -> None:
        stream = new_stream(seed, "filter", number)
        own = slice(number * PICKS, (number + 1) * PICKS)
        beliefs = np.empty((PICKS, periods, data.states + 1, data.states))
        for period, swarm in enumerate(swarms(data, theta[number], particles, stream)):
            chosen = picked(swarm, measures[0], PICKS, stream)
            beliefs[:, period], log_variances[own, period] = chosen
            sizes[number, period], counts[number, period] = swarm.effective_size, swarm.weights.size
        paths.means[own] = beliefs[:, :, -1] @ measures.T
        paths.variances[own] = np.maximum((measures @ beliefs[:, :, :-1] * measures).sum(axis=3), 0)
        at_dates[:, own] = beliefs[:, list(dates)].swapaxes(0, 1)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(run, range(len(theta))))
    repeated = np.repeat(theta, PICKS, axis=0)
    origins = [
        Origin(repeated, belief[:, -1], belief[:, :-1], log_variances[:, date])
        for date, belief in zip(dates, at_dates, strict=True)
    ]
    return Filtered(repeated, paths, log_variances, origins, sizes, counts)
