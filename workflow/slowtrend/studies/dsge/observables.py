"""The five observables, from FRED's series (appendix 6.5). All are quarterly rates, in logs.

The paper's investment deflator is Fisher's (2006). A Törnqvist index of the deflators of durables
and fixed investment stands in for it.
"""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.downloads.publishers import read_fred
from slowtrend.data.prices import quarterly_levels
from slowtrend.errors import InputError, InputWarning
from slowtrend.studies.dsge.sources import (
    CURRENT_PRICES,
    CURRENT_SERIES,
    CURRENT_SPENDING,
    FIRST,
    LAST,
    MONTHLY,
    SERIES,
)

# Consumer prices are a weighted sum of two indexes, so they depend on the year in which those are
# equal. This is the base year of the 2007 vintage.
_BASE_YEAR = pd.period_range("2000Q1", "2000Q4", freq="Q")


class _Parts(NamedTuple):
    """A quarterly series for each part of private spending."""

    nondurables: pd.Series
    services: pd.Series
    durables: pd.Series
    investment: pd.Series


def build_observables(
    files: Mapping[str, Path], first: str = FIRST, last: str = LAST
) -> pd.DataFrame:
    """Return a row for each quarter, from a past vintage.

    Args:
        files: the file that holds each of `sources.SERIES`.
    """
    quarters = pd.period_range(pd.Period(first, "Q") - 1, last)
    levels = pd.DataFrame({name: _read(files[name], name, quarters) for name in SERIES})
    names = ("PCEND", "PCES", "PCEDG", "FPI")
    spending = _Parts(*(levels[name] for name in names))
    prices = _Parts(*(levels[name] / levels[f"{name}C96"] for name in names))
    return _observables(spending, prices, levels)


def build_current_observables(
    files: Mapping[str, Path], first: str = FIRST, last: str = LAST
) -> pd.DataFrame:
    """Return a row for each quarter, from today's vintage.

    Args:
        files: FRED's file of each of `sources.CURRENT_SERIES`.
    """
    quarters = pd.period_range(pd.Period(first, "Q") - 1, last)
    levels = pd.DataFrame({name: _read(files[name], name, quarters) for name in CURRENT_SERIES})
    spending = _Parts(*(levels[name] for name in CURRENT_SPENDING))
    rebased = [
        levels[name] / _read(files[name], name, _BASE_YEAR).mean() for name in CURRENT_PRICES
    ]
    return _observables(spending, _Parts(*rebased), levels)


def last_current_quarter(files: Mapping[str, Path]) -> str:
    """Return the last quarter of the national accounts, which dates files that carry no vintage."""
    names = (*CURRENT_SPENDING, *CURRENT_PRICES)
    return str(max(_series(files[name], name).index[-1] for name in names))


def _observables(spending: _Parts, prices: _Parts, levels: pd.DataFrame) -> pd.DataFrame:
    """`levels` has the population, the funds rate, compensation and the CPI, by FRED's names."""

    def growth(level: pd.Series) -> pd.Series:
        return np.log(level).diff()

    consumption = spending.nondurables + spending.services
    share = spending.nondurables / consumption
    price_level = share * prices.nondurables + (1 - share) * prices.services
    weight = (spending.durables / (spending.durables + spending.investment)).rolling(2).mean()
    investment = weight * growth(prices.durables) + (1 - weight) * growth(prices.investment)
    output = consumption + spending.durables + spending.investment
    table = {
        "investment_price": investment - growth(price_level),
        "funds_rate": np.log1p(levels.FEDFUNDS / 400),
        "inflation": growth(price_level),
        "output_growth": growth(output / levels.CNP16OV / price_level),
        "wage_growth": growth(levels.COMPNFB / levels.CPIAUCSL),
    }
    return pd.DataFrame(table).iloc[1:].rename_axis("quarter")


def _series(file: Path, name: str) -> pd.Series:
    """Read a series by its heading, or as the column `value` of a file that is named after it."""
    if file.stem == name:
        series = read_fred(file)
        if series.name == "VALUE":
            return series
    return read_fred(file, name)


def _read(file: Path, name: str, quarters: pd.PeriodIndex) -> pd.Series:
    """Return a series' value in each of `quarters`, or say which of them it lacks."""
    place, series = f"{file}, {name}", _series(file, name)
    if (series.index.freqstr == "M") != (name in MONTHLY):
        frequency = "monthly" if name in MONTHLY else "quarterly"
        raise InputError(f"{place}: expected {frequency} values")
    if name == "FEDFUNDS":  # R is paid from one quarter to the next
        opening = series[series.index.month % 3 == 1]
        values = opening.set_axis(opening.index.asfreq("Q") - 1)
    else:
        values, filled = quarterly_levels(series, place)
        months = [str(month) for month in filled if month.asfreq("Q") in quarters]
        if months:
            warnings.warn(f"{place}: interpolated {', '.join(months)}", InputWarning, stacklevel=2)
    values = values.reindex(quarters)
    missing = quarters[values.isna()]
    if len(missing):
        wanted = f"the first month of {missing[0] + 1}" if name == "FEDFUNDS" else missing[0]
        raise InputError(f"{place}: no value for {wanted}, which the sample needs")
    return values
