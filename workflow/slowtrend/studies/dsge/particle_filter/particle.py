"""The compiled loop of the particle filter. `filter.py` prepares its inputs and explains it.

A particle's rows are its states, the log volatilities h of the volatile shocks, and its log
look-ahead. In each period it goes through the same stages, a tile of particles at a time:

1. Draw the innovations of the steady shocks, which are those without stochastic volatility.
2. Draw the innovations ε of the volatile shocks.
3. Find the h with which those fit the data exactly.
4. Move the states on, and look ahead from there.

The model's equations are quadratic in the period's `arguments`: a one, the states, the steady
innovations and ε, in the order in which they become known. Each stage adds to the particle's
`cost`, which is −2 times its log weight.
"""

from typing import NamedTuple

import numpy as np

from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.elementary import log
from slowtrend.numerics.lanes import Lanes, convert, store
from slowtrend.numerics.particles import new_scratch
from slowtrend.numerics.resampling import gaussian_weights, stratified
from slowtrend.numerics.streams import fill_normals
from slowtrend.studies.dsge.particle_filter.guide import Guide
from slowtrend.studies.dsge.particle_filter.tiles import (
    WIDTH,
    Sparse,
    eliminate,
    fill_products,
    multiply,
    new_tile,
    put,
    row,
)


class Equations(NamedTuple):
    """`StateSpace.unmixed` and `StateSpace.transition`, as matrices.

    Attributes:
        measurement_before: the measurement's terms without ε, on the products of the arguments.
        measurement_after: its terms with ε, on the same products.
        jacobian_at_zero: its square Jacobian in ε at ε = 0, by rows, on the arguments.
        jacobian_change: what ε adds to that Jacobian, on the arguments.
        transition: on the products, followed by each ε times its h.
        persistence, step: h = persistence h₋ + step u, where u is standard normal.
    """

    measurement_before: Sparse
    measurement_after: Sparse
    jacobian_at_zero: Sparse
    jacobian_change: Sparse
    transition: Sparse
    persistence: np.ndarray
    step: np.ndarray


class Record(NamedTuple):
    """What a run leaves. `shocks` and `parents` have no rows unless a history is wanted.

    Attributes:
        increments, ess: (T,) the log mean weight, less constants, and the effective sample size.
        shocks: (T, tiles, rows × WIDTH) the steady innovations, then ε, then h.
        parents: (T, particles) the particles drawn at the end of each period.
    """

    increments: np.ndarray
    ess: np.ndarray
    shocks: np.ndarray
    parents: np.ndarray


