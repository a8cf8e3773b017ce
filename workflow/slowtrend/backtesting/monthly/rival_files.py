"""Reading published measures of underlying inflation, such as the median CPI, as twelve-month rates."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from slowtrend.data.price_files.read import read_price_series
from slowtrend.data.sample_file import in_logs
from slowtrend.errors import InputError
from slowtrend.models.trend_models import TREND_MODELS

# FRED's ids start with the measure, and say by a number what kind of value the series holds.
_MEASURES = {
    "MEDCPI": "median_cpi",
    "TRMMEANCPI": "trimmed_mean_cpi",
    "PCETRIM": "trimmed_mean_pce",
}
_VALUES = {"094": "index", "157": "monthly", "158": "annualised", "159": "year-on-year"}
_FRED_ID = re.compile(rf"({'|'.join(_MEASURES)})\d*M({'|'.join(_VALUES)})SFRB")
_TAKEN = (
    *TREND_MODELS,
    "survey",
    "past_year",
    "core12",
    "core3",
    "underlying",
    "outcome",
    "origin",
)


def is_known_rival(path: str | Path) -> bool:
    """Whether the file is named as FRED names the median CPI or a trimmed mean."""
    return bool(_FRED_ID.search(Path(path).name.upper()))


def read_rivals(given: Sequence[str | Path] | Mapping[str, pd.Series]) -> dict[str, pd.Series]:
    """By name, twelve-month rates in logs on a monthly PeriodIndex. Each is read as prices are."""
    found: dict[str, pd.Series] = {}

    def add(name: str, source: Path | pd.Series, values: str | None = None) -> None:
        while name in found or name in _TAKEN:
            name += " (rival)"
        found[name] = _twelve_month_rates(source, values)

    if isinstance(given, Mapping):
        for name, series in given.items():
            add(name, series)
        return found
    for path in map(Path, given):
        known = _FRED_ID.search(path.name.upper())
        if known:
            add(_MEASURES[known[1]], path, _VALUES[known[2]])
        else:
            add(path.stem, path)
    return found


def _twelve_month_rates(source: Path | pd.Series, values: str | None) -> pd.Series:
    try:
        prices = read_price_series(source, values=values, frequency="monthly")
    except InputError as error:
        raise InputError(
            f"a rival must be one monthly series whose heading says what it holds, since --column "
            f"and --values do not apply to it. {error}"
        ) from None
    if prices.values == "year-on-year":
        return pd.Series(in_logs(prices.as_read.to_numpy()), prices.as_read.index)
    rates = prices.rates
    if not prices.logged:
        rates = pd.Series(in_logs(rates.to_numpy()), rates.index)
    return rates.rolling(12).mean()
