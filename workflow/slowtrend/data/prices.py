"""From published levels to quarterly rates of growth."""

import numpy as np
import pandas as pd

from slowtrend.errors import InputError

LONGEST_FILLED_GAP = 2  # months


def quarterly_levels(levels: pd.Series, place: str) -> tuple[pd.Series, list[pd.Period]]:
    """Quarterly means of a monthly level, and the months that had to be filled.

    A gap of up to `LONGEST_FILLED_GAP` months is filled by interpolating the logarithm, because the
    mean of the other months would misstate that quarter's growth and the next one's. A quarter that
    still lacks a month is NaN. Quarterly levels are returned as they are.
    """
    for period, level in levels[levels <= 0].items():
        raise InputError(f"{place}, {period}: {level:g} is not a level, which must be positive")
    if levels.index.freqstr != "M":
        return levels, []
    filled, months = filled_months(levels)
    by_quarter = filled.groupby(levels.index.asfreq("Q"))
    return by_quarter.sum(min_count=3) / 3, months


def filled_months(levels: pd.Series) -> tuple[pd.Series, list[pd.Period]]:
    """A monthly level with its short gaps filled log-linearly, and the months that were filled."""
    missing = levels.isna()
    gap_length = missing.groupby((~missing).cumsum()).transform("sum")
    to_fill = missing & (gap_length <= LONGEST_FILLED_GAP)
    filled = levels.mask(to_fill, np.exp(np.log(levels).interpolate()))
    return filled, list(levels.index[to_fill])


def annualised_growth(levels: pd.Series, *, log_units: bool) -> pd.Series:
    """Percent a year from quarterly levels: 400 dlog x, or 100 ((x_t / x_{t-1})^4 - 1)."""
    ratio = levels / levels.shift(1)
    return 400 * np.log(ratio) if log_units else 100 * (ratio**4 - 1)