@compiled
def run_periods(
    equations: Equations,
    guide: Guide,
    guided: bool,
    targets: np.ndarray,
    swarm: np.ndarray,
    count: int,
    stream: np.ndarray,
    record: Record,
) -> None:
    """Filter the data into `record`, and stop early if every weight vanishes.

    Args:
        guided: whether ε is drawn with the data in view, or from its own law as in the paper.
        targets: (T, volatile shocks) the data, as `StateSpace.targets` gives them.
        swarm: (tiles, rows × WIDTH) the first particles, of which `count` are in use.
    """
    states, steady, volatile = guide.centre.shape[1], guide.gain.shape[1], targets.shape[1]
    first_epsilon = 1 + states + steady
    size = first_epsilon + volatile  # of the arguments
    pairs = size * (size + 1) // 2
    look_ahead_row = states + volatile

    parent = new_tile(look_ahead_row + 1)
    noise = new_tile(volatile + steady)
    steady_noise = noise[volatile * WIDTH :]
    arguments, products = new_tile(size), new_tile(pairs + volatile)
    put(arguments, 0, row(arguments, 0) + 1.0)
    expected_h = new_tile(volatile)
    unexplained = new_tile(volatile)  # the data, less the measurement's terms without ε
    terms_with_epsilon = new_tile(volatile)
    distance = new_tile(states)
    cost = new_tile(1)
    proposal_room = _new_proposal_room(volatile)

    following = np.empty_like(swarm)
    costs, ones, weights, ancestors = new_scratch(len(swarm) * WIDTH, np.float64)
    for particle in range(ones.size):
        ancestors[particle], ones[particle] = particle, 1.0

    for t in range(len(targets)):
        for tile in range(len(swarm)):
            child = following[tile]
            _inherit(swarm, ancestors[tile * WIDTH :], parent)
            fill_normals(stream, noise)
            _draw_steady_shocks(guide, t, parent, steady_noise, arguments, cost)

            fill_products(arguments, 0, first_epsilon, products)
            multiply(equations.measurement_before, products, unexplained)
            for i in range(volatile):
                put(unexplained, i, targets[t, i] - row(unexplained, i))
                put(expected_h, i, equations.persistence[i] * row(parent, states + i))
            if guided:
                _draw_guided(
                    equations, unexplained, expected_h, noise, arguments, cost, proposal_room
                )
            else:
                for i in range(volatile):
                    put(arguments, first_epsilon + i, row(noise, i))
                    _divide_weight(cost, equations.step[i] * row(noise, i))

            # Theorem 5: once D is divided out, each equation has only its own ε times its own h.
            fill_products(arguments, first_epsilon, size, products)
            multiply(equations.measurement_after, products, terms_with_epsilon)
            for i in range(volatile):
                epsilon_times_h = row(unexplained, i) - row(terms_with_epsilon, i)
                h = epsilon_times_h / row(arguments, first_epsilon + i)
                u = (h - row(expected_h, i)) * (1.0 / equations.step[i])
                put(cost, 0, row(cost, 0) + u * u)
                put(products, pairs + i, epsilon_times_h)
                put(child, states + i, h)

            multiply(equations.transition, products, child)
            _look_ahead(guide, t, child, distance)
            change = row(child, look_ahead_row) - row(parent, look_ahead_row)
            store(costs, tile * WIDTH, convert(row(cost, 0) - 2.0 * change, np.float64))
            if len(record.shocks):
                kept = record.shocks[t, tile]
                for i in range(steady + volatile):
                    put(kept, i, row(arguments, 1 + states + i))
                for i in range(volatile):
                    put(kept, steady + volatile + i, row(child, states + i))

        least = _subtract_least(costs, count)
        log_mean, total = gaussian_weights(costs, ones, count, weights)
        if not total > 0:
            record.increments[t] = -np.inf
            return
        record.increments[t] = log_mean - 0.5 * least
        record.ess[t] = _effective_size(weights, total, count)
        stratified(weights, total, count, stream, ancestors)
        if len(record.parents):
            for particle in range(count):
                record.parents[t, particle] = ancestors[particle]
        swarm, following = following, swarm


@compiled
def _inherit(swarm: np.ndarray, ancestors: np.ndarray, parent: np.ndarray) -> None:
    """Copy the rows of a tile's `ancestors` into the tile `parent`."""
    width = np.uint64(WIDTH)  # unsigned indices need no check for a negative one
    for lane in range(width):
        tile, source = divmod(np.uint64(ancestors[lane]), width)
        for start in range(np.uint64(0), np.uint64(parent.size), width):
            parent[start + lane] = swarm[tile, start + source]


@compiled
def _draw_steady_shocks(
    guide: Guide,
    t: int,
    parent: np.ndarray,
    noise: np.ndarray,
    arguments: np.ndarray,
    cost: np.ndarray,
) -> None:
    """Put the parent's states and the steady innovations among the arguments, and start `cost`."""
    states, steady = guide.centre.shape[1], guide.gain.shape[1]
    one = row(arguments, 0)
    put(cost, 0, one * 0.0)
    for j in range(states):
        put(arguments, 1 + j, row(parent, j))
    for i in range(steady):
        draw = one * guide.gain[t, i, states]
        for j in range(states):
            draw += guide.gain[t, i, j] * row(parent, j)
        for j in range(i + 1):
            draw += guide.spread[t, i, j] * row(noise, j)
        put(arguments, 1 + states + i, draw)
        put(cost, 0, row(cost, 0) + draw * draw - row(noise, i) * row(noise, i))


class _ProposalRoom(NamedTuple):
    """Tiles for `_draw_guided`: two linear systems, and the Jacobian's change."""

    rough_matrix: np.ndarray
    whole_shocks: np.ndarray
    matrix: np.ndarray
    epsilon: np.ndarray
    change: np.ndarray


@compiled
def _new_proposal_room(size: int) -> _ProposalRoom:
    square = size * size
    return _ProposalRoom(
        new_tile(square), new_tile(size), new_tile(square), new_tile(size), new_tile(square)
    )


