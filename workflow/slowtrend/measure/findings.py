"""The numbers of an estimate, apart from how they are drawn or saved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np
import pandas as pd

from slowtrend.data.monthly import Monthly
from slowtrend.data.price_files.record import PriceSeries
from slowtrend.data.sample import Sample
from slowtrend.data.surveys.record import Survey
from slowtrend.models.interface import Explanation, Sizes
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.posterior.convergence import Convergence
from slowtrend.posterior.mixtures import mixture_cdf
from slowtrend.report import labels
from slowtrend.report.text import listing, probability_text


class Choices(Sizes):
    """How an estimate was made."""

    sampler: str
    chains: int
    draws: int
    seed: int
    target: float
    coverage: float


class Current(TypedDict):
    """The newest quarter's trend, with that quarter's own interval."""

    quarter: str
    trend: float
    lower: float
    upper: float
    change: float
    probability_above: float


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """See `Estimate`, which adds the charts and files."""

    sample: Sample
    whole_sample: Sample
    model: str
    draws: Mapping[str, np.ndarray]
    estimates: pd.DataFrame
    states: pd.DataFrame
    smoothed: pd.DataFrame
    forecast: pd.DataFrame
    trend_mixture: tuple[np.ndarray, np.ndarray]
    convergence: Convergence
    settings: Choices
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    objections: tuple[str, ...] = ()
    method: str = ""
    names: Mapping[str, str] = field(default_factory=lambda: labels.PARAMETERS | labels.STATES)
    volatilities: tuple[str, ...] = ("xi_eta", "xi_v")
    explanation: Explanation | None = None
    survey: Survey | None = None
    prices: PriceSeries | None = None
    monthly: Monthly | None = None
    core_prices: PriceSeries | None = None
    anchor_mixture: tuple[np.ndarray, np.ndarray] | None = None

    @property
    def measures(self) -> tuple[str, ...]:
        """The states that are reported, the leading one first: the trend, or a monthly model's two."""
        states = set(self.states["state"])
        return tuple(name for name in ("trend", "underlying", "anchor") if name in states)

    @property
    def period(self) -> str:
        """The heading of the first column of `states` and `smoothed`: "quarter" or "month"."""
        return str(self.states.columns[0])

    def summary(self) -> pd.DataFrame:
        """Each parameter's median, 5% and 95% quantiles, Monte Carlo error, R-hat and ESS."""
        rows = self.estimates.query("table == '3'").set_index("statistic")
        rows = rows[rows.index.isin([*self.draws, *labels.PARAMETERS])]
        rows = rows[["value", "lower", "upper", "mcse"]].rename(columns={"value": "median"})
        return rows.join(pd.DataFrame(self.convergence["parameters"]).T).rename_axis("parameter")

    @property
    def trend(self) -> pd.DataFrame:
        """The filtered trend and its bands, by quarter."""
        return self.states.query("state == 'trend'").drop(columns="state").set_index("quarter")

    def probability_above(self, target: float | None = None) -> pd.Series:
        """The probability that the trend was above `target`, given the data to each quarter."""
        level = self.settings["target"] if target is None else target
        below = mixture_cdf(*self.trend_mixture, level)
        return pd.Series(1 - below, self.trend.index, name="probability")

    @property
    def current(self) -> Current:
        """The latest trend with its pointwise interval, its change on the year, and P(above target)."""
        now, year_ago = self.trend.iloc[-1], self.trend.iloc[-5]
        return {
            "quarter": self.sample.quarters[-1],
            "trend": float(now["median"]),
            "lower": float(now["pointwise_lower"]),
            "upper": float(now["pointwise_upper"]),
            "change": float(now["median"] - year_ago["median"]),
            "probability_above": float(self.probability_above().iloc[-1]),
        }

    def __repr__(self) -> str:
        now, settings = self.current, self.settings
        reasons = listing(list(self.objections))
        caveat = f"DO NOT QUOTE, because {reasons}. For the record, " if reasons else ""
        return (
            f"{self.sample.name}, {TREND_MODELS[self.model].label}: {caveat}the trend in "
            f"{now['quarter']} is {now['trend']:.2f}% ({settings['coverage']:.0%} pointwise band "
            f"{now['lower']:.2f} to {now['upper']:.2f}), {round(now['change'], 2) + 0.0:+.2f} on the "
            f"year. It is above {settings['target']:g}% with probability "
            f"{probability_text(now['probability_above'])}."
        )
