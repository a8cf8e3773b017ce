"""From a model's mixtures to medians and bands."""

from collections.abc import Mapping, Sequence
from statistics import NormalDist

import numpy as np
import pandas as pd

from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.models.interface import FAN, Mixture, State
from slowtrend.posterior.bands import PathSummary
from slowtrend.posterior.mixtures import mixture_quantiles

_COLUMNS = ("median", "lower", "upper", "pointwise_lower", "pointwise_upper")
_SIMULATIONS = 4000  # they fix a sup-t band's width to about 0.3%


def state_bands(
    states: Mapping[str, State],
    quarters: Sequence[str],
    coverage: float,
    generator: np.random.Generator,
    *,
    smoothed: bool,
) -> pd.DataFrame:
    """`quarter, state, median, lower, upper` (sup-t), `pointwise_lower, pointwise_upper`.

    The trend's bands are quantiles of its mixture, from which its probabilities also come, so the
    two cannot disagree. The other states' are normal approximations, in logs for a volatility.
    """
    frames = []
    for name, state in states.items():
        mixture, summary = state.smoothed if smoothed else state.filtered, PathSummary()
        summary.add(*mixture)
        whole, point = summary.half_widths(coverage, generator, _SIMULATIONS)
        if name == "trend":
            normal = NormalDist()
            tail = normal.cdf(-normal.inv_cdf(0.5 + coverage / 2) * whole.sum() / point.sum())
            levels = 0.5, tail, 1 - tail, 0.5 - coverage / 2, 0.5 + coverage / 2
            values = mixture_quantiles(*mixture, levels)
        else:
            values = summary.median() + np.array([0 * whole, -whole, whole, -point, point])
        columns = dict(zip(_COLUMNS, np.exp(values) if state.logged else values, strict=True))
        frames.append(pd.DataFrame({"quarter": quarters, "state": name, **columns}))
    return pd.concat(frames, ignore_index=True)


def fan(mixture: Mixture, after: str, first: int = 1) -> pd.DataFrame:
    """`quarter` and the quantiles of `FAN`, for the quarters from `first` ahead of `after`."""
    ahead = quarter_index(after) + first
    quantiles = dict(zip(FAN, mixture_quantiles(*mixture, list(FAN.values())), strict=True))
    return pd.DataFrame(
        {"quarter": [quarter_label(ahead + n) for n in range(mixture.means.shape[1])], **quantiles}
    )
