"""Reasons for doubt that any trend model can give rise to."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.quarters import describe_quarters, quarter_index
from slowtrend.models.interface import Data
from slowtrend.posterior.convergence import Convergence

_RECENT_PRICES, _RECENT_SURVEYS = 8, 4  # quarters
_SLACK, _SLACK_SHARE = 0.25, 0.1  # beyond the data's range: points, or a share of that range
_PAST_SLACK = 3  # times that, in past quarters, of which there are many


class Doubt(NamedTuple):
    """A warning; and, if the current trend should not be quoted, the reason as a clause."""

    warning: str
    objection: str = ""


def sampling_doubts(health: Convergence, draws: int) -> Iterator[Doubt]:
    if not health["converged"]:
        yield Doubt(
            f"The chains have not converged (R-hat {health['rhat']:.3f}, ESS {health['ess']:.0f}), so "
            "do not quote these numbers. Ask for more draws.",
            "the chains have not converged",
        )
    if divergences := health.get("divergences"):
        yield Doubt(
            f"{divergences:,} of {draws:,} Hamiltonian steps diverged, so the sampler may have "
            "missed a narrow part of the posterior."
        )


def stray_trend(trend: np.ndarray, data: Data) -> Iterator[Doubt]:
    """Whether the (T,) filtered trend is ever above or below all recent prices and forecasts."""
    sample = data.sample
    prices = pd.Series(np.append(sample.presample, sample.inflation))
    forecasts = pd.DataFrame(data.survey.values if data.survey else sample.forecasts)
    ends = []
    for extreme, combine in (("min", np.fmin), ("max", np.fmax)):
        by_prices = prices.rolling(_RECENT_PRICES, 1).agg(extreme)
        by_survey = forecasts.agg(extreme, axis=1).rolling(_RECENT_SURVEYS, 1).agg(extreme)
        ends.append(
            combine(*(series.to_numpy()[-len(trend) :] for series in (by_prices, by_survey)))
        )
    low, high = ends
    slack = np.maximum(_SLACK, _SLACK_SHARE * (high - low))
    slack[:-1] *= _PAST_SLACK
    outside = (trend < low - slack) | (trend > high + slack)
    outside[: _RECENT_SURVEYS - 1] = False  # too little is yet known to call anything far
    if outside.any():
        where = np.flatnonzero(outside)
        last, quarters = where[-1], quarter_index(sample.quarters[1]) + where
        evidence = "recent inflation" + (
            " and the forecasts" if forecasts.notna().any().any() else ""
        )
        yield Doubt(
            f"The trend lies outside {evidence} in {describe_quarters(quarters)}: in "
            f"{sample.quarters[1 + last]} it is {trend[last]:.2f}%, and they run from "
            f"{low[last]:.2f} to {high[last]:.2f}. The model may be unable to place it there; "
            "compare another.",
            f"it lies outside {evidence}" if outside[-1] else "",
        )
