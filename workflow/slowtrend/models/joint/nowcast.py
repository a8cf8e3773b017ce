"""Putting the published months of the unfinished quarter into a quarterly model's forecast.

A quarter's rate is (1, 2, 3, 2, 1) / 9 on five monthly rates. Those that are out enter as data.
The others start from the last one and fade, as an AR(1), towards the rate that the model forecasts
for the quarter after. That AR(1) is fitted to the last years of monthly rates, around their mean
over the year before, and its errors give the band.
"""

import numpy as np
import pandas as pd

from slowtrend.data.monthly import Monthly
from slowtrend.data.surveys.targets import Target
from slowtrend.models.interface import Mixture

_MONTHS_FITTED, _FEWEST_MONTHS = 120, 12
_HALF_LIFE = 24  # months, of a past error's weight in the variance
_MOST_PERSISTENCE = 0.9


def with_published_months(forecast: Mixture, monthly: Monthly) -> Mixture:
    """Revise a forecast by quarter that starts with `monthly.unfinished_quarter`.

    It is left as it is if none of that quarter's own months is out, or if there are too few months.
    """
    quarter, last = monthly.unfinished_quarter, monthly.last_published
    start, weights = Target.quarters(quarter, quarter).monthly_weights()
    published = monthly.headline_in(start, last)
    fitted = _deviations_ar1(monthly.headline_in(last - _MONTHS_FITTED, last))
    if last < 3 * quarter or np.isnan(published).any() or fitted is None:
        return forecast
    persistence, variance = fitted
    means, variances = forecast.means.copy(), forecast.variances.copy()

    to_come, settled = weights[published.size :], forecast.means[:, 1]
    powers = persistence ** np.arange(to_come.size + 1)
    expected = settled[:, None] + (published[-1] - settled)[:, None] * powers[1:]
    means[:, 0] = weights[: published.size] @ published + expected @ to_come
    effects = [to_come[k:] @ powers[: to_come.size - k] for k in range(to_come.size)]
    variances[:, 0] = variance * np.square(effects).sum()

    # The next quarter's first two weights fall on the last two months of this one.
    rates = np.column_stack([np.tile(published, (len(means), 1)), expected])
    means[:, 1] += (rates[:, -2:] - settled[:, None]) @ weights[:2]
    return Mixture(means, variances)


def _deviations_ar1(rates: np.ndarray) -> tuple[float, float] | None:
    """The AR(1) coefficient and the recent error variance, or None if there are too few months."""
    series = pd.Series(rates)
    level = series.rolling(12, min_periods=6).mean().shift()
    pairs = pd.DataFrame({"now": series - level, "before": series.shift() - level}).dropna()
    spread = (pairs.before**2).sum()
    if len(pairs) < _FEWEST_MONTHS or spread == 0:
        return None
    persistence = float(np.clip((pairs.now * pairs.before).sum() / spread, 0.0, _MOST_PERSISTENCE))
    squares = (pairs.now - persistence * pairs.before) ** 2
    return persistence, float(squares.ewm(halflife=_HALF_LIFE).mean().iloc[-1])
