"""Testing quarterly inflation for a seasonal pattern, and taking it out with STL."""

from dataclasses import replace

import numpy as np
import pandas as pd

from slowtrend.data.price_files.record import SEASONAL, PriceSeries
from slowtrend.data.surveys.record import Survey
from slowtrend.errors import InputError

_LEVEL, _LEVEL_IF_UNADJUSTED = 0.001, 0.05
_RECENT = 60  # quarters, tested apart because patterns change
_YEARS_SMOOTHED = 11  # the span of STL's seasonal smoother
_FEWEST = 12
# Taking off a centred annual mean shrinks white noise, but none of it at the seasonal frequencies.
_SHRINKAGE = 0.72


def seasonality(rates: pd.Series) -> float:
    """The p-value of an F test on the ranks of the rates less their centred annual mean."""
    level = rates.rolling(4).mean().rolling(2).mean().shift(-2)
    deviations = (rates - level).dropna()
    tests = [deviations, deviations[-_RECENT:]][: 1 + (len(deviations) > 1.5 * _RECENT)]
    return min(1.0, len(tests) * min(map(_rank_test, tests)))


def _rank_test(deviations: pd.Series) -> float:
    from scipy.special import fdtrc  # slow to import

    ranks = deviations.round(9).rank()
    between = ranks.groupby(ranks.index.quarter).transform("mean") - ranks.mean()
    within, left = ranks - ranks.mean() - between, len(ranks) - 4
    if left < 4 or ranks.std() == 0:
        return 1.0
    ratio = (between @ between / 3) / max(within @ within / left, 1e-12)
    return float(fdtrc(3, left, _SHRINKAGE * ratio))


def adjusted(prices: PriceSeries, seasonal: str = "auto") -> PriceSeries:
    """The same series with its `factors`, if it needs them, and a note on what was found."""
    if seasonal not in SEASONAL:
        raise InputError(f"seasonal is {seasonal!r}, and must be one of {', '.join(SEASONAL)}")
    p = seasonality(prices.rates)
    is_seasonal = p < (_LEVEL_IF_UNADJUSTED if prices.said_adjusted is False else _LEVEL)
    test = "p under 0.001" if p < 0.001 else f"p = {p:.3f}"
    # The rounding of changes on the year builds up into a pattern that drifts.
    must = seasonal == "adjust" or (seasonal == "auto" and prices.values == "year-on-year")
    if not must and (seasonal == "none" or not is_seasonal or prices.said_adjusted):
        if not is_seasonal:
            return replace(
                prices, notes=(*prices.notes, f"No seasonal pattern was found ({test}).")
            )
        why = "as asked" if seasonal == "none" else "since the file says that it is adjusted"
        doubt = f"Inflation has a seasonal pattern ({test}), which was left in, {why}."
        return replace(prices, warnings=(*prices.warnings, doubt))
    if prices.rates.count() < _FEWEST:
        raise InputError(
            f"{prices.place}: seasonal adjustment needs {_FEWEST} quarters of inflation"
        )
    factors = _factors(prices.rates)
    last = factors[-4:].sort_index(key=lambda index: index.quarter)
    pattern = ", ".join(f"{value:+.1f} in Q{period.quarter}" for period, value in last.items())
    found = f"Inflation has a seasonal pattern ({test}), and" if is_seasonal else "Inflation"
    note = f"{found} was seasonally adjusted with STL. The latest pattern is {pattern}."
    return replace(prices, factors=factors, notes=(*prices.notes, note))


def _factors(rates: pd.Series) -> pd.Series:
    from statsmodels.tsa.seasonal import STL  # slow to import

    # A gap is filled from its own season, which keeps the pattern whole.
    filled = rates.groupby(rates.index.quarter).transform(lambda x: x.interpolate().bfill())
    filled = filled.fillna(rates.mean()).to_numpy()
    fit = STL(filled, period=4, seasonal=_YEARS_SMOOTHED, seasonal_deg=0, robust=True).fit()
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
        if own.count() >= _FEWEST and seasonality(own) < _LEVEL_IF_UNADJUSTED:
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
