"""A dated table, row by row. `series` looks at the same table one series at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from slowtrend.data.tables.columns import Column
from slowtrend.data.tables.dates import Date
from slowtrend.data.tables.grid import Grid, Row
from slowtrend.data.tables.values import decimal_mark, number, sample_of, texts_of, without_flag
from slowtrend.errors import InputError

_COLUMNS_FOR_MARK = 30  # looked at when one column does not show its decimal mark


@dataclass(frozen=True, eq=False)
class DatedTable:
    """One sheet, or one block of a sheet. `rows`, `written` and `dates` go together.

    They are in the file's order, and a date may repeat. Rows for years and halves are left out if
    there are finer ones. No cell is read as a number until its column is asked for.

    Attributes:
        header: the row that names the columns, if there is one.
        titles: text that belongs to the whole table, with its footnotes.
        captions: the titles that tell this block from others on the sheet.
        written: each row's date as text.
        is_dated: False if the file has no dates, so that the rows can only be counted.
        remarks: rows of text among or under the data.
        undated: rows of numbers just outside the data, such as a mean. They are left out.
        fault: why the dates cannot be used. It is raised only when they are asked for, so that a
            sheet which nobody reads refuses nothing.
    """

    grid: Grid
    header: Row | None
    columns: list[Column]
    rows: list[Row]
    written: list[str]
    known_dates: list[Date]
    date_columns: tuple[int, ...] = ()
    titles: list[str] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)
    is_dated: bool = True
    remarks: list[Row] = field(default_factory=list)
    undated: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    fault: InputError | None = None
    decimal: str | None = None

    @property
    def place(self) -> str:
        return self.grid.place

    @property
    def sheet(self) -> str | None:
        return self.grid.sheet

    @property
    def date_headings(self) -> list[str]:
        return [self.header.text(position) for position in self.date_columns] if self.header else []

    @property
    def dates(self) -> list[Date]:
        self.check_dates()
        return self.known_dates

    def check_dates(self) -> None:
        if self.fault:
            raise self.fault

    def where(self, index: int) -> str:
        """The file, sheet and row of `rows[index]`."""
        return self.grid.where(self.rows[index])

    def error(self, index: int, cause: str) -> InputError:
        return self.grid.error(self.rows[index], cause)

    def texts(self, column: Column) -> list[str]:
        position = column.position - 1
        return texts_of(
            [cells[position] if position < len(cells) else "" for _, cells in self.rows]
        )

    def numbers(
        self, column: Column, *, is_rate: bool = False, among: Sequence[int] | None = None
    ) -> np.ndarray:
        """A column's values in every row, or in those `among`; NaN where missing.

        A rate is never in the thousands, so with `is_rate` the cell 1,234 is 1.234.
        """
        position = column.position - 1
        rows = self.rows if among is None else [self.rows[index] for index in among]
        cells = [without_flag(row.cell(position)) for row in rows]
        mark = self.decimal_mark(column, rows)
        values = np.empty(len(rows))
        for index, cell in enumerate(cells):
            try:
                values[index] = number(cell, mark, is_rate=is_rate)
            except ValueError as cause:
                cell = f"{rows[index].quoted(position)}{self._in(column)}"
                raise self.grid.error(rows[index], f"{cell} {cause}") from None
        return values

    def _in(self, column: Column) -> str:
        """The words that place a cell in its column, if there is more than one."""
        if len(self.columns) == 1:
            return ""
        name = column.heading[:60] or f"#{column.position}"
        return f" in {name}" if self.grid.turned else f" in column {name}"

    def decimal_mark(self, column: Column, rows: Sequence[Row] | None = None) -> str | None:
        """The mark that the column shows in these rows, or else the one that the table does."""
        cells = {without_flag(row.cell(column.position - 1)) for row in rows or self.rows}
        return self.decimal or decimal_mark(cells, None) or self._usual_mark

    @cached_property
    def _usual_mark(self) -> str | None:
        cells: list[str | float] = []
        for column in [x for x in self.columns if x.holds_numbers][:_COLUMNS_FOR_MARK]:
            own = [row.cell(column.position - 1) for row in self.rows]
            cells += sample_of([cell for cell in own if isinstance(cell, str)], 100)
        return decimal_mark(cells, self.grid.separator)


def row_numbers(grid: Grid, rows: Sequence[Row]) -> str:
    """A list for a message, such as "row 5, row 9"."""
    word = "column" if grid.turned else "row"
    more = f" and {len(rows) - 8} more" if len(rows) > 8 else ""
    return ", ".join(f"{word} {row.number}" for row in rows[:8]) + more
