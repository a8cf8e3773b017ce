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
        rates: annualised quarterly rates in percent, not seasonally adjusted by us.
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
    def inflation(self) -> pd.Series:
        return self.rates if self.factors is None else self.rates - self.factors

    def until(self, quarter: str) -> "PriceSeries":
        """Its rates up to a quarter, and no seasonal pattern, which may rest on later ones."""
        return replace(
            self, rates=self.rates[self.rates.index <= pd.Period(quarter, "Q")], factors=None
        )

    def factors_at(self, quarters: np.ndarray) -> np.ndarray:
        """At these `quarter_index`es. Beyond the ends, the nearest year's pattern goes on."""
        assert self.factors is not None
        start, size = self.factors.index[0], len(self.factors)
        rows = quarters - (4 * start.year + start.quarter - 1)
        rows = np.where(
            rows < size, np.where(rows < 0, rows % 4, rows), size - 4 + (rows - size) % 4
        )
        return self.factors.to_numpy()[rows]
