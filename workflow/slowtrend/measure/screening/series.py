"""Whole series that are at odds with the others. Rates are in ordinary percent a year."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.measure.observed import periods_a_year
from slowtrend.measure.screening.cells import GROSS, is_round

# A spell is (years, points): forecasts are away if they are that far off in each of those years.
_SPELLS = ((4, 1.5), (3, 2.0))
# They are also away if the mean gap of a long stretch is large, and is many standard errors.
_LONG_YEARS, _LEAST_MEAN_GAP, _LEAST_T_STATISTIC = (30, 20, 10, 6), 0.75, 5.0


class Gap(NamedTuple):
    """The means of forecasts and of inflation over the last `years` in which both are known."""

    years: int
    forecasts: float
    inflation: float

    @property
    def points(self) -> float:
        return self.forecasts - self.inflation


def looks_gross(values: pd.Series, inflation: pd.Series) -> bool:
    """Whether a whole series is written as 1.025 for 2.5%."""
    known = values.dropna().to_numpy()
    if known.size < 2 or known.min() < 0.9 or known.max() > 2.5 or is_round(known):
        return False
    is_too_calm = known.max() < 1.15 and 0 < np.quantile(np.abs(np.diff(known)), 0.9) < 0.01
    typical = inflation[values.first_valid_index() : values.last_valid_index()].median()
    miss_as_given = abs(np.median(known) - typical)
    miss_as_gross = abs(np.median(GROSS.undo(known)) - typical)
    return bool(is_too_calm or miss_as_given > max(0.5, 4 * miss_as_gross))


def lasting_gap(forecasts: pd.Series, inflation: pd.Series) -> Gap | None:
    """Return how far forecasts have sat from inflation, if they have for years and still do.

    A surge such as that of 2021-22 makes a large mean gap too. It does not count, because the gap
    is not large in every year, and its mean is not many standard errors.
    """
    ends = forecasts.last_valid_index(), inflation.last_valid_index()
    if None in ends:
        return None
    both = pd.DataFrame({"forecasts": forecasts, "inflation": inflation})[: min(ends)]
    year = periods_a_year(inflation)
    years_back = np.arange(len(both))[::-1] // year
    grouped = both.groupby(years_back)
    yearly = grouped.mean()[grouped["inflation"].count() > year / 2].dropna()
    gaps = (yearly["forecasts"] - yearly["inflation"]).to_numpy()  # the newest year first
    allowance = max(1.0, yearly["forecasts"][:4].abs().mean() / 4)  # high inflation is less exact

    def over(years: int) -> Gap:
        return Gap(years, *yearly[:years].mean())

    for years, points in _SPELLS:
        shares = gaps * np.sign(gaps[:1]) / (points * allowance)
        if gaps.size >= years and (shares[:years] > 1).all():
            is_away = np.append(shares > 0.5, False)
            return over(int(np.argmin(is_away)))
    for most in _LONG_YEARS:
        stretch = gaps[:most]
        if stretch.size < _LONG_YEARS[-1]:
            break
        mean, error = stretch.mean(), stretch.std(ddof=1) / np.sqrt(stretch.size)
        is_large = abs(mean) > max(_LEAST_MEAN_GAP * allowance, _LEAST_T_STATISTIC * error)
        if is_large and gaps[:3].mean() / mean > 0.5:
            return over(stretch.size)
    return None
