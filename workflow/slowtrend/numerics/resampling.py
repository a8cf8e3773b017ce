"""Particle weights, and stratified resampling without a search or an unpredictable branch."""

import math

import numpy as np

from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.elementary import LARGEST_EXPONENT, LOG2_E, exp2
from slowtrend.numerics.lanes import (
    SINGLES,
    Lanes,
    convert,
    load,
    maximum,
    minimum,
    pack,
    permute,
    sqrt,
    store,
    unpack,
)
from slowtrend.numerics.streams import word


@compiled
def gaussian_weights(
    quadratic: np.ndarray, precision: np.ndarray, count: int, weights: np.ndarray
) -> tuple[float, float]:
    """Fill in weights in proportion to sqrt(precision) exp(−quadratic / 2), without logarithms.

    They are taken relative to the best fit, so an outlier cannot make them all underflow. A
    particle with a NaN gets zero or next to it (2⁻¹¹⁵), and the padding beyond `count` gets zero.

    Args:
        quadratic: (padded,) e'F⁻¹e of each particle's prediction error. Its padding is overwritten.
        precision: (padded,) 1 / det F. Its padding is overwritten.
        weights: (padded,) float32, filled here.

    Returns:
        The log of the mean density, less the 2π term (−inf if all vanish); and the weights' sum.
    """
    for spare in range(count, quadratic.size):
        quadratic[spare] = precision[spare] = np.nan
    lowest = minimum(load(quadratic, 0, SINGLES), np.inf)
    highest = maximum(load(precision, 0, SINGLES), 0.0)
    for start in range(SINGLES, quadratic.size, SINGLES):
        lowest = minimum(load(quadratic, start, SINGLES), lowest)
        highest = maximum(load(precision, start, SINGLES), highest)
    best, sharpest = np.float64(min(unpack(lowest))), np.float64(max(unpack(highest)))
    # A negative quadratic form means variances so far apart that rounding has taken over.
    if not (0.0 <= best < np.inf and 0.0 < sharpest < np.inf):
        return -np.inf, 0.0

    sums, unit = pack((0.0, 0.0, 0.0, 0.0)), 1.0 / sharpest
    for start in range(0, quadratic.size, SINGLES):
        excess = convert(best - load(quadratic, start, SINGLES), np.float32)
        store(weights, start, exp2(maximum(0.5 * LOG2_E * excess, -LARGEST_EXPONENT)))
    for start in range(0, quadratic.size, SINGLES):
        relative = convert(load(precision, start, SINGLES) * unit, np.float32)
        weight = maximum(sqrt(relative) * load(weights, start, SINGLES), 0.0)
        store(weights, start, weight)
        sums += convert(permute(weight, "0123") + permute(weight, "4567"), np.float64)
    parts = unpack(sums)
    total = (parts[0] + parts[1]) + (parts[2] + parts[3])
    return math.log(math.sqrt(sharpest) * total / count) - 0.5 * best, total


@inlined
def _scramble(x: Lanes) -> Lanes:
    """A one-to-one mix of 32 bits, whose high bits look independent for consecutive inputs."""
    x = (x ^ (x >> 16)) * 0x7FEB352D
    return (x ^ (x >> 15)) * 0x846CA68B


@inlined
def _count_points(
    weights: np.ndarray, total: float, count: int, stream: np.ndarray, below: np.ndarray
) -> int:
    """Fill `below` with the number of stratified points under each cumulative weight.

    Stratum k's point is a hash of a random key and k, which is uniform and spares a look-up.

    Returns:
        The last particle that may have offspring. Only the entries of `below` before it are valid.
    """
    bits = 31
    while count >> (31 - bits):
        bits -= 1
    scale, key = count * (1 << bits) / total, word(stream)
    last = count - 1
    while last > 0 and not weights[last] * scale >= 1.0:  # rounding must not hand it a point
        last -= 1

    carried = permute(load(below, 0, SINGLES), "--------")
    for start in range(0, last, SINGLES):
        sums = convert(load(weights, start, SINGLES) * scale + 0.5, np.uint32)
        sums += permute(sums, "-012-456")  # a running sum across the lanes, in three steps
        sums += permute(sums, "--01--45")
        sums += permute(sums, "----3333")
        store(below, start, sums + carried)
        carried += permute(sums, "77777777")
    for start in range(0, last, SINGLES):
        sums = load(below, start, SINGLES)
        points = _scramble((sums >> bits) + key) >> (32 - bits)
        store(below, start, minimum((sums + points) >> bits, count))
    return last


@compiled
def stratified(
    weights: np.ndarray, total: float, count: int, stream: np.ndarray, ancestors: np.ndarray
) -> None:
    """Draw one ancestor from each of `count` equal strata of the cumulative weights.

    Cumulative weights are 31-bit integers, so one under about 2⁻³¹ of the total counts as zero.

    Args:
        weights: (padded,) float32, not negative, zero beyond `count`, with a positive sum `total`.
        ancestors: (padded + 8,) uint32. The first `count` are the result, in increasing order, and
            the padding holds valid indices too.
    """
    below = np.empty(weights.size, np.uint32)
    last = _count_points(weights, total, count, stream, below)
    zero = permute(load(ancestors, 0, SINGLES), "--------")
    for start in range(0, weights.size + SINGLES, SINGLES):
        store(ancestors, start, zero)
    for particle in range(last):  # the next particle's offspring start at this one's count
        ancestors[below[np.uint64(particle)]] = particle + 1

    # A particle with no offspring was overwritten by the next; a running maximum fills the runs.
    carried = zero
    for start in range(0, count, SINGLES):
        runs = load(ancestors, start, SINGLES)
        runs = maximum(runs, permute(runs, "00124456"))
        runs = maximum(runs, permute(runs, "00014445"))
        runs = maximum(maximum(runs, permute(runs, "00003333")), carried)
        carried = permute(runs, "77777777")
        store(ancestors, start, minimum(runs, last))
