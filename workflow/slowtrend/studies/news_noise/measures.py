"""Two measures of one quantity, and a user's file of them."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from slowtrend.data import units
from slowtrend.data.prices import annualised_growth, quarterly_levels
from slowtrend.data.quarterly import read_quarterly
from slowtrend.data.quarters import describe_quarters, quarter_index
from slowtrend.data.tables.grid import TableSource
from slowtrend.errors import InputError, InputWarning


@dataclass(frozen=True, eq=False)
class Measures:
    """Two series over consecutive quarters, oldest first.

    Attributes:
        place: where they come from, for messages.
        quarters: (T,) labels such as "1978Q1".
        growth: (T, 2) with NaN where missing.
        notes: each repair or omission made on the way, as a sentence.
    """

    place: str
    names: tuple[str, str]
    quarters: tuple[str, ...]
    growth: np.ndarray
    notes: tuple[str, ...] = ()

    def row(self, quarter: str) -> int:
        """The position of a quarter, which must be in the sample."""
        row = quarter_index(quarter) - quarter_index(self.quarters[0])
        if not 0 <= row < len(self.quarters):
            raise InputError(
                f"{self.place}: {quarter} is outside the sample, "
                f"{self.quarters[0]} to {self.quarters[-1]}"
            )
        return row

    def window(self, first: str | None, last: str | None) -> "Measures":
        start, end = self.row(first or self.quarters[0]), self.row(last or self.quarters[-1])
        if start > end:
            raise InputError(f"the first quarter, {first}, comes after the last, {last}")
        rows = slice(start, end + 1)
        return replace(self, quarters=self.quarters[rows], growth=self.growth[rows])


def from_levels(levels: pd.DataFrame, place: str, notes: Sequence[str] = ()) -> Measures:
    """Compounded annual growth of two columns, from the first quarter that has both to the last."""
    checked = {name: quarterly_levels(levels[name], f"{place}, {name}")[0] for name in levels}
    growth = annualised_growth(pd.DataFrame(checked), log_units=False)
    complete = growth.dropna().index
    if complete.empty:
        raise InputError(f"{place}: no quarter has growth in both {' and '.join(checked)}")
    growth = growth.loc[complete[0] : growth.last_valid_index()]
    first, second = checked
    quarters = tuple(map(str, growth.index))
    return Measures(place, (first, second), quarters, growth.to_numpy(copy=True), tuple(notes))


def read_measures(
    source: TableSource,
    columns: Sequence[str] = (),
    *,
    levels: bool | None = None,
    first_quarter: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Measures:
    """Read two quarterly series from a file or a DataFrame, as docs/data-files.md describes.

    Args:
        columns: the two headings; needed only if the table has more columns of numbers.
        levels: True turns levels into growth, 100((x_t / x_{t-1})^4 - 1). False uses the values as
            they are. None does too, but refuses values that look like levels.
    """
    if columns and (len(columns) != 2 or columns[0].lower() == columns[1].lower()):
        raise InputError(f"columns: name two different columns, not {columns!r}")
    table = read_quarterly(
        source, columns, rates=False, first_quarter=first_quarter, sheet=sheet, decimal=decimal
    )
    if len(table.columns) != 2:
        raise InputError(
            f"{table.place}: expected two columns of numbers, but found "
            f"{', '.join(table.columns)}. Name two (the option `columns`)"
        )
    frame = pd.DataFrame(table.columns, index=pd.PeriodIndex(table.quarters, freq="Q"))
    if levels:
        return _with_remarks(from_levels(frame, table.place, table.notes))
    for name, values in table.columns.items():
        table.require([name])
        if levels is None and units.looks_like_levels(values[~np.isnan(values)]):
            raise InputError(
                f"{table.place}: column {name} looks like a level, not a growth rate. Pass "
                "--levels (levels=True) to turn it into growth, or --rates (levels=False) if not"
            )
    first, second = table.columns
    growth = frame.to_numpy(copy=True)
    return _with_remarks(
        Measures(table.place, (first, second), table.quarters, growth, table.notes)
    )


def _with_remarks(measures: Measures) -> Measures:
    start, remarks = quarter_index(measures.quarters[0]), []
    for name, values in zip(measures.names, measures.growth.T, strict=True):
        gaps, far = np.flatnonzero(np.isnan(values)), units.outliers(values)
        if gaps.size:
            remarks.append(f"{name} is missing in {describe_quarters(start + gaps)}.")
        if far.size:
            remarks.append(
                f"{name} is far from its other values in {describe_quarters(start + far)}."
            )
            warnings.warn(f"{measures.place}: {remarks[-1]}", InputWarning, stacklevel=3)
    return replace(measures, notes=(*measures.notes, *remarks))
