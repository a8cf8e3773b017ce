"""Users' tables of quarterly series, read the same however they were saved."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from slowtrend.data import units
from slowtrend.data.quarters import describe_quarters, quarter_index, quarter_label
from slowtrend.data.tables.date_numbers import spelt_out
from slowtrend.data.tables.dates import has_short_year, is_date
from slowtrend.data.tables.delimited import SPACES
from slowtrend.data.tables.grid import Grid, Row, TableSource, read_grids
from slowtrend.data.tables.header import Layout, NoHeader, find_layout, positional_layout
from slowtrend.data.tables.limits import MAX_QUARTERS
from slowtrend.data.tables.row_dates import quarters_of
from slowtrend.data.tables.values import decimal_mark, interpretations, number
from slowtrend.errors import InputError, InputWarning

FEWEST_QUARTERS = 12


@dataclass(frozen=True, eq=False)
class QuarterlyTable:
    """Consecutive quarters, oldest first.

    Attributes:
        place: the file and sheet, for messages.
        quarters: (T,) labels such as "1981Q4".
        columns: (T,) values by name, NaN where missing. An optional column may be absent.
        notes: each repair or omission, as a sentence. Each was also an `InputWarning`.
        headings: each column's, as the file writes it. There are none if it has no header.
        rows: (T,) the number of each quarter's row, or 0.
    """

    place: str
    quarters: tuple[str, ...]
    columns: dict[str, np.ndarray]
    notes: tuple[str, ...]
    headings: dict[str, str] = field(default_factory=dict)
    rows: tuple[int, ...] = ()

    def require(self, names: Sequence[str], minimum: int = FEWEST_QUARTERS) -> None:
        """Refuse the table unless `minimum` quarters have a value in at least one of `names`."""
        count = int(np.any([~np.isnan(self.columns[name]) for name in names], axis=0).sum())
        if count < minimum:
            raise InputError(
                f"{self.place}: too few rows: {count} with a value for {' or '.join(names)}, "
                f"where at least {minimum} are needed"
            )


def read_quarterly(
    source: TableSource,
    required: Sequence[str] = (),
    optional: Sequence[str] = (),
    *,
    rates: bool = True,
    check_units: bool = True,
    minimum: int = FEWEST_QUARTERS,
    may_be_empty: Sequence[str] = (),
    first_quarter: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    headerless: Sequence[str] = (),
    keep_lag_row: bool = False,
    any_units: Sequence[str] = (),
) -> QuarterlyTable:
    """Read named columns of a CSV, TSV, xlsx or xls file, or of a DataFrame.

    Args:
        required: headings, matched whatever their case, spacing and order. If there are none,
            every named column of numbers is returned, in the file's order.
        optional: further headings, returned if present.
        rates: whether the values are percent a year. False allows levels, or anything else.
        check_units: whether to refuse rates that look like levels or fractions.
        minimum: the fewest values in each required column, but for those in `may_be_empty`.
        first_quarter: the quarter of the first row, for a table that has no dates.
        sheet: the workbook's sheet, needed only if several have the columns.
        decimal: "." or ",", needed only if no cell shows which is the decimal mark.
        headerless: the columns, in order, of a file that holds only numbers.
        keep_lag_row: whether to keep the last of any empty quarters at the start.
        any_units: the columns whose units the caller checks.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal: {decimal!r} is neither '.' nor ','")
    grid, layout = _find_table(source, sheet, required, optional, headerless)
    rows, notes = data_rows(grid, layout)
    quarters = _quarters(grid, layout, rows, first_quarter, notes)
    by_quarter = dict(zip(quarters, rows, strict=True))
    span = range(min(quarters), max(quarters) + 1)
    values = np.full((len(span), len(layout.columns)), np.nan)
    values[np.array(quarters) - span[0]] = _numbers(grid, layout, rows, decimal, rates, any_units)
    if rates and check_units:
        notes += _check_rates(grid, layout, values, [by_quarter.get(q) for q in span], any_units)

    observed = np.flatnonzero(~np.isnan(values).all(axis=1))
    kept = (
        slice(max(observed[0] - keep_lag_row, 0), observed[-1] + 1) if observed.size else slice(0)
    )
    if empty := [quarter for quarter in span if quarter not in span[kept]]:
        notes.append(
            f"Quarters with no values at the ends were left out: {describe_quarters(empty)}."
        )
    if skipped := [quarter for quarter in span[kept] if quarter not in by_quarter]:
        notes.append(
            f"Quarters that have no row are treated as missing: {describe_quarters(skipped)}."
        )
    columns = {name: values[kept, i].copy() for i, name in enumerate(layout.columns)}
    header = layout.header
    headings = {name: header.text(i) for name, i in layout.columns.items()} if header else {}
    numbers = tuple(by_quarter[q].number if q in by_quarter else 0 for q in span[kept])
    labels = tuple(map(quarter_label, span[kept]))
    table = QuarterlyTable(grid.place, labels, columns, tuple(notes), headings, numbers)
    for name in required:
        if name not in may_be_empty:
            table.require([name], minimum)
    table.require(list(columns), minimum)
    for note in notes:
        warnings.warn(f"{grid.place}: {note}", InputWarning, stacklevel=2)
    return table


