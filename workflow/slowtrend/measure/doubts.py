"""Reasons for doubt that any trend model can give rise to, once it has been fitted."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.measure.observed import observed_in, periods_a_year
from slowtrend.measure.units import in_percent
from slowtrend.models.interface import Data
from slowtrend.posterior.convergence import Convergence

_YEARS_OF_PRICES, _YEARS_OF_SURVEYS = 2, 1  # that count as recent
_SLACK, _SLACK_SHARE = 0.25, 0.1  # beyond the data's range: points, or a share of that range
_PAST_SLACK = 3  # times that, in past periods, of which there are many
_MOST_RUNS = 8


class Doubt(NamedTuple):
    """A warning; and, if the current trend should not be quoted, the reason as a clause.

    `is_current` tells whether it bears on the current trend, and not only on the past.
    """

    warning: str
    objection: str = ""
    is_current: bool = True


def sampling_doubts(health: Convergence, draws: int) -> Iterator[Doubt]:
    if not health["converged"]:
        yield Doubt(
            f"The chains have not converged (R-hat {health['rhat']:.3f}, ESS {health['ess']:.0f}), so "
            "do not quote these numbers. Ask for more draws.",
            "the chains have not converged",
        )
    divergences = health.get("divergences")
    if divergences:
        yield Doubt(
            f"{divergences:,} of {draws:,} Hamiltonian steps diverged, so the sampler may have "
            "missed a narrow part of the posterior.",
            is_current=divergences > draws / 100,
        )


def stray_trend(trend: np.ndarray, data: Data, *, by_month: bool = False) -> Iterator[Doubt]:
    """Warn if the (T,) filtered trend is ever above or below all recent prices and forecasts."""
    observed = observed_in(data, by_month=by_month)
    year = periods_a_year(observed[0].values)
    periods = observed[0].values.index[-len(trend) :]
    earlier = data.monthly.earlier if by_month and data.monthly else data.sample.presample
    lows, highs = [], []
    for series in observed:
        values = series.values.to_numpy()
        if series.role == "prices":
            values = np.append(earlier, values)
        years = _YEARS_OF_SURVEYS if series.role == "survey" else _YEARS_OF_PRICES
        recent = pd.Series(values).rolling(years * year, min_periods=1)
        lows.append(recent.min().to_numpy()[-len(trend) :])
        highs.append(recent.max().to_numpy()[-len(trend) :])
    low, high = np.fmin.reduce(lows), np.fmax.reduce(highs)

    slack = np.maximum(_SLACK, _SLACK_SHARE * (high - low))
    slack[:-1] *= _PAST_SLACK
    outside = (trend < low - slack) | (trend > high + slack)
    outside[: year - 1] = False  # too little is yet known to call anything far
    if not outside.any():
        return
    evidence = "recent inflation"
    if any(series.role == "survey" for series in observed):
        evidence += " and the forecasts"
    last = np.flatnonzero(outside)[-1]
    level, lowest, highest = in_percent(np.array([trend, low, high])[:, last], data.logged)
    yield Doubt(
        f"The trend lies outside {evidence} in {describe_periods(periods[outside])}: in "
        f"{periods[last]} it is {level:.2f}%, and they run from {lowest:.2f} to {highest:.2f}. "
        "The model may be unable to place it there; compare another.",
        f"it lies outside {evidence}" if outside[-1] else "",
        is_current=bool(outside[-year:].any()),
    )


def describe_periods(periods: pd.PeriodIndex) -> str:
    """Name ascending months or quarters in runs, such as "1969Q1-1969Q3, 1970Q1"."""
    dash = " to " if periods.freqstr == "M" else "-"
    runs = np.split(np.array(periods), np.flatnonzero(np.diff(periods.asi8) > 1) + 1)
    named = [f"{run[0]}{dash}{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    text = ", ".join(named[:_MOST_RUNS])
    unnamed = sum(len(run) for run in runs[_MOST_RUNS:])
    return f"{text} and {unnamed} more" if unnamed else text
