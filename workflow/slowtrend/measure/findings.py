"""The numbers of an estimate, apart from how they are drawn or saved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict

import numpy as np
import pandas as pd

from slowtrend.data.monthly import Monthly
from slowtrend.data.price_files.record import PriceSeries
from slowtrend.data.sample import Sample
from slowtrend.data.surveys.record import Survey
from slowtrend.measure import units
from slowtrend.measure.observed import Observed
from slowtrend.models.interface import FAN, MEASURES, Explanation, Sizes
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.posterior.convergence import Convergence
from slowtrend.posterior.mixtures import mixture_cdf
from slowtrend.report import labels
from slowtrend.report.text import listing, probability_text

MEASURE_NAMES = {"trend": "the trend", "underlying": "underlying inflation", "anchor": "the anchor"}
_LARGEST_SHOWN = 5


class Choices(Sizes):
    """How an estimate was made. The target is in ordinary percent a year."""

    sampler: str
    chains: int
    draws: int
    seed: int
    target: float
    coverage: float


class Current(TypedDict):
    """The newest value of a measure in ordinary percent a year, with that period's own interval.

    Under the monthly model, `quarter` holds a month such as "2026-04". `change` is on the year.
    """

    quarter: str
    trend: float
    lower: float
    upper: float
    change: float
    probability_above: float


class Since(NamedTuple):
    """What changed since an earlier result, in ordinary percent a year.

    Attributes:
        period: the earlier result's last period.
        before: its headline, by measure.
        changes: `measure, source, points`. A measure's points add up to its change.
        notes: what could not be told apart, and why, as sentences.
    """

    period: str
    before: Mapping[str, float]
    changes: pd.DataFrame
    notes: tuple[str, ...] = ()


class Contributions(NamedTuple):
    """The change in smoothed underlying inflation since the month `base`, split among components.

    Attributes:
        frame: `period, component, points`. A period's points add up to the change until then.
        others: those names under `component` that are not components of prices.
    """

    base: str
    frame: pd.DataFrame
    others: tuple[str, ...]
    notes: tuple[str, ...] = ()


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
    cautions: tuple[str, ...] = ()
    observed: tuple[Observed, ...] = ()
    offsets: Mapping[str, pd.Series] = field(default_factory=dict)
    since: Since | None = None
    contributions: Contributions | None = None
    what_if: pd.DataFrame | None = None
    title: str = ""  # the prices' own name, unless the user named the sample

    @property
    def measures(self) -> tuple[str, ...]:
        """The states that are reported, the leading one first: the trend, or a monthly model's two."""
        states = set(self.states["state"])
        return tuple(name for name in MEASURES if name in states)

    @property
    def period(self) -> str:
        """The heading of the first column of `states` and `smoothed`: "quarter" or "month"."""
        return str(self.states.columns[0])

    @property
    def logged(self) -> bool:
        """Whether the model's rates are continuously compounded, as those from an index are."""
        return self.sample.logged or (self.prices is not None and self.prices.logged)

    def in_percent(self, rates: units.Rates) -> units.Rates:
        """Convert rates in the model's units to ordinary percent a year."""
        return units.in_percent(rates, self.logged)

    def in_model_units(self, percent: units.Rates) -> units.Rates:
        """Convert ordinary percent a year to the model's units."""
        return units.in_model_units(percent, self.logged)

    def summary(self) -> pd.DataFrame:
        """Each parameter's median, 5% and 95% quantiles, Monte Carlo error, R-hat and ESS."""
        rows = self.estimates.query("table == '3'").set_index("statistic")
        rows = rows[rows.index.isin([*self.draws, *labels.PARAMETERS])]
        rows = rows[["value", "lower", "upper", "mcse"]].rename(columns={"value": "median"})
        return rows.join(pd.DataFrame(self.convergence["parameters"]).T).rename_axis("parameter")

    @property
    def trend(self) -> pd.DataFrame:
        """The filtered trend, or underlying inflation, and its bands, in the model's units."""
        return self._path(self.states, self.measures[0])

    def _path(self, states: pd.DataFrame, measure: str) -> pd.DataFrame:
        return states[states["state"] == measure].drop(columns="state").set_index(self.period)

    @property
    def paths(self) -> pd.DataFrame:
        """The rows of `trend.csv`: each measure with its pointwise band, in ordinary percent."""
        frames = []
        for measure in self.measures:
            for kind, states in (("filtered", self.states), ("smoothed", self.smoothed)):
                path = self.in_percent(self._path(states, measure))
                columns = {
                    "period": path.index,
                    "measure": measure,
                    "kind": kind,
                    "median": path["median"],
                    "lower": path["pointwise_lower"],
                    "upper": path["pointwise_upper"],
                }
                frames.append(pd.DataFrame(columns))
        return pd.concat(frames, ignore_index=True)

    @property
    def forecast_in_percent(self) -> pd.DataFrame:
        """`forecast`, in ordinary percent a year."""
        return self.forecast.assign(**self.in_percent(self.forecast[list(FAN)]))

    @property
    def news(self) -> list[tuple[str, float]] | None:
        """The explanation's news, if there is one, in points of ordinary percent."""
        if self.explanation is None:
            return None
        now = float(self.trend["median"].iloc[-1])
        before = now - sum(points for _, points in self.explanation.news)
        scale = units.points_per_unit(before, now, self.logged)
        return [(source, scale * points) for source, points in self.explanation.news]

    def probability_above(
        self, target: float | None = None, measure: str | None = None
    ) -> pd.Series:
        """The probability that the trend was above `target`, given the data to each date.

        The target is in ordinary percent a year. `measure` may be "anchor" under the monthly model.
        """
        if measure not in (None, *self.measures):
            raise ValueError(f"measure is {measure!r}, and must be {' or '.join(self.measures)}")
        mixture = self.anchor_mixture if measure == "anchor" else self.trend_mixture
        assert mixture is not None
        level = self.in_model_units(self.settings["target"] if target is None else target)
        return pd.Series(1 - mixture_cdf(*mixture, level), self.trend.index, name="probability")

    @property
    def currents(self) -> dict[str, Current]:
        """`current` for each of the `measures`."""
        year = 12 if self.period == "month" else 4
        found = {}
        for measure in self.measures:
            path = self.in_percent(self._path(self.states, measure))
            now, year_ago = path.iloc[-1], path.iloc[-1 - year]
            found[measure] = Current(
                quarter=str(path.index[-1]),
                trend=float(now["median"]),
                lower=float(now["pointwise_lower"]),
                upper=float(now["pointwise_upper"]),
                change=float(now["median"] - year_ago["median"]),
                probability_above=float(self.probability_above(measure=measure).iloc[-1]),
            )
        return found

    @property
    def current(self) -> Current:
        """The latest trend in ordinary percent: its band, its change on the year, P(above target)."""
        return self.currents[self.measures[0]]

    def behind(self) -> list[str]:
        """Sentences on what has changed since an earlier result, and on the largest contributions."""
        lines = []
        if self.since:
            for measure, rows in self.since.changes.groupby("measure", sort=False):
                points = rows.set_index("source")["points"]
                lines.append(
                    f"Since the result for {self.since.period}, {MEASURE_NAMES[measure]} has moved by "
                    f"{_signed(points.sum())}: {_parts(points)}."
                )
            lines += self.since.notes
        if self.contributions:
            frame = self.contributions.frame
            points = frame[frame["period"] == frame["period"].max()].set_index("component")[
                "points"
            ]
            largest = points[points.abs().nlargest(_LARGEST_SHOWN).index]
            lines.append(
                f"Since {self.contributions.base}, underlying inflation has moved by "
                f"{_signed(points.sum())}. The largest parts: {_parts(largest)}."
            )
            lines += self.contributions.notes
        return lines

    def __repr__(self) -> str:
        leading, *others = self.measures
        currents, settings = self.currents, self.settings
        now = currents[leading]
        text = f"{self.sample.name}, {TREND_MODELS[self.model].label}: "
        if self.objections:
            text += f"DO NOT QUOTE, because {listing(list(self.objections))}. For the record, "
        text += (
            f"{MEASURE_NAMES[leading]} in {now['quarter']} is {now['trend']:.2f}% "
            f"({settings['coverage']:.0%} pointwise band {now['lower']:.2f} to {now['upper']:.2f}), "
            f"{_signed(now['change'])} on the year. It is above {settings['target']:g}% with "
            f"probability {probability_text(now['probability_above'])}."
        )
        for measure in others:
            now = currents[measure]
            text += (
                f" {MEASURE_NAMES[measure].capitalize()} is {now['trend']:.2f}% "
                f"({now['lower']:.2f} to {now['upper']:.2f})."
            )
        return text


def _signed(points: float) -> str:
    return f"{round(points, 2) + 0.0:+.2f}"  # adding zero turns -0.0 into 0.0


def _parts(points: pd.Series) -> str:
    return ", ".join(f"{name} {_signed(value)}" for name, value in points.items())
