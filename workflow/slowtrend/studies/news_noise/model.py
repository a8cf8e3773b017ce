"""Two measures of one quantity as a state-space model: the appendix's equation (A9).

    y_kt = mu_t + c_t + e_kt,   k = 1, 2

The common part c and the idiosyncratic parts e_1 and e_2 are independent stationary ARMA
processes. Whether e_k is news or noise changes the estimate of the truth, not the likelihood.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from statsmodels.tsa.statespace.mlemodel import MLEModel
from statsmodels.tsa.statespace.tools import (
    constrain_stationary_univariate,
    unconstrain_stationary_univariate,
)

from slowtrend.errors import InputError

MAX_ORDER = 4
_UNIT_ROOT = 0.999
Order = tuple[int, int]  # (p, q)


@dataclass(frozen=True)
class Orders:
    """ARMA orders of the common part and of each idiosyncratic part."""

    common: Order = (1, 0)
    first: Order = (1, 0)
    second: Order = (1, 0)

    def __post_init__(self) -> None:
        for part, order in vars(self).items():
            valid = isinstance(order, tuple | list) and len(order) == 2
            if not valid or not all(isinstance(n, int) and 0 <= n <= MAX_ORDER for n in order):
                raise InputError(
                    f"{part}: an ARMA order is two whole numbers p, q from 0 to {MAX_ORDER}, "
                    f"not {order!r}"
                )

    def __str__(self) -> str:
        return "{}, {} and {}".format(*(f"ARMA({p},{q})" for p, q in vars(self).values()))


STATIC = Orders((0, 0), (0, 0), (0, 0))


class _Part(NamedTuple):
    """One ARMA process: its rows of the state, whose first is its value, and its parameters."""

    states: slice
    ar: slice
    ma: slice


class TwoMeasures(MLEModel):
    """The model of `growth`, (T, 2) with NaN where missing.

    From row `break_at` on, the mean and the common part's innovation variance take new values.
    Each part starts from its stationary distribution, the common one at its first variance.

    Parameters, in order: the means; each part's AR and MA coefficients; the innovation variances
    sigma2 (common) and tau2_1, tau2_2. They are named as in Table 7 where it has them.

    Attributes:
        part_states: (3,) the positions of c, e_1 and e_2 in the state.
        regime: (T,) 0 before the break and 1 from it on.
    """

    def __init__(self, growth: np.ndarray, orders: Orders, break_at: int | None = None) -> None:
        periods = ("",) if break_at is None else ("_pre", "_post")
        names = [f"mu{period}" for period in periods]
        self._parts: list[_Part] = []
        size = 0
        for suffix, (p, q) in zip(("", "_1", "_2"), vars(orders).values(), strict=True):
            states, at = slice(size, size + max(p, q + 1)), len(names)
            self._parts.append(_Part(states, slice(at, at + p), slice(at + p, at + p + q)))
            names += _lag_names(f"phi{suffix}", p) + _lag_names(f"theta{suffix}", q)
            size = states.stop
        self.means, self.variances = slice(len(periods)), slice(len(names), None)
        self._names = [*names, *(f"sigma2{period}" for period in periods), "tau2_1", "tau2_2"]
        self.part_states = np.array([part.states.start for part in self._parts])
        self.regime = (np.arange(len(growth)) >= (break_at or len(growth))).astype(int)

        super().__init__(growth, k_states=size, k_posdef=3, initialization="stationary")
        self.ssm.tolerance = 0  # never freeze the gain: the variance may yet break
        design = np.zeros((2, size))
        design[:, self.part_states] = [[1, 1, 0], [1, 0, 1]]
        self["design"] = design

    @property
    def param_names(self) -> list[str]:
        return self._names

    @property
    def start_params(self) -> np.ndarray:
        """Neutral values: no dynamics, and each period's variance split evenly."""
        start = np.zeros(len(self._names))
        periods = [self.endog[self.regime == regime] for regime in np.unique(self.regime)]
        start[self.means] = [np.nanmean(period) for period in periods]
        common = [np.nanvar(period) / 2 for period in periods]
        start[self.variances] = [*common, min(common), min(common)]
        return start

    def transform_params(self, unconstrained: np.ndarray) -> np.ndarray:
        """Stationary, invertible, and variances as squares, so that zero can be reached."""
        params = np.array(unconstrained)
        for lags, sign in self._polynomials():
            params[lags] = sign * constrain_stationary_univariate(params[lags])
        params[self.variances] **= 2
        return params

    def untransform_params(self, constrained: np.ndarray) -> np.ndarray:
        free = np.array(constrained)
        for lags, sign in self._polynomials():
            free[lags] = unconstrain_stationary_univariate(sign * free[lags])
        free[self.variances] **= 0.5
        return free

    def update(self, params: np.ndarray, **options: Any) -> None:
        params = super().update(params, **options)
        transition = np.zeros((self.k_states, self.k_states), params.dtype)
        selection = np.zeros((self.k_states, 3), params.dtype)
        for shock, part in enumerate(self._parts):
            ar, ma = params[part.ar], params[part.ma]
            block = transition[part.states, part.states]
            block += np.eye(len(block), k=1)
            block[: len(ar), 0] = ar
            selection[part.states, shock][: 1 + len(ma)] = [1, *ma]
        *common, first, second = params[self.variances]
        # statsmodels dates a shock by the quarter before the one that it moves.
        next_regime = np.append(self.regime[1:], self.regime[-1])
        shocks = np.zeros((3, 3, self.nobs), params.dtype)
        shocks[0, 0], shocks[1, 1], shocks[2, 2] = np.array(common)[next_regime], first, second
        self["transition"], self["selection"], self["state_cov"] = transition, selection, shocks
        self["obs_intercept"] = np.tile(params[self.means][self.regime], (2, 1))

    def on_edge(self, params: np.ndarray, zero_variance: float) -> np.ndarray:
        """Marks zero variances, the dynamics that they leave unidentified, and unit roots."""
        edge = np.zeros(len(params), dtype=bool)
        edge[self.variances] = params[self.variances] < zero_variance
        *common, first, second = edge[self.variances]
        for part, vanishes in zip(self._parts, (all(common), first, second), strict=True):
            edge[part.ar] = edge[part.ma] = vanishes
        for lags, sign in self._polynomials():
            edge[lags] |= np.abs(np.roots([1, *(-sign * params[lags])])).max() > _UNIT_ROOT
        return edge

    def in_one_regime(self, params: np.ndarray, regime: int) -> np.ndarray:
        """The parameters of the model without a break that holds in `regime`."""
        if self.means.stop == 1:
            return params
        return np.delete(params, [1 - regime, self.variances.start + 1 - regime])

    def _polynomials(self) -> list[tuple[slice, int]]:
        """Return where each lag polynomial is in the parameters, with 1 for AR and −1 for MA."""
        signed = []
        for part in self._parts:
            signed += [(part.ar, 1), (part.ma, -1)]
        return [(lags, sign) for lags, sign in signed if lags.stop > lags.start]


def _lag_names(stem: str, order: int) -> list[str]:
    return [stem if lag == 1 else f"{stem}_lag{lag}" for lag in range(1, order + 1)]
