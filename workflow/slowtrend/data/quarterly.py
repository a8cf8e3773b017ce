"""Named columns of a dated table that has a row a quarter, as sample files and the studies need."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from slowtrend.data import units
from slowtrend.data.quarters import describe_quarters, quarter_label
from slowtrend.data.tables.blocks import not_a_date
from slowtrend.data.tables.choose import matching
from slowtrend.data.tables.columns import Column
from slowtrend.data.tables.dates import FinerThanQuarterly
from slowtrend.data.tables.grid import Row
from slowtrend.data.tables.read import DatedFile, FileSource, read_file
from slowtrend.data.tables.series import check_span
from slowtrend.data.tables.table import DatedTable, row_numbers
from slowtrend.errors import InputError, InputWarning

FEWEST_QUARTERS = 12


class NoHeader(InputError):
    """No table has every required column. `partial` says whether one has some of them."""

    def __init__(self, message: str, *, partial: bool = False) -> None:
        super().__init__(message)
        self.partial = partial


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
    source: FileSource,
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
    """Read named columns of a file or a DataFrame.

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
    file = read_file(source, sheet=sheet, first_quarter=first_quarter, decimal=decimal)
    dated, named = _find_table(file, required, optional, headerless)
    by_quarter = _rows_by_quarter(dated)
    span = range(min(by_quarter), max(by_quarter) + 1)
    values = np.full((len(span), len(named)), np.nan)
    for j, (name, column) in enumerate(named.items()):
        may_be_level = name in any_units and dated.decimal_mark(column) is not None
        numbers = dated.numbers(column, is_rate=rates and not may_be_level)
        values[np.array(list(by_quarter)) - span[0], j] = numbers
    rows = {quarter: dated.rows[index] for quarter, index in by_quarter.items()}
    notes = _repairs(dated, named)
    for j, (name, column) in enumerate(named.items()):
        if rates and check_units and name not in any_units:
            notes += _check_rates(dated, column, values[:, j], [rows.get(q) for q in span])

    observed = np.flatnonzero(~np.isnan(values).all(axis=1))
    kept = slice(0)
    if observed.size:
        kept = slice(max(observed[0] - int(keep_lag_row), 0), observed[-1] + 1)
    if empty := [quarter for quarter in span if quarter not in span[kept]]:
        notes.append(
            f"Quarters with no values at the ends were left out: {describe_quarters(empty)}."
        )
    if skipped := [quarter for quarter in span[kept] if quarter not in rows]:
        notes.append(
            f"Quarters that have no row are treated as missing: {describe_quarters(skipped)}."
        )
    table = QuarterlyTable(
        place=dated.place,
        quarters=tuple(map(quarter_label, span[kept])),
        columns={name: values[kept, j].copy() for j, name in enumerate(named)},
        notes=tuple(notes),
        headings={name: _own_heading(x, name) for name, x in named.items() if x.labels},
        rows=tuple(rows[quarter].number if quarter in rows else 0 for quarter in span[kept]),
    )
    for name in required:
        if name not in may_be_empty:
            table.require([name], minimum)
    table.require(list(named), minimum)
    for note in notes:
        warnings.warn(f"{dated.place}: {note}", InputWarning, stacklevel=2)
    return table


def _own_heading(column: Column, name: str) -> str:
    """The cell of the header that has the name, which may be under a row of other headings."""
    cells = [replace(column, heading=label, labels=(label,)) for label in column.labels]
    found = matching(cells, name, whole=True)
    return found[0].heading if found else column.heading


def _find_table(
    file: DatedFile, required: Sequence[str], optional: Sequence[str], headerless: Sequence[str]
) -> tuple[DatedTable, dict[str, Column]]:
    """The one table that has the required columns, and its columns by name."""
    tables = file.all_tables
    if not tables:
        raise NoHeader(f"{file.place}: too few rows: there are no numbers below a header")
    fitting = [x for x in tables if x.header and not _absent(x, required)]
    if not required:
        fitting = [table for table in file.tables if table.header]
    if len(fitting) > 1:
        fitting = [table for table in fitting if table.is_dated] or fitting
    if len(sheets := {table.sheet: None for table in fitting}) > 1:
        names = ", ".join(map(repr, sheets))
        raise InputError(
            f"{file.place}: the sheets {names} all fit. Name one with --sheet (sheet=)"
        )
    if len(fitting) > 1:
        raise fitting[1].error(0, "starts a second table with the same columns. Keep one of them")
    if fitting and required:
        return fitting[0], _named_columns(fitting[0], (*required, *optional))
    if fitting:
        return fitting[0], _all_columns(fitting[0])
    for table in tables:
        if named := _by_position(table, headerless):
            return table, named
    raise _no_header(min(tables, key=lambda table: len(_absent(table, required))), required)


