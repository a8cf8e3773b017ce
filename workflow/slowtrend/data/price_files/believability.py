"""How hard it is to believe the inflation that each reading of a series implies.

A doubt of 0 is ordinary, and each further point makes a reading a few times less likely. The
ranges are wide ones for consumer prices, from Japan's deflation to Brazil's hyperinflation.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.price_files.record import YEARLY, log_rates

_FEWEST_CHANGES = 14  # for an autocorrelation
_HIGH, _LOW, _DEFLATION = 15.0, 1.4, -2.0  # percent a year
# The usual change in inflation from one row to the next, as a share of inflation plus two points.
_STEPS = {
    ("M", False): (0.08, 5.0),
    ("Q", False): (0.04, 2.0),
    ("M", True): (0.01, 0.25),
    ("Q", True): (0.03, 0.6),
}


class Signature(NamedTuple):
    """The rank autocorrelations of a series' changes, at one row and at a year.

    A change on the year takes in each shock for a year and then drops it, so they are about 0 and
    −0.5. For the rates of single periods they are below zero, and about zero or above.
    """

    near: float
    year: float
    size: int


def doubt(series: pd.Series, values: str) -> float:
    """The doubt about reading the series as `values`; infinite if that is impossible."""
    rates = log_rates(series, values)
    if rates is None:
        return math.inf
    if values == "index":
        rates = _across_gaps(series)
    total = _doubt_level(rates, values) + _doubt_steps(rates, values) + _doubt_echo(series, values)
    if values == "index":
        return total + _doubt_index(series)
    return total + _doubt_rise(series)


def implied(series: pd.Series, values: str) -> tuple[float, float]:
    """Mean inflation under a reading that is possible, over all rows and over the last year."""
    rates = _across_gaps(series) if values == "index" else log_rates(series, values)
    assert rates is not None
    last = rates.dropna().iloc[-1 if values in YEARLY else -_rows_a_year(series) :]
    return float(rates.mean()), float(last.mean())


def signature(series: pd.Series) -> Signature:
    changes = series.diff().rank()
    count = int(changes.count())
    if count < _FEWEST_CHANGES or changes.std() == 0:
        return Signature(math.nan, math.nan, count)
    with np.errstate(invalid="ignore", divide="ignore"):
        return Signature(changes.autocorr(1), changes.autocorr(_rows_a_year(series)), count)


def restarts_each_january(series: pd.Series) -> bool:
    """Whether the values build up through each year, as changes since December do."""
    if series.index.freqstr != "M" or series.count() < 36:
        return False
    sizes = (series - (100 if series.median() > 80 else 0)).abs()
    by_month = sizes.groupby(series.index.month).mean().reindex(range(1, 13))
    grows = (by_month.diff() > 0).sum() >= 8 and by_month[7:].min() > 0.6 * by_month.max()
    return bool(grows and by_month[1] < 0.4 * by_month[12])


def _rows_a_year(series: pd.Series) -> int:
    return 12 if series.index.freqstr == "M" else 4


def _across_gaps(index: pd.Series) -> pd.Series:
    return 100 * _rows_a_year(index) * np.log(index).interpolate().diff()


def _doubt_level(rates: pd.Series, values: str) -> float:
    """Inflation is seldom very high, or well below zero for long, or always next to zero."""
    year = _rows_a_year(rates)
    yearly = rates if values in YEARLY else rates.rolling(year, min_periods=year // 2).mean()
    typical = yearly.median() if yearly.count() else rates.median()
    high = min(2 * math.log(max(typical / _HIGH, 1)), 4 if values != "index" else 2)
    falling = min(
        3 * math.log(max(yearly.quantile(0.2) / _DEFLATION, 1)), 2 if values == "index" else 8
    )
    small = min(3 * math.log(_LOW / min(max(rates.abs().quantile(0.75), 0.01), _LOW)), 2)
    return high + small + (falling if yearly.count() else 0)


def _doubt_steps(rates: pd.Series, values: str) -> float:
    """Inflation neither stands still nor leaps about, and it moves more when it is high."""
    shares = (rates.diff().abs() / (rates.abs().rolling(2).min() + 2)).dropna()
    if shares.empty:
        return 0.0
    share = max(shares.clip(upper=shares.quantile(0.75)).mean(), 1e-3)
    least, most = _STEPS[rates.index.freqstr[0], values in YEARLY]
    too_steady = min(3 * math.log(max(least / share, 1)), 3 if rates.median() < _HIGH else 6)
    if values == "index":
        most *= 1.5  # as of fuel or fresh food
    return too_steady + 4 * math.log(max(share / most, 1))


def _doubt_echo(series: pd.Series, values: str) -> float:
    """Only changes on the year drop each shock a year after they took it in."""
    near, year, count = signature(series)
    if math.isnan(near) or math.isnan(year):
        return 0.0
    if values in YEARLY:  # they are smooth, and they do echo
        sign = max(2.2 * (year + 0.05), -2.5 * (near + 0.2))
    elif values == "index":  # it is smooth too, but does not echo
        sign = -2.2 * (year + 0.1)
    else:  # a single period's rate is rough, and does not echo
        sign = 1.6 * (near - year - 0.15) if near > -0.1 else 0
    return float(np.clip(min(math.sqrt(count), 12) * sign, 0, 6))


def _doubt_index(index: pd.Series) -> float:
    """An index goes somewhere in a year, and it is seldom on a base under 20."""
    logs = np.log(index).interpolate()
    step, year = logs.diff().abs().mean(), logs.diff(_rows_a_year(index)).abs().mean()
    usual = 2.0 if index.index.freqstr == "M" else 1.3
    stuck = 8 * math.log(usual * step / year) if 0 < year < usual * step else 0
    # Prices may be flat for years, but a ratio around 100 always is.
    drift = 100 * _rows_a_year(index) * logs.diff().mean()
    is_flat = drift < _LOW and index.quantile(0.2) > 98
    return (
        min(stuck, 4) + (2 if is_flat and index.min() < 104 else 0) + (5 if index.max() < 20 else 0)
    )


def _doubt_rise(series: pd.Series) -> float:
    """Prices rise year after year, and inflation does not."""
    changes = series.diff(_rows_a_year(series)).dropna()
    changes = changes[changes != 0]
    if changes.empty:
        return 0.0
    years = len(changes) / _rows_a_year(series)
    return float(np.clip(3 * years * ((changes > 0).mean() - 0.7), 0, 8))
