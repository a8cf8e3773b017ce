"""Whether the measurement equations have a second root that matters.

They are quadratic in the k scaled shocks, so they have up to 2^k roots, and the data's density is a
sum over the real ones. `inversion.py` keeps the one that Newton's method reaches from zero. Here
Newton's method starts from far and wide, and each other root is weighed against that one in its own
quarter. Its effect on later quarters, which it would leave to even larger shocks, is ignored.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from slowtrend.studies.dsge.records import RootReport
from slowtrend.studies.dsge.scaled.density import Fit

_STARTS, _STEPS = 48, 40
_NEAREST_START, _FARTHEST_START = 2.0, 2000.0  # in units of the shocks' σ
_APART = 1e-4


class Roots(NamedTuple):
    """For each root found: its quarter, its k shocks, and its log odds against the root in use."""

    quarters: np.ndarray
    shocks: np.ndarray
    log_odds: np.ndarray


def other_roots(fit: Fit, generator: np.random.Generator) -> Roots:
    path, volatile = fit.path, fit.path.volatile
    periods, size = path.shocks.shape
    curvature = fit.rule.curvature[volatile, volatile, volatile]
    slopes = np.linalg.inv(path.inverses)[:, None]

    # A step d from the root in use is a root too if slopes d + ½ d' curvature d = 0.
    reach = np.geomspace(_NEAREST_START, _FARTHEST_START, _STARTS)[:, None]
    steps = reach * generator.standard_normal((periods, _STARTS, size))
    for _ in range(_STEPS):
        jacobians = slopes + np.tensordot(steps, curvature, (2, 2))
        change = np.linalg.solve(jacobians, 0.5 * (slopes + jacobians) @ steps[..., None])[..., 0]
        steps = steps - change
    lengths = np.linalg.norm(steps, axis=2)
    found = (lengths > _APART) & (np.linalg.norm(change, axis=2) < 1e-8 * lengths)
    repeated = (
        np.linalg.norm(steps[:, :, None] - steps[:, None], axis=3) < _APART * lengths[..., None]
    )
    found &= ~np.tril(repeated & found[:, None], -1).any(axis=2)

    quarters = np.nonzero(found)[0]
    shocks = path.shocks[quarters] + steps[found]
    log_odds = -np.linalg.slogdet(path.inverses[quarters] @ jacobians[found])[1]
    with np.errstate(divide="ignore"):
        for volatility, series in zip(fit.volatilities, shocks.T, strict=True):
            log_odds += volatility.log_odds(quarters, series)
    return Roots(quarters, shocks, log_odds)


def root_report(fits: Sequence[Fit], generator: np.random.Generator) -> RootReport:
    """Sum the search up over some draws. `nearest` and `log_odds` are NaN if it finds no root."""
    shares, distances, log_odds = [], [], []
    for fit in fits:
        in_use, roots = fit.path.shocks, other_roots(fit, generator)
        shares.append(np.unique(roots.quarters).size / len(in_use))
        if roots.quarters.size:
            distances.append(np.linalg.norm(roots.shocks - in_use[roots.quarters], axis=1).min())
            log_odds.append(logsumexp(roots.log_odds))
    return RootReport(
        draws=len(fits),
        share=float(np.mean(shares)),
        nearest=min(distances, default=np.nan),
        log_odds=max(log_odds, default=np.nan),
    )