def _find_table(
    source: TableSource,
    sheet: str | None,
    required: Sequence[str],
    optional: Sequence[str],
    headerless: Sequence[str],
) -> tuple[Grid, Layout]:
    found, failures = [], []
    for grid in read_grids(source, sheet=sheet):
        try:
            found.append((grid, find_layout(grid, required, optional)))
        except NoHeader as failure:
            failures.append(failure)
            if (
                headerless
                and not failure.partial
                and (layout := positional_layout(grid, headerless))
            ):
                found.append((grid, layout))
    found = [(grid, layout) for grid, layout in found if layout.header] or found
    if not found:
        raise max(failures, key=lambda failure: failure.partial)
    if len(found) > 1:
        names = ", ".join(repr(grid.sheet) for grid, _ in found)
        raise InputError(f"{source}: the sheets {names} all fit. Name one with --sheet (sheet=)")
    return found[0]


def data_rows(grid: Grid, layout: Layout) -> tuple[list[Row], list[str]]:
    """The body without its rows of text (units, sources, repeated headers), and notes on it."""
    if layout.header is None:
        return layout.body, []
    rows, text_rows, short_rows = [], [], []
    width = len(layout.header.cells)
    for row in layout.body:
        has_number = any(interpretations(row.cell(i)) for i in layout.columns.values())
        if not has_number and layout.date is not None and not is_date(_date(layout, row)):
            text_rows.append(row)
            continue
        rows.append(row)
        too_long = grid.separator and any(cell != "" for cell in row.cells[width:])
        if too_long or (grid.separator == SPACES and len(row.cells) < width):
            hint = "Write NA for a missing value"
            if too_long:
                hint = "A decimal comma needs quotation marks, or semicolons between the columns"
            raise grid.error(row, f"has {len(row.cells)} cells, but the header has {width}. {hint}")
        if len(row.cells) <= max(layout.columns.values()):
            short_rows.append(row)
    if not rows:
        raise grid.error(layout.header, "too few rows: there are no data below this header")
    kinds = {
        "Rows with neither a quarter nor a number were left out: {}.": text_rows,
        "Some rows end early, and their last columns are treated as missing: {}.": short_rows,
    }
    return rows, [note.format(_row_numbers(found)) for note, found in kinds.items() if found]


def _row_numbers(rows: Sequence[Row]) -> str:
    more = f" and {len(rows) - 8} more" if len(rows) > 8 else ""
    return ", ".join(f"row {row.number}" for row in rows[:8]) + more


def _date(layout: Layout, row: Row, year: str = "") -> str:
    """A row's date as one text. `year` stands in for an empty cell of the year column."""
    date = "" if layout.date is None else row.text(layout.date)
    if layout.year is None:
        return date
    year, date = (re.sub(r"[.,]0+$", "", text) for text in (row.text(layout.year) or year, date))
    return f"{year} {date}".strip() if date else ""


