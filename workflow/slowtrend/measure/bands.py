"""From a model's mixtures to medians and bands."""

from collections.abc import Mapping, Sequence
from statistics import NormalDist

import numpy as np
import pandas as pd

from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.models.interface import FAN, MEASURES, Mixture, State
from slowtrend.posterior.bands import PathSummary, long_half_widths
from slowtrend.posterior.mixtures import mixture_quantiles

_COLUMNS = ("median", "lower", "upper", "pointwise_lower", "pointwise_upper")
_SIMULATIONS = 4000  # they fix a sup-t band's width to about 0.3%
_LONG_PATH = 600  # periods, beyond which the root of their covariance is the slower way


def state_bands(
    states: Mapping[str, State],
    quarters: Sequence[str],
    coverage: float,
    generator: np.random.Generator,
    *,
    smoothed: bool,
    period: str = "quarter",
) -> pd.DataFrame:
    """Return `quarter, state, median, lower, upper, pointwise_lower, pointwise_upper`.

    `lower` and `upper` are the simultaneous (sup-t) band, which errs wide: see
    `PathSummary.covariance`. The first column is headed `period`, and holds the labels `quarters`.

    The bands of the reported measures are quantiles of their mixtures, from which their
    probabilities also come, so the two cannot disagree. The other states' bands are normal
    approximations, in logs for a volatility.
    """
    frames = []
    for name, state in states.items():
        mixture = state.smoothed if smoothed else state.filtered
        median, simultaneous, pointwise = _normal_bands(mixture, coverage, generator)
        if name in MEASURES:
            values = _exact_bands(mixture, coverage, simultaneous.sum() / pointwise.sum())
        else:
            distances = [
                np.zeros(len(quarters)),
                -simultaneous,
                simultaneous,
                -pointwise,
                pointwise,
            ]
            values = median + np.array(distances)
        if state.logged:
            values = np.exp(values)
        columns = dict(zip(_COLUMNS, values, strict=True))
        frames.append(pd.DataFrame({period: quarters, "state": name, **columns}))
    return pd.concat(frames, ignore_index=True)


def _normal_bands(
    mixture: Mixture, coverage: float, generator: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the (T,) median, and the half-widths of the sup-t band and of the pointwise one."""
    if mixture.means.shape[1] > _LONG_PATH:
        half_widths = long_half_widths(*mixture, coverage, generator, _SIMULATIONS)
        return np.median(mixture.means, axis=0), *half_widths
    summary = PathSummary()
    summary.add(*mixture)
    return summary.median(), *summary.half_widths(coverage, generator, _SIMULATIONS)


def _exact_bands(mixture: Mixture, coverage: float, widening: float) -> np.ndarray:
    """Return the quantiles for `_COLUMNS`, with a sup-t band `widening` times the pointwise one."""
    normal = NormalDist()
    lower, upper = 0.5 - coverage / 2, 0.5 + coverage / 2
    tail = normal.cdf(-normal.inv_cdf(upper) * widening)
    return mixture_quantiles(*mixture, (0.5, tail, 1 - tail, lower, upper))


def fan(mixture: Mixture, after: str, first: int = 1) -> pd.DataFrame:
    """Return `quarter` and the quantiles of `FAN`, from `first` quarters ahead of `after` on."""
    start = quarter_index(after) + first
    quarters = [quarter_label(start + n) for n in range(mixture.means.shape[1])]
    quantiles = dict(zip(FAN, mixture_quantiles(*mixture, list(FAN.values())), strict=True))
    return pd.DataFrame({"quarter": quarters, **quantiles})
