"""How hard it is to believe the inflation that each reading of a series implies.

A doubt of 0 is ordinary, and each further point makes a reading a few times less likely. The
ranges are wide ones for consumer prices, from Japan's deflation to Brazil's hyperinflation.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.price_files.record import RATIOS, YEARLY, log_rates

_FEWEST_CHANGES = 14  # for an autocorrelation
_LOWEST_RATIO = 70  # prices do not fall by a third, period after period
_LONG_RUN = 25  # years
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
    if rates is None or (values in RATIOS.values() and series.median() < _LOWEST_RATIO):
        return math.inf
    if values == "index":
        rates = _across_gaps(series)
    total = _doubt_level(rates, values) + _doubt_steps(rates, values) + _doubt_echo(series, values)
    if values == "index":
        return total + _doubt_index(series)
    return total + _doubt_rise(series) + _doubt_drift(series, values)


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


def share_of_rises(series: pd.Series) -> float:
    """Of the changes on a year before, the share that are rises."""
    changes = series.diff(_rows_a_year(series))
    return int((changes > 0).sum()) / max(int((changes.abs() > 0).sum()), 1)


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
    if yearly.isna().all():
        return 0.0
    high = 2 * _excess(yearly.median() / _HIGH)
    falling = 3 * _excess(yearly.quantile(0.2) / _DEFLATION)
    if values == "index":  # it may be of fuel, or of computers
        return min(high, 2) + min(falling, 2)
    small = 3 * _excess(_LOW / max(rates.abs().quantile(0.75), 0.01))
    return min(high, 4) + min(falling, 8) + min(small, 2)


def _excess(ratio: float) -> float:
    """The logarithm of a ratio that is past its bound of 1, and otherwise 0."""
    return math.log(max(ratio, 1))


def _doubt_steps(rates: pd.Series, values: str) -> float:
    """Inflation neither stands still nor leaps about, and it moves more when it is high."""
    shares = (rates.diff().abs() / (rates.abs().rolling(2).min() + 2)).dropna()
    if shares.empty:
        return 0.0
    share = max(shares.clip(upper=shares.quantile(0.75)).mean(), 1e-3)
    least, most = _STEPS[rates.index.freqstr[0], values in YEARLY]
    too_steady = 3 * _excess(least / share)
    if values == "index":
        return min(too_steady, 1) + 4 * _excess(share / (1.5 * most))
    return min(too_steady, 3 if rates.median() < _HIGH else 6) + 4 * _excess(share / most)


def _doubt_drift(series: pd.Series, values: str) -> float:
    """One period's change in prices is mostly noise. It does not drift slowly as a level does."""
    is_usual_for_quarters = values in ("annualised", "quarterly") and _rows_a_year(series) == 4
    if values in YEARLY or is_usual_for_quarters:
        return 0.0
    steps, spreads = series.diff().abs(), (series - series.median()).abs()
    step, spread = (x.clip(upper=x.quantile(0.75)).mean() for x in (steps, spreads))
    return min(6 * _excess(0.7 * spread / step), 5) if step > 0 else 0.0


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
    """An index goes somewhere in a year, it mostly rises, and it is seldom on a base under 20."""
    logs = np.log(index).interpolate()
    step, year = logs.diff().abs().mean(), logs.diff(_rows_a_year(index)).abs().mean()
    usual = 2.0 if index.index.freqstr == "M" else 1.3
    stuck = 8 * math.log(usual * step / year) if 0 < year < usual * step else 0
    # Prices may be flat for years, but then near their base. A rate or a ratio is flat anywhere.
    is_flat = 100 * _rows_a_year(index) * logs.diff().mean() < _LOW
    is_off_base = index.min() > 102 or index.max() < 85
    flat = 0.0
    if is_flat and is_off_base:
        flat = 3.0
    elif is_flat and index.quantile(0.2) > 98:
        flat = 2.0
    return min(stuck, 4) + flat + (5 if index.max() < 20 else 0)


def _doubt_rise(series: pd.Series) -> float:
    """Prices rise year after year, and inflation does not."""
    years = series.diff(_rows_a_year(series)).count() / _rows_a_year(series)
    year_by_year = np.clip(3 * years * (share_of_rises(series) - 0.7), 0, 8)
    if years < _LONG_RUN or series.std() == 0:
        return float(year_by_year)
    # The price of fuel falls in many years, yet it climbs over the decades.
    known = series.dropna()
    with_time = np.corrcoef(known.rank(), np.arange(len(known)))[0, 1]
    return float(max(year_by_year, np.clip(30 * (with_time - 0.85), 0, 3)))