def date_texts(layout: Layout, rows: Sequence[Row], notes: list[str]) -> list[str]:
    """Each row's date. One that a program wrote as a number is spelt out, and noted."""
    dates, year = [], ""
    for row in rows:  # a year is often written once, in a merged cell, for its four quarters
        dates.append(_date(layout, row, year))
        year = "" if layout.year is None else row.text(layout.year) or year
    return spelt_out(dates, notes)


def _quarters(
    grid: Grid, layout: Layout, rows: list[Row], first_quarter: str | None, notes: list[str]
) -> list[int]:
    first = None if first_quarter is None else quarter_index(first_quarter)
    if layout.date is None:
        return counted_quarters(grid, rows, first)
    dates = date_texts(layout, rows, notes)
    quarters = quarters_of(grid, rows, dates)
    for row, (before, quarter) in zip(rows[1:], pairwise(quarters), strict=True):
        if layout.year is not None and not row.text(layout.year) and abs(quarter - before) != 1:
            raise grid.error(row, "has no year, and does not follow on from the row above")
    if first not in (None, min(quarters)):
        raise InputError(
            f"{grid.place}: the first quarter was given as {first_quarter}, "
            f"but the dates start in {quarter_label(min(quarters))}"
        )
    if any(map(has_short_year, dates)):
        start, end = quarter_label(min(quarters)), quarter_label(max(quarters))
        notes.append(f"Years have two digits. The dates were read as {start} to {end}.")
    return quarters


def counted_quarters(grid: Grid, rows: list[Row], first: int | None) -> list[int]:
    if first is None:
        raise grid.error(
            rows[0],
            "no column gives the quarter. Add one called quarter, or give the first quarter "
            "with --first-quarter (first_quarter=), such as 1981Q3",
        )
    if len(rows) > MAX_QUARTERS:
        raise grid.error(rows[MAX_QUARTERS], f"past the limit of {MAX_QUARTERS:,} quarters")
    steps = [row.number - before.number for before, row in pairwise(rows)]
    for row, step in zip(rows[1:], steps, strict=True):
        if step > 1 and 1 in steps:
            raise grid.error(
                row, "follows an empty row, which may or may not be a quarter. Fill it or delete it"
            )
    return list(range(first, first + len(rows)))


def _numbers(
    grid: Grid,
    layout: Layout,
    rows: list[Row],
    decimal: str | None,
    rates: bool,
    any_units: Sequence[str],
) -> np.ndarray:
    """(rows, columns), in the file's order."""
    cells = (row.cell(position) for row in rows for position in layout.columns.values())
    mark = decimal or decimal_mark(cells, grid.separator)
    values = np.empty((len(rows), len(layout.columns)))
    for i, row in enumerate(rows):
        for j, (name, position) in enumerate(layout.columns.items()):
            try:
                is_rate = rates and not (name in any_units and mark)
                values[i, j] = number(row.cell(position), mark, is_rate=is_rate)
            except ValueError as cause:
                raise grid.error(row, f"{row.quoted(position)} in column {name} {cause}") from None
    return values


def _check_rates(
    grid: Grid, layout: Layout, values: np.ndarray, rows: list[Row | None], any_units: Sequence[str]
) -> list[str]:
    """Refuse a column that is not in percent, and return a note on each that has outliers."""
    notes = []
    for column, (name, position) in zip(values.T, layout.columns.items(), strict=True):
        if name in any_units:
            continue
        if (fault := units.misfit(column)) and (row := rows[fault[0]]):
            raise grid.error(
                row,
                f"{row.quoted(position)} in column {name} {fault[1]}. "
                "If the values are right, pass --trust-units (check_units=False)",
            )
        if far := [row for index in units.outliers(column) if (row := rows[index])]:
            notes.append(f"Values far from the rest of {name} were kept: {_row_numbers(far)}.")
    return notes
