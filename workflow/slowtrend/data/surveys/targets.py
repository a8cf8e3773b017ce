"""What a survey answer forecasts, as weights on annualised quarterly rates.

Every target is the growth of prices, at an annual rate, from one stretch of months to a later one
of the same length. Months count as 12 * year + month - 1, so that `month // 3` is a quarter index.
"""

import calendar
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from slowtrend.data.quarters import quarter_label


class Target(NamedTuple):
    """The growth of the mean price over `length` months from `start`, on `lag` months before."""

    start: int
    length: int
    lag: int

    @classmethod
    def quarters(cls, first: int, last: int) -> "Target":
        """The mean of the quarterly rates from the quarter `first` to `last`."""
        return cls(3 * last, 3, 3 * (last - first + 1))

    @classmethod
    def year(cls, year: int) -> "Target":
        """A calendar year, average on average."""
        return cls(12 * year, 12, 12)

    @classmethod
    def month(cls, month: int) -> "Target":
        """A month on the same month a year earlier."""
        return cls(month, 1, 12)

    @property
    def label(self) -> str:
        """Such as 2027, 2027Q2, 2027Q1-2036Q4 or 2027Mar."""
        if self.length == 12:
            return str(self.start // 12)
        if self.length == 1:
            return f"{self.start // 12}{calendar.month_abbr[self.start % 12 + 1]}"
        ends = {(self.start - self.lag) // 3 + 1, self.start // 3}
        return "-".join(map(quarter_label, sorted(ends)))

    def weights(self) -> "Weights":
        """They sum to one. A year's are (1, 2, 3, 4, 3, 2, 1) / 16, from Q2 of the year before."""
        quarter, month = divmod(self.start, 3)
        first, values = _weights(month, self.length, self.lag)
        return Weights(quarter + first, values)

    def monthly_weights(self) -> "Weights":
        """The weights on annualised monthly rates, from the month `first`. They sum to one.

        A quarter's are (1, 2, 3, 2, 1) / 9, from the second month of the quarter before.
        """
        values = np.convolve(np.ones(self.length), np.ones(self.lag)) / (self.length * self.lag)
        return Weights(self.start - self.lag + 1, values)


class Weights(NamedTuple):
    """`values[k]` is the weight on the rate of the quarter, or month, whose index is `first + k`."""

    first: int
    values: np.ndarray


@lru_cache(maxsize=1024)
def _weights(start: int, length: int, lag: int) -> Weights:
    rates = np.arange((start - lag) // 3 - 1, (start + length) // 3 + 2)
    growth = _in_level(start, length, rates) - _in_level(start - lag, length, rates)
    used = np.flatnonzero(growth > 1e-12)
    values = growth[used[0] : used[-1] + 1] * 3 / lag
    values.flags.writeable = False
    return Weights(int(rates[used[0]]), values)


def _in_level(start: int, length: int, rates: np.ndarray) -> np.ndarray:
    """The share of each quarter's rate that is in the mean log price of some months.

    A quarter's mean price holds all of its own rate. A single month lies on the straight line
    between the quarterly means, each of which stands at its quarter's middle month.
    """
    months = np.arange(start, start + length)
    whole_quarters = start % 3 == 0 and length % 3 == 0
    times = months // 3 if whole_quarters else (months - 1) / 3
    return np.clip(times[:, None] - rates + 1, 0, 1).mean(axis=0)
