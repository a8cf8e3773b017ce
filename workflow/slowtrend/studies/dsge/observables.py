"""The five observables, from FRED's series (appendix 6.5). All are quarterly rates, in logs.

The paper's investment deflator is Fisher's (2006). A Törnqvist index of the deflators of durables
and fixed investment stands in for it.
"""

import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from slowtrend.data.downloads.publishers import read_fred
from slowtrend.data.prices import quarterly_levels
from slowtrend.errors import InputError, InputWarning
from slowtrend.studies.dsge.sources import MONTHLY, SERIES

FIRST, LAST = "1959Q2", "2007Q1"


def build_observables(
    files: Mapping[str, Path], first: str = FIRST, last: str = LAST
) -> pd.DataFrame:
    """A row for each quarter. `files` gives the file that holds each of `sources.SERIES`."""
    quarters = pd.period_range(pd.Period(first, "Q") - 1, last)
    levels = pd.DataFrame({name: _read(files[name], name, quarters) for name in SERIES})

    def deflator(name: str) -> pd.Series:
        return levels[name] / levels[f"{name}C96"]

    def growth(level: pd.Series) -> pd.Series:
        return np.log(level).diff()

    nondurables = levels.PCEND / (levels.PCEND + levels.PCES)
    prices = nondurables * deflator("PCEND") + (1 - nondurables) * deflator("PCES")
    durables = (levels.PCEDG / (levels.PCEDG + levels.FPI)).rolling(2).mean()
    investment = durables * growth(deflator("PCEDG")) + (1 - durables) * growth(deflator("FPI"))
    spending = levels.PCEND + levels.PCES + levels.PCEDG + levels.FPI
    table = {
        "investment_price": investment - growth(prices),
        "funds_rate": np.log1p(levels.FEDFUNDS / 400),
        "inflation": growth(prices),
        "output_growth": growth(spending / levels.CNP16OV / prices),
        "wage_growth": growth(levels.COMPNFB / levels.CPIAUCSL),
    }
    return pd.DataFrame(table).iloc[1:].rename_axis("quarter")


def _read(file: Path, name: str, quarters: pd.PeriodIndex) -> pd.Series:
    place, series = f"{file}, {name}", read_fred(file, name)
    if (series.index.freqstr == "M") != (name in MONTHLY):
        raise InputError(
            f"{place}: expected {'monthly' if name in MONTHLY else 'quarterly'} values"
        )
    if name == "FEDFUNDS":  # R is paid from one quarter to the next
        opening = series[series.index.month % 3 == 1]
        values = opening.set_axis(opening.index.asfreq("Q") - 1)
    else:
        values, filled = quarterly_levels(series, place)
        if months := [str(month) for month in filled if month.asfreq("Q") in quarters]:
            warnings.warn(f"{place}: interpolated {', '.join(months)}", InputWarning, stacklevel=2)
    values = values.reindex(quarters)
    for quarter in quarters[values.isna()]:
        wanted = f"the first month of {quarter + 1}" if name == "FEDFUNDS" else quarter
        raise InputError(f"{place}: no value for {wanted}, which the sample needs")
    return values
