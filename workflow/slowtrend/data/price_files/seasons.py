"""Testing inflation for a seasonal pattern, and taking it out with STL."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.price_files.record import SEASONAL, PriceSeries
from slowtrend.data.surveys.record import Survey
from slowtrend.errors import InputError

_LEVEL, _LEVEL_IF_UNADJUSTED = 0.001, 0.05
_RECENT_YEARS = 15  # tested apart, because patterns change
_YEARS_SMOOTHED = 11  # the span of STL's seasonal smoother
_FEWEST_YEARS = 3


def seasonality(rates: pd.Series) -> float:
    """The p-value of an F test on the ranks of the rates less their centred annual mean."""
    year = _periods_a_year(rates)
    level = rates.rolling(year).mean().rolling(2).mean().shift(-year // 2)
    deviations = (rates - level).dropna()
    p = _rank_test(deviations, year)
    recent = _RECENT_YEARS * year
    if len(deviations) > 1.5 * recent:
        p = 2 * min(p, _rank_test(deviations[-recent:], year))
    return min(1.0, p)


def _periods_a_year(rates: pd.Series) -> int:
    return 12 if rates.index.freqstr == "M" else 4


def _rank_test(deviations: pd.Series, year: int) -> float:
    from scipy.special import fdtrc  # slow to import

    ranks = deviations.round(9).rank()
    between = ranks.groupby(ranks.index.month).transform("mean") - ranks.mean()
    within = ranks - ranks.mean() - between
    degrees_of_freedom = len(ranks) - year
    if degrees_of_freedom < year or ranks.std() == 0:
        return 1.0
    ratio = (between @ between / (year - 1)) / max(within @ within / degrees_of_freedom, 1e-12)
    # Taking off a centred annual mean shrinks white noise, but not at the seasonal frequencies.
    shrinkage = round(1 - 1 / year - 0.5 / year**2, 2)
    return float(fdtrc(year - 1, degrees_of_freedom, shrinkage * ratio))


class Verdict(NamedTuple):
    """What is to be done about seasons, and a sentence that says so. It may be a warning."""

    adjust: bool
    sentence: str
    is_warning: bool = False


def verdict(prices: PriceSeries, seasonal: str = "auto") -> Verdict:
    """Whether the series is to be adjusted. This is quick, as it does not load STL."""
    if seasonal not in SEASONAL:
        raise InputError(f"seasonal is {seasonal!r}, and must be one of {', '.join(SEASONAL)}")
    p = seasonality(prices.rates)
    is_seasonal = p < (_LEVEL_IF_UNADJUSTED if prices.said_adjusted is False else _LEVEL)
    test = "p under 0.001" if p < 0.001 else f"p = {p:.3f}"
    found = f"Inflation has a seasonal pattern ({test})"
    # The rounding of changes on the year builds up into a pattern that drifts.
    must_adjust = seasonal == "adjust" or (seasonal == "auto" and prices.is_from_yearly_changes)
    if not must_adjust and not is_seasonal:
        return Verdict(False, _why_not_adjusted(p, test, prices, seasonal))
    if not must_adjust and (seasonal == "none" or prices.said_adjusted):
        why = "as asked" if seasonal == "none" else "since the publisher has adjusted the series"
        # Months of an adjusted index often keep a trace of their seasons, which does little harm.
        is_warning = seasonal == "none" or not prices.is_monthly
        return Verdict(False, f"{found}, which was left in, {why}.", is_warning)
    subject = f"{found}, and" if is_seasonal else "Inflation"
    return Verdict(True, f"{subject} was seasonally adjusted with STL.")


def adjusted(prices: PriceSeries, seasonal: str = "auto") -> PriceSeries:
    """The same series with its `factors`, if it needs them, and a note on what was found."""
    adjust, sentence, is_warning = verdict(prices, seasonal)
    if is_warning:
        return replace(prices, warnings=(*prices.warnings, sentence))
    if not adjust:
        return replace(prices, notes=(*prices.notes, sentence))
    fewest = _FEWEST_YEARS * _periods_a_year(prices.rates)
    if prices.rates.count() < fewest:
        periods = "months" if prices.is_monthly else "quarters"
        raise InputError(
            f"{prices.place}: seasonal adjustment needs {fewest} {periods} of inflation"
        )
    factors = _factors(prices.rates)
    note = f"{sentence} The latest pattern is {_latest(factors)}."
    return replace(prices, factors=factors, notes=(*prices.notes, note))


def _why_not_adjusted(p: float, test: str, prices: PriceSeries, seasonal: str) -> str:
    if p >= _LEVEL_IF_UNADJUSTED:
        return f"No seasonal pattern was found ({test})."
    note = f"There are signs of a seasonal pattern ({test})"
    if seasonal == "none":
        return f"{note}. The series was not adjusted, as asked."
    if prices.said_adjusted:
        return f"{note}. The series was not adjusted, since its publisher has done that."
    return (
        f"{note}, but a series is adjusted unasked only below p = {_LEVEL:g}. "
        "To adjust it, pass --seasonal adjust."
    )


def _latest(factors: pd.Series) -> str:
    """The last year's pattern in the calendar's order, as in "+1.2 in Q1, -0.4 in Q2"."""
    year = _periods_a_year(factors)
    last = factors[-year:].sort_index(key=lambda index: index.month)
    season = "%b" if year == 12 else "Q%q"
    return ", ".join(f"{value:+.1f} in {period.strftime(season)}" for period, value in last.items())


def _factors(rates: pd.Series) -> pd.Series:
    from statsmodels.tsa.seasonal import STL  # slow to import

    # A gap is filled from its own season, which keeps the pattern whole.
    filled = rates.groupby(rates.index.month).transform(lambda x: x.interpolate().bfill())
    filled = filled.fillna(rates.mean()).to_numpy()
    year = _periods_a_year(rates)
    fit = STL(filled, period=year, seasonal=_YEARS_SMOOTHED, seasonal_deg=0, robust=True).fit()
    return pd.Series(fit.seasonal, rates.index)


def adjusted_survey(survey: Survey, prices: PriceSeries) -> Survey:
    """If the prices are adjusted, take its target's season out of each quarterly forecast.

    The pattern is the one that the column itself shows. Forecasters may follow the prices' in full,
    in part or not at all, and their answers are far less noisy than the prices.
    """
    if prices.factors is None:
        return survey
    values, quarters = survey.values.copy(), pd.PeriodIndex(survey.quarters, freq="Q")
    changed, kept = [], []
    for answers, column in zip(values.T, survey.columns, strict=True):
        shares = [column.weights[:, column.offsets % 4 == k].sum(axis=1) for k in range(4)]
        own = pd.Series(answers.copy(), quarters)
        if np.ptp(shares) < 0.1 or own.isna().all():  # a target of whole years has no season
            continue
        own = own[own.first_valid_index() : own.last_valid_index()]
        if own.count() >= 4 * _FEWEST_YEARS and seasonality(own) < _LEVEL_IF_UNADJUSTED:
            answers -= _factors(own).reindex(quarters, fill_value=0.0).to_numpy()
            changed.append(column.heading)
        else:
            kept.append(column.heading)
    notes = {
        "Forecasts that were adjusted by their target's season: {}.": changed,
        "Quarterly forecasts that show no seasonal pattern, and were left as they are: {}.": kept,
    }
    said = (note.format(", ".join(headings)) for note, headings in notes.items() if headings)
    return replace(survey.with_values(values), notes=(*survey.notes, *said))