def _absent(table: DatedTable, names: Sequence[str]) -> list[str]:
    return [name for name in names if not matching(table.columns, name, whole=True)]


def _named_columns(table: DatedTable, names: Sequence[str]) -> dict[str, Column]:
    named = {}
    for name in names:
        found = matching(table.columns, name, whole=True)
        if len(found) > 1:
            assert table.header is not None
            both = f"columns {found[0].position} and {found[1].position}"
            raise table.grid.error(table.header, f"{both} are both called {name}")
        if found:
            named[name] = found[0]
    return named


def _all_columns(table: DatedTable) -> dict[str, Column]:
    headings = [x.heading for x in table.columns if x.holds_numbers and x.heading]
    if not headings:
        raise NoHeader(f"{table.place}: no named column of numbers")
    return _named_columns(table, headings)


def _by_position(table: DatedTable, names: Sequence[str]) -> dict[str, Column]:
    """The columns of a table of numbers alone, if it has one for each of `names`."""
    filled = [column for column in table.columns if any(table.texts(column))]
    # A row of headings above the numbers may well give another order.
    is_headed = all(column.labels for column in filled)
    if table.is_dated or is_headed or len(filled) != len(names):
        return {}
    for index, row in enumerate(table.rows):
        count = sum(cell != "" for cell in row.cells)
        if count != len(names):
            raise table.error(index, f"has {count} values; each row needs {len(names)}")
    return {name: replace(column, labels=()) for name, column in zip(names, filled, strict=True)}


def _no_header(table: DatedTable, required: Sequence[str]) -> NoHeader:
    if not required:
        return NoHeader(f"{table.place}: no header row that names the columns")
    row, absent = table.header or table.rows[0], _absent(table, required)
    has = [row.quoted(position) for position, cell in enumerate(row.cells[:200]) if cell != ""]
    return NoHeader(
        f"{table.grid.where(row)}: no column called {', '.join(absent)}. A header must name "
        f"{', '.join(('quarter', *required))}; this row has {', '.join(has[:10])}",
        partial=len(absent) < len(required),
    )


def _rows_by_quarter(table: DatedTable) -> dict[int, int]:
    """The index of each quarter's row, in the file's order. Refuses what is not a row a quarter."""
    months = [date.month for date in table.dates]
    for row in table.undated:
        written = " ".join(filter(None, map(row.text, table.date_columns)))
        raise table.grid.error(row, not_a_date(0, written).cause.replace("date", "quarter", 1))
    by_quarter: dict[int, int] = {}
    for index, month in enumerate(months):
        earlier = by_quarter.setdefault(month // 3, index)
        if earlier == index:
            continue
        label, other = quarter_label(month // 3), row_numbers(table.grid, [table.rows[earlier]])
        if len(set(table.dates)) > 1.5 * len({month // 3 for month in months}):
            raise FinerThanQuarterly(
                f"{table.where(index)}: {table.written[index]!r} falls in {label}, as {other} "
                "does. The rows look monthly or finer; give one row a quarter"
            )
        raise table.error(index, f"duplicate quarter: {label} is also in {other}")
    ordered = sorted(by_quarter)
    check_span(table, [by_quarter[quarter] for quarter in ordered])
    if len(ordered) > 2 and min(later - quarter for quarter, later in pairwise(ordered)) > 1:
        raise table.error(
            by_quarter[ordered[1]],
            "no two rows are consecutive quarters. The rows look annual or half-yearly; give one "
            "row a quarter",
        )
    return by_quarter


def _repairs(table: DatedTable, named: dict[str, Column]) -> list[str]:
    notes = [*table.notes, *table.warnings]
    if table.remarks:
        left_out = row_numbers(table.grid, table.remarks)
        notes.append(f"Rows with neither a quarter nor a number were left out: {left_out}.")
    width = max(column.position for column in named.values())
    if short := [row for row in table.rows if len(row.cells) < width]:
        notes.append(
            "Some rows end early, and their last columns are treated as missing: "
            f"{row_numbers(table.grid, short)}."
        )
    return notes


def _check_rates(
    table: DatedTable, column: Column, values: np.ndarray, rows: list[Row | None]
) -> list[str]:
    """Refuse a column that is not in percent, and return a note if it has outliers."""
    name = column.heading or f"#{column.position}"
    if (fault := units.misfit(values)) and (row := rows[fault[0]]):
        raise table.grid.error(
            row,
            f"{row.quoted(column.position - 1)} in column {name} {fault[1]}. "
            "If the values are right, pass --trust-units (check_units=False)",
        )
    if far := [row for index in units.outliers(values) if (row := rows[index])]:
        return [f"Values far from the rest of {name} were kept: {row_numbers(table.grid, far)}."]
    return []
