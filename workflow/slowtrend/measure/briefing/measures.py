"""The figures that a briefing leads with: inflation itself, and each measure of its trend."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from slowtrend.measure.briefing.record import Briefing
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.report.periods import last_month

LABELS = {"trend": "Trend inflation", "underlying": "Underlying inflation", "anchor": "Anchor"}
_STALE = 12  # months behind the newest estimate
_MEANINGS = {
    "underlying": "The part of inflation that is likely to last",
    "anchor": "Where forecasters expect inflation to settle",
}


class Measure(NamedTuple):
    """One measure, with its median and band in the newest period.

    Attributes:
        key: its name in `trend.csv`.
        role: "underlying" for the lasting part of today's inflation, or "anchor" for where
            forecasters expect inflation to settle. A quarterly model's trend is one or the other.
        probability_above: that it is above the target, if that is known.
        filtered: `median, lower, upper` by period, given the data to each date. `smoothed` is the
            same given all the data.
    """

    key: str
    role: str
    period: str
    median: float
    lower: float
    upper: float
    probability_above: float | None
    filtered: pd.DataFrame
    smoothed: pd.DataFrame

    @property
    def label(self) -> str:
        return LABELS[self.key]

    @property
    def meaning(self) -> str:
        return _MEANINGS[self.role]


def measures_of(briefing: Briefing) -> list[Measure]:
    """The result's measures, the leading one first."""
    uses_survey = TREND_MODELS[briefing.model].needs != "prices"
    role_of_trend = "anchor" if uses_survey else "underlying"
    measures = []
    for key, probability in briefing.probabilities.items():
        paths = briefing.paths[briefing.paths["measure"] == key].set_index("period")
        filtered = paths.loc[paths["kind"] == "filtered", ["median", "lower", "upper"]]
        smoothed = paths.loc[paths["kind"] == "smoothed", ["median", "lower", "upper"]]
        median, lower, upper = filtered.iloc[-1].tolist()
        role = role_of_trend if key == "trend" else key
        period = filtered.index[-1]
        measures.append(
            Measure(key, role, period, median, lower, upper, probability, filtered, smoothed)
        )
    return measures


def yearly_inflation(briefing: Briefing, series: str = "prices") -> pd.Series:
    """The change in "prices" or "core" on a year earlier, by period. It may be empty."""
    if briefing.inflation.empty:
        return pd.Series(dtype=float)
    return briefing.inflation[briefing.inflation["series"] == series].set_index("period")["rate"]


def stale_among(briefings: Mapping[str, Briefing]) -> list[str]:
    """The names of the results that end a year or more before the newest does."""
    ends = {name: last_month(measures_of(each)[0].period) for name, each in briefings.items()}
    return [name for name, end in ends.items() if end <= max(ends.values()) - _STALE]
