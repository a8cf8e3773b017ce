"""What the gap and its volatility do in each recession, for the paper's claims about them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.quarters import decimal_years

SHARP_FALL = -1.0  # points of annual inflation


class Cyclicality(NamedTuple):
    """In how many of the sample's `recessions` the gap fell sharply, and its volatility rose."""

    recessions: int
    gap_fell: int
    volatility_rose: int


def cyclicality(
    gap: pd.Series, volatility: pd.Series, recessions: Sequence[Sequence[float]]
) -> Cyclicality:
    """Count over the recessions that overlap the sample.

    The gap fell sharply if it went below `SHARP_FALL` in some quarter of the recession. Its
    volatility rose if it was higher in the recession's last quarter than in its first.

    Args:
        gap, volatility: filtered medians, indexed by quarters such as "1990Q3".
        recessions: the start and the end of each, in decimal years.
    """
    quarter_starts = np.floor(4 * decimal_years(list(gap.index))) / 4
    count = gap_fell = volatility_rose = 0
    for start, end in recessions:
        inside = (quarter_starts + 0.25 > start) & (quarter_starts < end)
        if inside.any():
            count += 1
            gap_fell += int(gap[inside].min() < SHARP_FALL)
            volatility_rose += int(volatility[inside].iloc[-1] > volatility[inside].iloc[0])
    return Cyclicality(count, gap_fell, volatility_rose)
