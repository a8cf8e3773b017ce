"""The compiled loop of the particle filter. `filter.py` prepares its inputs and explains it.

A particle is its n states, its k log volatilities and its log look-ahead. Its `values` in a period
are (1, states, innovations without volatility, ε), so that all but ε are known first. A `cost` is
−2 log weight.
"""

from typing import NamedTuple

import numpy as np

from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.elementary import log
from slowtrend.numerics.lanes import convert, store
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


class Tables(NamedTuple):
    """`StateSpace.unmixed` and `.transition` as matrices.

    Attributes:
        known, rest: on the products of `values`; the measurement's terms without ε, and with it.
        impact, bend: on `values`; the measurement's k × k Jacobian in ε at ε = 0, and its change.
        transition: on the products, followed by ε ∘ h.
    """

    known: Sparse
    rest: Sparse
    impact: Sparse
    bend: Sparse
    transition: Sparse
    persistence: np.ndarray
    step: np.ndarray


class Record(NamedTuple):
    """What a run leaves. `shocks` and `parents` have no rows unless a history is wanted.

    Attributes:
        increments, ess: (T,) the log mean weight, less constants, and the effective sample size.
        shocks: (T, tiles, (f + 2k) WIDTH) the innovations without volatility, ε and h.
        parents: (T, particles) the particles drawn at the end of each period.
    """

    increments: np.ndarray
    ess: np.ndarray
    shocks: np.ndarray
    parents: np.ndarray


@compiled
def run(
    tables: Tables,
    guide: Guide,
    guided: bool,
    targets: np.ndarray,
    swarm: np.ndarray,
    count: int,
    stream: np.ndarray,
    record: Record,
) -> None:
    """Filter `targets` (T, k) from `swarm` (tiles, (n + k + 1) WIDTH), until all weights die."""
    k, f, n = targets.shape[1], guide.gain.shape[1], guide.centre.shape[1]
    known, size = 1 + n + f, 1 + n + f + k
    pairs = size * (size + 1) // 2
    values, products = new_tile(size + k), new_tile(pairs + k)  # h follows ε in `values`
    parent, noise, cost = new_tile(n + k + 1), new_tile(f + k), new_tile(1)
    gap, vector, matrices = new_tile(k), new_tile(n + 2 * k), new_tile(2 * k * k)
    put(values, 0, row(values, 0) + 1.0)
    following = np.empty_like(swarm)
    costs, ones, weights, ancestors = new_scratch(len(swarm) * WIDTH, np.float64)
    for i in range(ones.size):
        ancestors[i], ones[i] = i, 1.0

    for t in range(len(targets)):
        for tile in range(len(swarm)):
            _inherit(swarm, ancestors[tile * WIDTH :], parent)
            fill_normals(stream, noise)
            _draw_steady_shocks(guide, t, parent, noise[k * WIDTH :], values, cost)
            fill_products(values, 0, known, products)
            multiply(tables.known, products, gap)
            for i in range(k):
                put(gap, i, targets[t, i] - row(gap, i))
                put(values, size + i, tables.persistence[i] * row(parent, n + i))
            if guided:
                _draw_guided(tables, gap, noise, values, vector, matrices, cost)
            else:
                for i in range(k):
                    put(values, known + i, row(noise, i))
                    _add_jacobian(cost, noise, i, tables.step[i])

            # Theorem 5: once D is divided out, the system for the volatilities is diagonal.
            fill_products(values, known, size, products)
            multiply(tables.rest, products, vector)
            for i in range(k):
                put(products, pairs + i, row(gap, i) - row(vector, i))
                h = row(products, pairs + i) / row(values, known + i)
                u = (h - row(values, size + i)) * (1.0 / tables.step[i])
                put(cost, 0, row(cost, 0) + u * u)
                put(values, size + i, h)
                put(following[tile], n + i, h)
            multiply(tables.transition, products, following[tile])
            _look_ahead(guide, t, following[tile], vector)
            change = row(following[tile], n + k) - row(parent, n + k)
            store(costs, tile * WIDTH, convert(row(cost, 0) - 2.0 * change, np.float64))
            if len(record.shocks):
                for i in range(f + 2 * k):
                    put(record.shocks[t, tile], i, row(values, 1 + n + i))

        least = _subtract_least(costs, count)
        log_mean, total = gaussian_weights(costs, ones, count, weights)
        record.increments[t] = log_mean - 0.5 * least if total > 0 else -np.inf
        if not total > 0:
            return
        squares = 0.0
        for i in range(count):
            squares += np.float64(weights[i]) ** 2
        record.ess[t] = total**2 / squares
        stratified(weights, total, count, stream, ancestors)
        if len(record.parents):
            for i in range(count):
                record.parents[t, i] = ancestors[i]
        swarm, following = following, swarm


