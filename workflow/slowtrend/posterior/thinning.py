"""Choosing which draws to use: evenly spaced ones, or Owen's (2017) efficient thinning."""

import numpy as np

_LARGEST_FACTOR = 10_000


def spaced_indices(total: int, count: int) -> np.ndarray:
    """Return up to `count` evenly spaced indices below `total`, from the first to the last."""
    return np.linspace(0, total - 1, min(count, total)).astype(int)


def spaced(draws: np.ndarray, count: int | None) -> np.ndarray:
    """Pool (chains, draws, d) in chain order, and return up to `count` evenly spaced rows.

    A `count` of None keeps them all.
    """
    pooled = draws.reshape(-1, draws.shape[-1])
    return pooled[spaced_indices(len(pooled), count or len(pooled))]


def first_autocorrelation(draws: np.ndarray) -> np.ndarray:
    """Return the (d,) lag-one autocorrelations of (draws, d). A column that never moves gets 1."""
    centred = draws - draws.mean(axis=0)
    products = np.einsum("ij,ij->j", centred[1:], centred[:-1])
    squares = np.einsum("ij,ij->j", centred, centred)
    return np.divide(products, squares, out=np.ones_like(squares), where=np.ptp(draws, axis=0) > 0)


def thinning_factor(autocorrelation: float, cost_ratio: float) -> int:
    """Find how far apart draws should be for the least variance at a fixed cost, in an AR(1) chain.

    Args:
        cost_ratio: the cost of using one draw, over the cost of one step of the chain.
    """
    if not 0.0 < autocorrelation < 1.0:
        return 1
    factors = np.arange(1, _LARGEST_FACTOR + 1)
    left = autocorrelation**factors
    return int(factors[np.argmax((1 - left) / ((1 + left) * (factors + cost_ratio)))])
