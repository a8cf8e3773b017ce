"""The Gaussian importance density of the log variances, and its simulation smoother.

Log variances come in pairs, (permanent, transitory), that are independent under the prior. The
importance density tilts the prior by a *site* exp(b'h − h'Ch/2) for each quarter and pair, as in
equation (10). A backward pass turns prior and sites into the chain h[t] = m + A h[t−1] + L z[t],
so a path is a smooth function of the parameters and of standard normal shocks z.

Shapes: paths and shocks (T, pairs, 2, draws), with draws a multiple of four;
sites (T, pairs, 5), holding b₁, b₂, C₁₁, C₁₂, C₂₂; steps (T, pairs, 9), holding m, A and L by rows.
"""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.elementary import exp
from slowtrend.numerics.lanes import DOUBLES, SINGLES, convert, load, store

Square = tuple[float, float, float, float]  # a 2 × 2 matrix, by rows
PERMANENT, TRANSITORY = range(2)  # the members of a pair

# Freeing one large block teaches glibc to keep freed memory. Otherwise it hands every array of
# paths back to the kernel, and page faults make a likelihood several times slower.
np.empty(31 * 2**20, np.uint8)


class Dynamics(NamedTuple):
    """The prior: h[t] = intercept + persistence h[t−1] + scale ζ[t], equation (2).

    `correlation`, that of ζ, is (pairs,); the rest are (pairs, 2).
    """

    intercept: np.ndarray
    persistence: np.ndarray
    scale: np.ndarray
    correlation: np.ndarray
    start_mean: np.ndarray
    start_deviation: np.ndarray


@inlined
def _product(x: Square, y: Square) -> Square:
    return (
        x[0] * y[0] + x[1] * y[2],
        x[0] * y[1] + x[1] * y[3],
        x[2] * y[0] + x[3] * y[2],
        x[2] * y[1] + x[3] * y[3],
    )


@inlined
def _transposed(x: Square) -> Square:
    return x[0], x[2], x[1], x[3]


@inlined
def _applied(x: Square, first: float, second: float) -> tuple[float, float]:
    return x[0] * first + x[1] * second, x[2] * first + x[3] * second


