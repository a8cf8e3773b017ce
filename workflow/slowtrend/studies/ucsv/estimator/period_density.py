"""The paper's importance density: numerically accelerated importance sampling, Section 3.2.

Each site is a least-squares fit, on a pruned Gauss-Hermite grid, to the log density of one
quarter's prediction error as a function of that quarter's log variances. It therefore ignores what
those variances do to later prediction errors, and can serve only as a proposal.
"""

import numpy as np

from slowtrend.models.ucsv import smoother
from slowtrend.models.ucsv.model import Model, repeated
from slowtrend.models.ucsv.sites import anchored, convex, first_sites
from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.numerics.lanes import padded

NODES = 10
_MOST_ROUNDS = 30
_MOST_JOINT_ROUNDS = 10  # they start from each series' own fit, and cost far more
_SETTLED = 0.02  # the largest move of a mean log variance that counts as convergence


def grid(nodes: int = NODES) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The product rule for two standard normals: points (K², 2), weights, and which survive τ_K."""
    abscissae, weights = np.polynomial.hermite_e.hermegauss(nodes)
    weights /= weights.sum()
    threshold = weights[0] * weights[(nodes + 1) // 2 - 1] / nodes
    points = np.stack(np.meshgrid(abscissae, abscissae, indexing="ij"), axis=-1).reshape(-1, 2)
    products = np.outer(weights, weights).ravel()
    return points, products, products >= threshold


def _regression(nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """The pruned points, and the one matrix that maps values on them to a slope and a curvature."""
    points, weights, kept = grid(nodes)
    (u, v), root = points[kept].T, np.sqrt(weights[kept])
    design = np.column_stack([np.ones_like(u), u, v, -u * u / 2, -u * v, -v * v / 2])
    projection = (np.linalg.pinv(design * root[:, None]) * root)[[1, 2, 3, 4, 4, 5]]
    spare = ((0, 0), (0, padded(u.size) - u.size))
    return np.pad(points[kept].T, spare), np.pad(projection, spare)


def _iterate(model: Model, theta: np.ndarray, sites: np.ndarray, nodes: int) -> np.ndarray:
    """Equation (13), for each pair in turn with the others at their means, until it settles."""
    points, projection = _regression(nodes)
    prior, before = model.dynamics(theta), np.full(1, np.inf)
    for _ in range(_MOST_ROUNDS if model.pairs == 1 else _MOST_JOINT_ROUNDS):
        means, variances = smoother.moments(smoother.tilt(prior, sites)[0])
        if np.abs(means - before).max() < _SETTLED:
            break
        before, roots = means, np.linalg.cholesky(variances + 1e-4 * np.eye(2))
        fitted = np.empty((model.periods, model.pairs, 6))
        h = repeated(means, points.shape[1])
        for pair in range(model.pairs):
            h[:, pair] += roots[:, pair] @ points
            fitted[:, pair] = model.period_log_densities(theta, means, h) @ projection.T
            h[:, pair] = means[:, pair, :, None]
        inverse = np.linalg.inv(roots)
        slopes = np.einsum("tpi,tpij->tpj", fitted[..., :2], inverse)
        curvatures = inverse.mT @ fitted[..., 2:].reshape(roots.shape) @ inverse
        sites = (sites + anchored(means, slopes, convex(curvatures))) / 2
    return sites


def fit(model: Model, theta: np.ndarray, nodes: int = NODES) -> np.ndarray:
    """The sites. For several series they are built in the paper's two steps.

    The first step fits each series alone. The second starts from there and refits every pair, the
    common ones too, to the joint prediction error.
    """
    sites = first_sites(model, 1.0)
    count = model.y.shape[1]
    if count > 1:
        scales = model.dynamics(theta).scale
        for series, pair in enumerate(range(model.pairs - count, model.pairs)):
            alone = Univariate("UCSV-SW", model.y[:, series])
            sites[:, pair] = fit(alone, np.append(scales[pair], 0.0), nodes)[:, 0]
    return _iterate(model, theta, sites, nodes)
