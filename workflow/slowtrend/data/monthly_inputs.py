"""A user's monthly prices, core prices and surveys, read from their files and put in the same terms."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.inputs import Inputs, combine
from slowtrend.data.monthly import Monthly, Question, month_of, monthly_periods
from slowtrend.data.price_files import seasons
from slowtrend.data.price_files.record import PriceSeries
from slowtrend.data.sample_file import in_logs
from slowtrend.data.surveys.monthly import MonthlyColumn, MonthlySurvey
from slowtrend.data.surveys.targets import Target

_FEWEST_FOR_A_SEASON = 12  # answers


class MonthlyInputs(NamedTuple):
    """What `Inputs` is to a quarterly model.

    Attributes:
        prices: the headline, with monthly rates, as has `core`.
        survey: as published.
        biased: the headings of the survey's columns whose level is not to be trusted.
        seasonal_shares: by heading, the share of its target's season that a column's answers show.
    """

    name: str
    prices: PriceSeries
    core: PriceSeries | None = None
    survey: MonthlySurvey | None = None
    biased: tuple[str, ...] = ()
    seasonal_shares: dict[str, float] | None = None

    @property
    def columns(self) -> tuple[MonthlyColumn, ...]:
        return self.survey.columns if self.survey else ()

    @property
    def notes(self) -> list[str]:
        notes = list(self.prices.notes)
        if self.core:
            notes += [f"Core prices: {note}" for note in self.core.notes]
        if self.survey:
            notes += self.survey.notes
        if self.survey and self.prices.logged:
            notes.append("A forecast of x% was taken as 100 ln(1 + x/100), to match the prices.")
        for heading, share in (self.seasonal_shares or {}).items():
            notes.append(
                f"{heading} shows {share:.0%} of its target's season, which was taken out."
            )
        return notes

    @property
    def warnings(self) -> list[str]:
        warnings = list(self.prices.warnings)
        if self.core:
            warnings += [f"Core prices: {warning}" for warning in self.core.warnings]
        if self.survey:
            warnings += self.survey.warnings
        return warnings

    def adjusted(self, seasonal: str = "auto", until: int | None = None) -> "MonthlyInputs":
        """Without seasonal patterns, which are found from the data up to the month `until`."""
        prices = _adjusted(self.prices, seasonal, until)
        core = _adjusted(self.core, seasonal, until) if self.core else None
        shares = {}
        for column in self.columns:
            known = column if until is None else column.between(0, until)
            share = _seasonal_share(known, prices)
            if share > 0:
                shares[column.heading] = share
        return self._replace(prices=prices, core=core, seasonal_shares=shares)

    def by_month(self) -> Monthly:
        """Over every month that has a price or an answer."""
        ends = [month_of(period) for period in self.prices.rates.index[[0, -1]]]
        for column in self.columns:
            ends += [int(column.months[0]), int(column.months[-1])]
        if self.core:  # it may be published before the headline is, or be from a newer file
            ends.append(month_of(self.core.rates.index[-1]))
        periods = monthly_periods(min(ends), max(ends))
        return Monthly(
            first=min(ends),
            headline=self.prices.inflation.reindex(periods).to_numpy(),
            core=self.core.inflation.reindex(periods).to_numpy() if self.core else None,
            questions=tuple(self._question(column) for column in self.columns),
        )

    def by_quarter(self) -> Inputs:
        """The same headline and surveys in whole quarters, as charts and summaries show them."""
        monthly = self._replace(core=None, survey=None).by_month()
        quarters = range(monthly.first // 3, monthly.last // 3 + 1)
        values = [monthly.outcome(Target.quarters(quarter, quarter)) for quarter in quarters]
        index = pd.period_range(monthly.labels[0], periods=len(values), freq="Q")
        prices = replace(self.prices, rates=pd.Series(values, index), factors=None)
        return combine(prices, self.survey.quarterly if self.survey else None, self.name)

    def _question(self, column: MonthlyColumn) -> Question:
        values = in_logs(column.values) if self.prices.logged else column.values
        share = (self.seasonal_shares or {}).get(column.heading)
        if share:
            values = values - share * _seasons_of(column.targets, self.prices)
        return Question(
            heading=column.heading,
            meaning=column.meaning,
            months=column.months,
            targets=column.targets,
            values=values,
            code=column.code,
            biased=column.heading in self.biased,
        )


def _adjusted(prices: PriceSeries, seasonal: str, until: int | None) -> PriceSeries:
    """After `until`, the last year's pattern goes on."""
    if until is None:
        return seasons.adjusted(prices, seasonal)
    past = prices.rates[prices.rates.index <= monthly_periods(until, until)[0]]
    found = seasons.adjusted(replace(prices, rates=past), seasonal)
    if found.factors is None:
        return replace(found, rates=prices.rates)
    factors = pd.Series(found.factors_for(prices.rates.index), prices.rates.index)
    return replace(found, rates=prices.rates, factors=factors)


def _seasons_of(targets: Sequence[Target], prices: PriceSeries) -> np.ndarray:
    """The part of each target that is the prices' seasonal pattern. Whole years have none."""
    parts = np.zeros(len(targets))
    for n, target in enumerate(targets):
        if target.lag % 12:
            first, weights = target.monthly_weights()
            periods = monthly_periods(first, first + weights.size - 1)
            parts[n] = weights @ prices.factors_for(periods)
    return parts


def _seasonal_share(column: MonthlyColumn, prices: PriceSeries) -> float:
    """Forecasters may follow the prices' season in full, in part or not at all.

    The share is the slope of the changes in their answers on the changes in their targets' season.
    """
    if prices.factors is None or column.values.size < _FEWEST_FOR_A_SEASON:
        return 0.0
    changes = np.diff(_seasons_of(column.targets, prices))
    if not changes.any():
        return 0.0
    return float(np.clip(changes @ np.diff(column.values) / (changes @ changes), 0.0, 1.0))