@compiled
def tilt(prior: Dynamics, sites: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The steps of the importance density, and each pair's log L_g: (T, pairs, 9) and (pairs,).

    L_g, of equation (6), is the prior mean of the product of the sites. It is NaN where negative
    curvature leaves the density improper.
    """
    periods, pairs = sites.shape[:2]
    steps, log_mass = np.empty((periods, pairs, 9)), np.zeros(pairs)
    for pair in range(pairs):
        rho, scale = prior.correlation[pair], prior.scale[pair]
        root = (scale[0], 0.0, scale[1] * rho, scale[1] * math.sqrt(1.0 - rho * rho))
        level0, level1 = prior.intercept[pair, 0], prior.intercept[pair, 1]
        keep0, keep1 = prior.persistence[pair, 0], prior.persistence[pair, 1]
        b0 = b1 = c00 = c01 = c11 = 0.0  # what later quarters say about h[t]
        for t in range(periods - 1, -1, -1):
            if t == 0:
                root = (prior.start_deviation[pair, 0], 0.0, 0.0, prior.start_deviation[pair, 1])
                level0, level1 = prior.start_mean[pair, 0], prior.start_mean[pair, 1]
                keep0 = keep1 = 0.0
            b0, b1 = b0 + sites[t, pair, 0], b1 + sites[t, pair, 1]
            c01 += sites[t, pair, 3]
            curvature = (c00 + sites[t, pair, 2], c01, c01, c11 + sites[t, pair, 4])
            # Working with I + root' C root, not with a precision, lets a scale be exactly zero.
            g = _product(_transposed(root), _product(curvature, root))
            last = 1.0 + g[3]
            determinant = (1.0 + g[0]) * last - g[1] * g[1]
            corner = math.sqrt(last / determinant)
            spread = _product(root, (corner, 0.0, -corner * g[1] / last, 1.0 / math.sqrt(last)))
            variance = _product(spread, _transposed(spread))
            pull = _product(variance, curvature)
            left = (1.0 - pull[0], -pull[1], -pull[2], 1.0 - pull[3])
            shift0, shift1 = _applied(variance, b0, b1)
            mean0, mean1 = _applied(left, level0, level1)
            step = steps[t, pair]
            step[0], step[1] = mean0 + shift0, mean1 + shift1
            step[2], step[3] = left[0] * keep0, left[1] * keep1
            step[4], step[5] = left[2] * keep0, left[3] * keep1
            step[6], step[7], step[8] = spread[0], spread[2], spread[3]

            log_mass[pair] += 0.5 * (b0 * shift0 + b1 * shift1 - math.log(determinant))
            b0, b1 = _applied(_transposed(left), b0, b1)
            c = _product(curvature, left)
            drag0, drag1 = _applied(c, level0, level1)
            log_mass[pair] += (b0 - 0.5 * drag0) * level0 + (b1 - 0.5 * drag1) * level1
            b0, b1 = keep0 * (b0 - drag0), keep1 * (b1 - drag1)
            c00, c01, c11 = keep0 * keep0 * c[0], keep0 * keep1 * c[1], keep1 * keep1 * c[3]
    return steps, log_mass


@compiled
def paths(steps: np.ndarray, shocks: np.ndarray) -> np.ndarray:
    """The log variances that standard normal `shocks` give: the simulation smoother."""
    periods, pairs, _, draws = shocks.shape
    h, period = np.empty(shocks.shape), pairs * 2 * draws
    for t in range(periods):
        for pair in range(pairs):
            m0, m1, a00, a01, a10, a11, l00, l10, l11 = steps[t, pair]
            row = t * period + pair * 2 * draws
            for at in range(row, row + draws, DOUBLES):
                z0, z1 = load(shocks, at, DOUBLES), load(shocks, at + draws, DOUBLES)
                h0, h1 = m0 + l00 * z0, m1 + l10 * z0 + l11 * z1
                if t > 0:
                    old0, old1 = (
                        load(h, at - period, DOUBLES),
                        load(h, at - period + draws, DOUBLES),
                    )
                    h0, h1 = h0 + a00 * old0 + a01 * old1, h1 + a10 * old0 + a11 * old1
                store(h, at, h0)
                store(h, at + draws, h1)
    return h


@compiled
def pull_back(steps: np.ndarray, gradient: np.ndarray) -> None:
    """Turn, in place, a gradient with respect to paths into one with respect to their shocks."""
    periods, pairs, _, draws = gradient.shape
    carried = np.zeros((pairs, 2, draws))
    for t in range(periods - 1, -1, -1):
        for pair in range(pairs):
            _, _, a00, a01, a10, a11, l00, l10, l11 = steps[t, pair]
            for here in range(pair * 2 * draws, (pair * 2 + 1) * draws, DOUBLES):
                at = t * carried.size + here
                g0 = load(gradient, at, DOUBLES) + load(carried, here, DOUBLES)
                g1 = load(gradient, at + draws, DOUBLES) + load(carried, here + draws, DOUBLES)
                store(carried, here, a00 * g0 + a10 * g1)
                store(carried, here + draws, a01 * g0 + a11 * g1)
                store(gradient, at, l00 * g0 + l10 * g1)
                store(gradient, at + draws, l11 * g1)


@compiled
def remove_sites(
    sites: np.ndarray, h: np.ndarray, log_density: np.ndarray, gradient: np.ndarray
) -> None:
    """Subtract the log sites from `log_density` (draws,) and from any `gradient`."""
    periods, pairs, _, draws = h.shape
    for t in range(periods):
        for pair in range(pairs):
            b0, b1, c00, c01, c11 = sites[t, pair]
            for draw in range(0, draws, DOUBLES):
                at = (t * pairs + pair) * 2 * draws + draw
                h0, h1 = load(h, at, DOUBLES), load(h, at + draws, DOUBLES)
                slope0, slope1 = b0 - c00 * h0 - c01 * h1, b1 - c01 * h0 - c11 * h1
                site = 0.5 * ((b0 + slope0) * h0 + (b1 + slope1) * h1)
                store(log_density, draw, load(log_density, draw, DOUBLES) - site)
                if gradient.size:
                    store(gradient, at, load(gradient, at, DOUBLES) - slope0)
                    store(gradient, at + draws, load(gradient, at + draws, DOUBLES) - slope1)


@compiled
def moments(steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each quarter's mean (T, pairs, 2) and variance (T, pairs, 2, 2) under the density."""
    periods, pairs = steps.shape[:2]
    means, variances = np.empty((periods, pairs, 2)), np.empty((periods, pairs, 2, 2))
    for pair in range(pairs):
        mean0 = mean1 = 0.0
        v = (0.0, 0.0, 0.0, 0.0)
        for t in range(periods):
            m0, m1, a00, a01, a10, a11, l00, l10, l11 = steps[t, pair]
            mean0, mean1 = m0 + a00 * mean0 + a01 * mean1, m1 + a10 * mean0 + a11 * mean1
            v = _product((a00, a01, a10, a11), _product(v, (a00, a10, a01, a11)))
            cross = v[1] + l00 * l10
            v = (v[0] + l00 * l00, cross, cross, v[3] + l10 * l10 + l11 * l11)
            means[t, pair, 0], means[t, pair, 1] = mean0, mean1
            for entry in range(4):
                variances[t, pair, entry // 2, entry % 2] = v[entry]
    return means, variances


@compiled
def exponential(h: np.ndarray) -> np.ndarray:
    """exp(h) to single precision, for paths or any array whose size is a multiple of eight."""
    result = np.empty(h.shape)
    for at in range(0, h.size - SINGLES + 1, SINGLES):
        store(result, at, convert(exp(convert(load(h, at, SINGLES), np.float32)), np.float64))
    return result


def shocks_of(steps: np.ndarray, h: np.ndarray) -> np.ndarray:
    """The inverse of `paths`. A shock that has no effect comes out as zero."""
    m0, m1, a00, a01, a10, a11, l00, l10, l11 = np.moveaxis(steps, -1, 0)[..., None]
    old0, old1 = np.moveaxis(np.roll(h, 1, axis=0), 2, 0)  # A is zero in the first quarter
    first = (h[:, :, 0] - m0 - a00 * old0 - a01 * old1) / np.where(l00, l00, np.inf)
    second = (h[:, :, 1] - m1 - a10 * old0 - a11 * old1 - l10 * first) / np.where(l11, l11, np.inf)
    return np.stack([first, second], axis=2)


def prior_paths(prior: Dynamics, shocks: np.ndarray) -> np.ndarray:
    """Paths from the model's own law, which is the importance density with no sites."""
    return paths(tilt(prior, np.zeros((*shocks.shape[:2], 5)))[0], shocks)


def continued(prior: Dynamics, h: np.ndarray, shocks: np.ndarray) -> np.ndarray:
    """One quarter on from `h` under the prior; all three arrays are (pairs, 2, draws)."""
    rho = prior.correlation[:, None]
    mixed = np.stack([shocks[:, 0], rho * shocks[:, 0] + np.sqrt(1 - rho**2) * shocks[:, 1]], 1)
    drift = prior.intercept[..., None] + prior.persistence[..., None] * h
    return drift + prior.scale[..., None] * mixed