@compiled
def _subtract_least(costs: np.ndarray, count: int) -> float:
    """Costs can be negative, which `gaussian_weights` takes for a rounding failure."""
    least = np.inf
    for i in range(count):
        if costs[i] < least:
            least = costs[i]
    for i in range(count):
        costs[i] -= least
    return least


@compiled
def _inherit(swarm: np.ndarray, ancestors: np.ndarray, out: np.ndarray) -> None:
    width = np.uint64(WIDTH)
    for lane in range(width):
        tile, source = divmod(np.uint64(ancestors[lane]), width)
        for start in range(np.uint64(0), np.uint64(out.size), width):
            out[start + lane] = swarm[tile, start + source]


@compiled
def _draw_steady_shocks(
    guide: Guide,
    t: int,
    parent: np.ndarray,
    noise: np.ndarray,
    values: np.ndarray,
    cost: np.ndarray,
) -> None:
    """Copy the states into `values`, draw the innovations without volatility, and start `cost`."""
    f, n = guide.gain.shape[1], guide.centre.shape[1]
    put(cost, 0, row(values, 0) * 0.0)
    for j in range(n):
        put(values, 1 + j, row(parent, j))
    for i in range(f):
        draw = row(values, 0) * guide.gain[t, i, n]
        for j in range(n):
            draw += guide.gain[t, i, j] * row(parent, j)
        for j in range(i + 1):
            draw += guide.spread[t, i, j] * row(noise, j)
        put(values, 1 + n + i, draw)
        put(cost, 0, row(cost, 0) + draw * draw - row(noise, i) * row(noise, i))


@compiled
def _draw_guided(
    tables: Tables,
    gap: np.ndarray,
    noise: np.ndarray,
    values: np.ndarray,
    vector: np.ndarray,
    matrices: np.ndarray,
    cost: np.ndarray,
) -> None:
    """Draw trial volatilities, and take the ε that fits the data with them in a linearised model.

    The point of linearisation does not depend on the draw, so the map from the trial volatilities
    to ε is one to one, and ε has a known density. Its factor 1 / Π|ε| cancels Theorem 5's.
    """
    k = tables.step.size
    first = values.size // WIDTH - 2 * k  # ε is here, followed by the expected h
    matrix, bend = matrices[: k * k * WIDTH], matrices[k * k * WIDTH :]
    multiply(tables.impact, values, matrix)
    for i in range(k * k):
        put(bend, i, row(matrix, i))
    for i in range(k):
        put(vector, i, row(gap, i))
    eliminate(bend, vector, k)  # roughly the whole shocks, ε(1 + h)

    for i in range(k):
        # A damped Newton step towards the likeliest 1 + h, given a shock of that size.
        shock, variance = row(vector, i), tables.step[i] ** 2
        scale = 1.0 + row(values, first + k + i)
        square, expected = shock * shock, scale * scale + variance
        damping = expected * expected + 1.5 * variance * square
        scale += variance * scale * (square - expected) / damping
        put(values, first + i, shock * scale / (scale * scale + 0.5 * variance))
        trial = scale - 1.0 + tables.step[i] * row(noise, i)
        put(matrix, i * k + i, row(matrix, i * k + i) + trial)

    multiply(tables.bend, values, bend)
    for i in range(k):
        total = row(gap, i)
        for j in range(k):
            total += 0.5 * row(bend, i * k + j) * row(values, first + j)
            put(matrix, i * k + j, row(matrix, i * k + j) + row(bend, i * k + j))
        put(vector, i, total)
    eliminate(matrix, vector, k)
    for i in range(k):
        put(values, first + i, row(vector, i))
        put(cost, 0, row(cost, 0) + row(vector, i) * row(vector, i) - row(noise, i) * row(noise, i))
        _add_jacobian(cost, matrix, i * k + i, 1.0)


@compiled
def _add_jacobian(cost: np.ndarray, tile: np.ndarray, index: int, factor: float) -> None:
    """Divide the weight by |factor × a row|."""
    entry = factor * row(tile, index)
    put(cost, 0, row(cost, 0) + log(entry * entry))


@compiled
def _look_ahead(guide: Guide, t: int, particle: np.ndarray, distance: np.ndarray) -> None:
    """Write the log look-ahead into the particle's last row."""
    n = guide.centre.shape[1]
    total = row(particle, 0) * 0.0
    for i in range(n):
        put(distance, i, row(particle, i) - guide.centre[t, i])
        slope = guide.slope[t, i] - 0.5 * guide.precision[t, i, i] * row(distance, i)
        for j in range(i):
            slope -= guide.precision[t, i, j] * row(distance, j)
        total += slope * row(distance, i)
    put(particle, particle.size // WIDTH - 1, total)
