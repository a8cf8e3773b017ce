"""Inflation as it was published in each past quarter, from a real-time workbook of price levels."""

from pathlib import Path

import numpy as np
import pandas as pd

from slowtrend.data.downloads.publishers import read_vintages
from slowtrend.data.price_files.record import PriceSeries
from slowtrend.data.prices import annualised_growth, filled_months, quarterly_levels
from slowtrend.errors import InputError

_ANY_PREFIX = "[A-Z]+"
_LEAST_CORRELATION = 0.9  # between the newest vintage and today's prices, over whole years


def read_vintage_rates(workbook: Path, prices: PriceSeries) -> dict[int, pd.Series]:
    """By `quarter_index`, each vintage's rates, at the frequency of today's `prices`."""
    vintages = read_vintages(workbook, _ANY_PREFIX)
    if not vintages:
        raise InputError(
            f"{workbook}: has no vintages. They are columns of price levels, with headings such as "
            "CPI05Q1"
        )
    rates = {}
    for quarter, levels in vintages.items():
        if not prices.is_monthly:
            found = annualised_growth(quarterly_levels(levels, str(workbook))[0], log_units=True)
        elif levels.index.freqstr == "M":
            found = 1200 * np.log(filled_months(levels)[0]).diff()
        else:
            raise InputError(f"{workbook}: its vintages are quarterly, and monthly ones are needed")
        rates[quarter] = found.dropna()
    year = 12 if prices.is_monthly else 4
    newest, today = rates[max(rates)].rolling(year).mean(), prices.rates.rolling(year).mean()
    if not newest.corr(today) >= _LEAST_CORRELATION:
        raise InputError(
            f"{workbook}: its newest vintage is not of the same prices as {prices.place}"
        )
    return rates