@compiled
def _draw_guided(
    equations: Equations,
    unexplained: np.ndarray,
    expected_h: np.ndarray,
    noise: np.ndarray,
    arguments: np.ndarray,
    cost: np.ndarray,
    room: _ProposalRoom,
) -> None:
    """Draw trial volatilities, and take the ε that fits the data with them in a linearised model.

    The point of linearisation does not depend on the draw, so the map from the trial volatilities
    to ε is one to one, and ε has a known density. Its factor 1 / Π|ε| cancels Theorem 5's.
    """
    rough_matrix, whole_shocks, matrix, epsilon, change = room
    size = equations.step.size
    first_epsilon = arguments.size // WIDTH - size

    # Without the terms that are quadratic in ε, the data give the whole shocks, ε (1 + h).
    multiply(equations.jacobian_at_zero, arguments, matrix)
    for i in range(size * size):
        put(rough_matrix, i, row(matrix, i))
    for i in range(size):
        put(whole_shocks, i, row(unexplained, i))
    eliminate(rough_matrix, whole_shocks, size)

    # Split each into a likely ε, around which to linearise, and a likely 1 + h, around which to draw.
    for i in range(size):
        shock, variance = row(whole_shocks, i), equations.step[i] ** 2
        scale = _likely_scale(shock, 1.0 + row(expected_h, i), variance)
        put(arguments, first_epsilon + i, shock * scale / (scale * scale + 0.5 * variance))
        trial_h = scale - 1.0 + equations.step[i] * row(noise, i)
        put(matrix, i * size + i, row(matrix, i * size + i) + trial_h)

    # Solve the linearised equations for ε.
    multiply(equations.jacobian_change, arguments, change)
    for i in range(size):
        right_side = row(unexplained, i)
        for j in range(size):
            right_side += 0.5 * row(change, i * size + j) * row(arguments, first_epsilon + j)
            put(matrix, i * size + j, row(matrix, i * size + j) + row(change, i * size + j))
        put(epsilon, i, right_side)
    eliminate(matrix, epsilon, size)
    for i in range(size):
        drawn = row(epsilon, i)
        put(arguments, first_epsilon + i, drawn)
        put(cost, 0, row(cost, 0) + drawn * drawn - row(noise, i) * row(noise, i))
        _divide_weight(cost, row(matrix, i * size + i))  # the pivots make up the determinant


@inlined
def _likely_scale(shock: Lanes, expected: Lanes, variance: float) -> Lanes:
    """Take a damped Newton step from the `expected` 1 + h towards the likeliest, given a whole shock."""
    square = shock * shock
    expected_square = expected * expected + variance
    damping = expected_square * expected_square + 1.5 * variance * square
    return expected + variance * expected * (square - expected_square) / damping


@inlined
def _divide_weight(cost: np.ndarray, divisor: Lanes) -> None:
    """Divide the weight by the absolute value of `divisor`."""
    put(cost, 0, row(cost, 0) + log(divisor * divisor))


@compiled
def _look_ahead(guide: Guide, t: int, particle: np.ndarray, distance: np.ndarray) -> None:
    """Write the log look-ahead into the particle's last row. `distance` is room to work in."""
    total = row(particle, 0) * 0.0
    for i in range(guide.centre.shape[1]):
        put(distance, i, row(particle, i) - guide.centre[t, i])
        slope = guide.slope[t, i] - 0.5 * guide.precision[t, i, i] * row(distance, i)
        for j in range(i):
            slope -= guide.precision[t, i, j] * row(distance, j)
        total += slope * row(distance, i)
    put(particle, particle.size // WIDTH - 1, total)


@compiled
def _subtract_least(costs: np.ndarray, count: int) -> float:
    """Make the least cost zero, since `gaussian_weights` takes a negative one for a failure."""
    least = np.inf
    for particle in range(count):
        if costs[particle] < least:
            least = costs[particle]
    for particle in range(count):
        costs[particle] -= least
    return least


@compiled
def _effective_size(weights: np.ndarray, total: float, count: int) -> float:
    squares = 0.0
    for particle in range(count):
        squares += np.float64(weights[particle]) ** 2
    return total**2 / squares
