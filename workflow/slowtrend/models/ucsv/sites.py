"""Turning a fitted slope and curvature into the sites of `smoother`."""

import numpy as np

from slowtrend.models.ucsv.model import Model


def convex(curvatures: np.ndarray) -> np.ndarray:
    """The nearest positive semi-definite matrices to (..., 2, 2) ones, in closed form."""
    a, d = curvatures[..., 0, 0], curvatures[..., 1, 1]
    b = (curvatures[..., 0, 1] + curvatures[..., 1, 0]) / 2
    middle, radius = (a + d) / 2, np.hypot((a - d) / 2, b)
    high, low = np.maximum(middle + radius, 0.0), np.maximum(middle - radius, 0.0)
    level, shrink = (high + low) / 2, (high - low) / (2 * radius + 1e-300)
    tilt, cross = shrink * (a - d) / 2, shrink * b
    return np.stack([level + tilt, cross, cross, level - tilt], -1).reshape(curvatures.shape)


def anchored(means: np.ndarray, slopes: np.ndarray, curvatures: np.ndarray) -> np.ndarray:
    """(T, pairs, 5) sites whose logarithms have these `slopes` at `means`."""
    linear = slopes + curvatures[..., 0] * means[..., :1] + curvatures[..., 1] * means[..., 1:]
    return np.concatenate([linear, curvatures[..., [0, 0, 1], [0, 1, 1]]], axis=-1)


def first_sites(model: Model, curvature: float) -> np.ndarray:
    """Sites to start from: all alike, and peaking at the initial log variances."""
    shape = (model.periods, model.pairs, 2)
    curvatures = np.broadcast_to(curvature * np.eye(2), (*shape, 2))
    return anchored(np.broadcast_to(model.centres, shape), np.zeros(shape), curvatures)
