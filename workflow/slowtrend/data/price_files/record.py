"""A series of prices: as it was read, and as quarterly rates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.errors import InputError

VALUES = {
    "index": "a price index",
    "annualised": "annualised rates",
    "quarterly": "percent changes on the previous quarter",
    "monthly": "percent changes on the previous month",
    "year-on-year": "percent changes on the year",
    "previous-100": "ratios to the period before, which is 100",
    "year-ago-100": "ratios to a year before, which is 100",
}
# For each kind of percent change, the same change written as a ratio.
RATIOS = {"monthly": "previous-100", "quarterly": "previous-100", "year-on-year": "year-ago-100"}
YEARLY = ("year-on-year", "year-ago-100")
FREQUENCIES = ("quarterly", "monthly")
SEASONAL = ("auto", "adjust", "none")


def log_rates(series: pd.Series, values: str) -> pd.Series | None:
    """Each row's inflation in percent a year, if the series holds `values`; None if it cannot.

    The rates are continuously compounded, but for annualised ones, which stay as given. For the
    `YEARLY` readings they are over the year that ends in the row.
    """
    rows_a_year = 12 if series.index.freqstr == "M" else 4
    if values == "annualised":
        return series.copy()
    levels = series if values == "index" or values in RATIOS.values() else series + 100
    if (levels <= 0).any():
        return None
    logs = 100 * np.log(levels / 100)
    if values == "index":
        return rows_a_year * logs.diff()
    if values in YEARLY:
        return logs
    return (4 if values == "quarterly" else rows_a_year) * logs


class Described(NamedTuple):
    """A series' place in its file, its own headings, and the text of the whole table.

    `rows` has the number of each period's row, or 0, if those are known. Where dates run
    across, the `line` that holds a period is a column.
    """

    place: str
    label: str
    tags: Sequence[str]
    titles: Sequence[str] = ()
    rows: Sequence[int] = ()
    line: str = "row"

    def where(self, series: pd.Series, period: pd.Period) -> str:
        row = self.rows[series.index.get_loc(period)] if self.rows else 0
        return f"{self.place}, {self.line} {row}" if row else f"{self.place}, {period}"

    def not_a_rate(self, series: pd.Series, period: pd.Period, cause: str) -> InputError:
        return InputError(
            f"{self.where(series, period)}: '{series[period]:g}' in column {self.label} {cause}. "
            "If the values are right, pass --trust-units (check_units=False)"
        )


@dataclass(frozen=True, eq=False)
class PriceSeries:
    """One series of prices, and how it was read.

    Attributes:
        values: the key of `VALUES` that `as_read` was taken to be.
        as_read: on a monthly or quarterly PeriodIndex without gaps.
        rates: annualised rates in percent, not seasonally adjusted by us. They are quarterly,
            unless monthly ones were asked for.
        said_adjusted: what the file says of seasonal adjustment, if anything.
        factors: the seasonal pattern in `rates`, if one is to be taken out.
        notes: what was decided, as sentences. `warnings` are reasons for doubt.
        why: how `values` was decided, as in "by its heading".
        months: the file's monthly values, if monthly rates can be made from them.
        file_notes: those of the notes that hold at any frequency. So do `file_warnings`.
        title: the series' name in words. `id` and `source` are empty if the file gives none.
        titles: the text that belongs to the whole table.
        others: the names of the file's other series.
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
    why: str = ""
    months: pd.Series | None = None
    file_notes: tuple[str, ...] = ()
    file_warnings: tuple[str, ...] = ()
    title: str = ""
    id: str = ""
    source: str = ""
    titles: tuple[str, ...] = ()
    others: tuple[str, ...] = ()

    @property
    def has_months(self) -> bool:
        return self.months is not None

    @property
    def logged(self) -> bool:
        """Whether the rates are continuously compounded by us. Annualised ones stay as given."""
        return self.values != "annualised"

    @property
    def is_from_yearly_changes(self) -> bool:
        return self.values in YEARLY

    @property
    def is_monthly(self) -> bool:
        """Whether `rates` has a row a month."""
        return bool(self.rates.index.freqstr == "M")

    @property
    def inflation(self) -> pd.Series:
        return self.rates if self.factors is None else self.rates - self.factors

    def noted(self, notes: Sequence[str], warnings: Sequence[str] = ()) -> "PriceSeries":
        """With more that is to be said about the file."""
        return replace(
            self,
            notes=(*self.notes, *notes),
            warnings=(*self.warnings, *warnings),
            file_notes=(*self.file_notes, *notes),
            file_warnings=(*self.file_warnings, *warnings),
        )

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
