"""A series of prices: as it was read, and as quarterly rates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

VALUES = {
    "index": "a price index",
    "annualised": "annualised rates",
    "quarterly": "percent changes on the previous quarter",
    "monthly": "percent changes on the previous month",
    "year-on-year": "percent changes on the year",
}
FREQUENCIES = ("quarterly", "monthly")
SEASONAL = ("auto", "adjust", "none")


class Described(NamedTuple):
    """A series' place in its file, its own headings, and the text of the whole table.

    `rows` has the number of each period's row, or 0, if those are known.
    """

    place: str
    label: str
    tags: Sequence[str]
    titles: Sequence[str] = ()
    rows: Sequence[int] = ()

    def where(self, series: pd.Series, period: pd.Period) -> str:
        row = self.rows[series.index.get_loc(period)] if self.rows else 0
        return f"{self.place}, row {row}" if row else f"{self.place}, {period}"


@dataclass(frozen=True, eq=False)
class PriceSeries:
    """
    Attributes:
        values: the key of `VALUES` that `as_read` was taken to be.
        as_read: on a monthly or quarterly PeriodIndex without gaps.
        rates: annualised rates in percent, not seasonally adjusted by us. They are quarterly,
            unless monthly ones were asked for.
        said_adjusted: what the file says of seasonal adjustment, if anything.
        factors: the seasonal pattern in `rates`, if one is to be taken out.
        notes: what was decided, as sentences. `warnings` are reasons for doubt.
    """

    place: str
    label: str
    values: str
    as_read: pd.Series
    rates: pd.Series
    said_adjusted: bool | None = None
    factors: pd.Series | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def logged(self) -> bool:
        """Whether the rates are continuously compounded by us. Annualised ones stay as given."""
        return self.values != "annualised"

    @property
    def is_from_yearly_changes(self) -> bool:
        return self.values == "year-on-year"

    @property
    def is_monthly(self) -> bool:
        """Whether `rates` has a row a month."""
        return bool(self.rates.index.freqstr == "M")

    @property
    def inflation(self) -> pd.Series:
        return self.rates if self.factors is None else self.rates - self.factors

    def until(self, quarter: str) -> "PriceSeries":
        """Its rates to the end of a quarter such as "2020Q1", or of a month such as "2020-02".

        The seasonal pattern is dropped, because it may rest on later rates.
        """
        last = pd.Period(quarter).asfreq(self.rates.index.freq, "end")
        return replace(self, rates=self.rates[self.rates.index <= last], factors=None)

    def factors_for(self, periods: pd.PeriodIndex) -> np.ndarray:
        """The seasonal pattern in these periods, or zeros if none is taken out.

        The periods have the frequency of `rates`. Beyond its ends, the nearest year's pattern goes on.
        """
        if self.factors is None:
            return np.zeros(len(periods))
        year, size = (12 if self.is_monthly else 4), len(self.factors)
        rows = periods.asi8 - self.factors.index[0].ordinal
        rows = np.where(rows < 0, rows % year, rows)
        rows = np.where(rows < size, rows, size - year + (rows - size) % year)
        return self.factors.to_numpy()[rows]

    def factors_at(self, quarters: np.ndarray) -> np.ndarray:
        """`factors_for` the quarters that have these values of `quarter_index`."""
        return self.factors_for(pd.PeriodIndex.from_ordinals(quarters - 4 * 1970, freq="Q"))
