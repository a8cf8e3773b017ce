"""From a file to its dated tables. Prices, surveys, samples and comparators all start here."""

import datetime
import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.data.tables.blocks import Block, find_blocks, not_a_date
from slowtrend.data.tables.columns import Column, read_header
from slowtrend.data.tables.dates import Date, is_date, is_part_of_year
from slowtrend.data.tables.dating import Dating, Fault
from slowtrend.data.tables.delimited import SPACES
from slowtrend.data.tables.grid import Grid, Row, TableSource, read_grids
from slowtrend.data.tables.headings import heads_dates
from slowtrend.data.tables.layouts import Layout, dated_layout, panels
from slowtrend.data.tables.limits import LARGE
from slowtrend.data.tables.series import DatedSeries, series_in
from slowtrend.data.tables.table import DatedTable, row_numbers
from slowtrend.data.tables.values import holds_numbers, is_missing, is_number, sample_of, texts_of
from slowtrend.errors import InputError, Undecided

_FEWEST_ROWS = 8  # of a table that counts, where the file has such a table
_MOST_COUNTED = 400  # rows; more than a century of quarters are likelier to be months
_NO_CALENDAR = (
    "no row or column gives the date in a form that is read. Write it like 1981Q4 or 1981-10"
)
_NO_DATES = (
    "no column gives the date. Add one called date. Only if the rows are consecutive quarters, "
    "oldest first, give the first quarter with --first-quarter (first_quarter=), such as 1981Q3"
)


class NoDates(Undecided):
    """Nothing in a table looks like a date, so it can be read only by counting its rows."""


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Python would search millions of cells for cycles again and again. They hold none."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@dataclass(frozen=True, eq=False)
class DatedFile:
    """A file, read once. `grids` has each sheet's cells as they were saved.

    `stem` is the file's name without its folder and extension. A DataFrame has none.
    """

    place: str
    grids: list[Grid]
    first_quarter: str | None = None
    decimal: str | None = None
    stem: str = ""

    @property
    def sheets(self) -> list[str]:
        return [grid.sheet for grid in self.grids if grid.sheet]

    def only(self, sheet: str) -> "DatedFile":
        """The same file with one of its `sheets`, so that no time goes on dating the others."""
        (grid,) = (grid for grid in self.grids if grid.sheet == sheet)
        return replace(self, place=grid.place, grids=[grid])

    @cached_property
    def all_tables(self) -> list[DatedTable]:
        """A table for each sheet or block that has numbers."""
        with _collector_paused():
            return [table for grid in self.grids for table in self._tables_in(grid)]

    @cached_property
    def tables(self) -> list[DatedTable]:
        """Without lists of contents and the like: tables with many dates hide the others."""
        dated = [table for table in self.all_tables if table.is_dated]
        whole = [table for table in dated if len(set(table.known_dates)) >= _FEWEST_ROWS]
        finer = [table for table in whole if table.known_dates[0].span != "year"]
        return finer or whole or dated or self.all_tables

    @cached_property
    def series(self) -> list[DatedSeries]:
        with _collector_paused():
            return [series for table in self.tables for series in series_in(table)]

    def _tables_in(self, grid: Grid) -> Iterator[DatedTable]:
        first = None if self.first_quarter is None else quarter_index(self.first_quarter)
        layout = dated_layout(grid) or _counted(grid, first)
        for panel in panels(layout) if layout.datings else ():
            positions = [x for x in panel.positions if x not in panel.dating.columns]
            is_alone = len(panel.positions) == len(layout.grid.columns)
            for block in find_blocks(layout.grid, panel.dating, positions):
                table = _table(layout, panel.dating, positions, block, is_alone=is_alone)
                if any(column.holds_numbers for column in table.columns):
                    fault = table.fault or _other_start(table, first)
                    yield replace(table, fault=fault, decimal=self.decimal)


FileSource: TypeAlias = TableSource | pd.Series | DatedFile


def read_file(
    source: FileSource,
    *,
    sheet: str | None = None,
    first_quarter: str | None = None,
    decimal: str | None = None,
) -> DatedFile:
    """Read a file or a DataFrame. A `DatedFile` is returned as it is, so that none is read twice.

    Args:
        sheet: the one sheet of a workbook to read. By default all the visible ones are.
        first_quarter: the quarter of the first row, for a table that has no dates.
        decimal: "." or ",", needed only if no cell shows which is the decimal mark.
    """
    if isinstance(source, DatedFile):
        return source
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal: {decimal!r} is neither '.' nor ','")
    if isinstance(source, pd.Series):
        source = source.to_frame(source.name or "prices")
    with _collector_paused():
        grids = list(read_grids(source, sheet=sheet, limits=LARGE))
    place = grids[0].place if len(grids) == 1 else str(source)
    stem = "" if isinstance(source, pd.DataFrame) else Path(source).stem
    return DatedFile(place, grids, first_quarter, decimal, stem)


def _table(
    layout: Layout, dating: Dating, positions: list[int], block: Block, *, is_alone: bool
) -> DatedTable:
    grid = layout.grid
    body = slice(block.data[0], block.data[-1] + 1)
    other_dates = {x for other in layout.datings if other.is_calendar for x in other.columns[-1:]}
    numeric = [
        position
        for position in positions
        if position not in other_dates and holds_numbers(grid.columns[position], body)
    ]
    above = [grid.rows[row] for row in block.header if row not in block.undated]
    header = read_header(above, dating.columns, positions, numeric)
    columns = [_without_counts(column, grid, body) for column in header.columns]
    titles = header.titles
    captions = [text for row in block.captions for text in _words(grid.rows[row])]
    if grid.turned:
        columns, before, after = _with_sections(columns, grid, body, min(dating.columns))
        if before and not is_alone:
            captions.append(before.pop())
        titles = [*before, *titles, *after]
    if not is_alone and dating.heading and not heads_dates(dating.heading):
        captions.append(dating.heading)  # the corner of each table names it
    remarks, undated = [grid.rows[x] for x in block.remarks], [grid.rows[x] for x in block.undated]
    kept = [row for row in block.data if dating.dates[row] in dating.distinct] or block.data
    notes, warnings = list(layout.notes), list(dating.warnings)
    if len(kept) < len(block.data):
        notes.append("Rows for whole years or halves were left out.")
    if undated:
        warnings.append(f"Numbers without a date were left out: {row_numbers(grid, undated)}.")
    rows = [grid.rows[row] for row in kept]
    fault = _wrong_width(grid, above, rows) or _error(grid, dating, block.fault)
    return DatedTable(
        grid=grid,
        header=header.row,
        columns=columns,
        rows=rows,
        written=[dating.written[row] for row in kept],
        known_dates=[date for row in kept if (date := dating.dates[row])],
        date_columns=dating.columns,
        titles=[*titles, *(text for row in remarks for text in _words(row))],
        captions=captions,
        is_dated=bool(dating.columns),
        remarks=remarks,
        undated=undated,
        notes=notes,
        warnings=warnings,
        fault=fault,
    )


def _words(row: Row) -> list[str]:
    return [cell for cell in row.cells if isinstance(cell, str) and not is_missing(cell)]


def _without_counts(column: Column, grid: Grid, body: slice) -> Column:
    """A column that numbers the rows, or repeats their year, holds no series."""
    if not column.holds_numbers:
        return column
    first = texts_of(grid.columns[column.position - 1][body.start : body.start + _FEWEST_ROWS])
    if not all(text.removesuffix(".0").isdigit() for text in first if text):
        return column
    counts = [[str(start + n) for n in range(_FEWEST_ROWS)] for start in (0, 1)]
    is_count = first in counts or heads_dates(column.heading)
    return replace(column, holds_numbers=False) if is_count else column


def _with_sections(
    columns: list[Column], grid: Grid, body: slice, dates: int
) -> tuple[list[Column], list[str], list[str]]:
    """Where dates run across, a line without values is a title, a section's name or a footnote.

    Returns the other lines with their sections' names, the titles, and the footnotes.
    """
    headings = [column.heading for column in columns if column.holds_numbers]
    has_repeats = len(set(headings)) < len(headings)
    found: list[Column] = []
    titles: list[str] = []
    sections: list[str] = []
    pending: list[str] = []
    for column in columns:
        if not column.holds_numbers and not any(grid.columns[column.position - 1][body]):
            lines = titles if column.position <= dates else pending
            lines.append(" ".join(column.labels))
            continue
        if pending:  # a new section replaces as many levels as it has lines
            sections, pending = [*sections[: -len(pending)], *pending], []
        heading = (
            f"{sections[-1]}, {column.heading}" if sections and has_repeats else column.heading
        )
        found.append(replace(column, heading=heading, labels=(*sections, *column.labels)))
    return found, titles, pending


def _error(grid: Grid, dating: Dating, fault: Fault | None) -> InputError | None:
    fault = dating.fault or fault
    if fault is None:
        return None
    error = grid.error(grid.rows[fault.row], fault.cause)
    return (
        NoDates(str(error), ("--first-quarter", "QUARTER")) if fault.cause == _NO_DATES else error
    )


def _wrong_width(grid: Grid, header: list[Row], rows: list[Row]) -> InputError | None:
    """In a text file, a row that does not line up with the header has its values misplaced."""
    width = max((len(row.cells) for row in header), default=0)
    if grid.separator is None or grid.turned or width < 2:
        return None
    for row in rows:
        if len(row.cells) > width and any(row.cells[width:]):
            hint = "A decimal comma needs quotation marks, or semicolons between the columns"
        elif grid.separator == SPACES and len(row.cells) < len(header[-1].cells):
            hint = "Write NA for a missing value"
        else:
            continue
        return grid.error(row, f"has {len(row.cells)} cells, but the header has {width}. {hint}")
    return None


def _other_start(table: DatedTable, first: int | None) -> InputError | None:
    start = min(table.known_dates).month // 3
    if first in (None, start):
        return None
    return InputError(
        f"{table.place}: the first quarter was given as {quarter_label(first or 0)}, "
        f"but the dates start in {quarter_label(start)}"
    )


def _counted(grid: Grid, first: int | None) -> Layout:
    """A grid without dates, whose rows of numbers are taken as quarters from `first` on."""
    start = next((index for index, row in enumerate(grid.rows) if _is_mostly_numbers(row)), None)
    if start is None:
        return Layout(grid, [])
    data = [
        index
        for index, row in enumerate(grid.rows[start:], start)
        if any(map(is_number, row.cells)) or all(map(is_missing, row.cells))
    ]
    dates: list[Date | None] = [None] * len(grid.rows)
    for quarter, index in enumerate(data, first or 0):
        dates[index] = Date(3 * quarter, "quarter")
    dating = Dating((), [""] * len(dates), dates)
    if position := _failed_dates(grid, data):
        dating.written = grid.texts(position - 1)
        row = next((index for index in data if not is_date(dating.written[index])), start)
        dating.fault = not_a_date(row, dating.written[row])
    elif first is None:
        dating.fault = Fault(start, _NO_DATES if _could_be_quarters(grid, data) else _NO_CALENDAR)
    else:
        dating.fault = _empty_row(grid, data)
        if (first + len(data)) // 4 > datetime.date.today().year + 1:
            end = quarter_label(first + len(data) - 1)
            dating.warnings.append(f"Counted as quarters, the rows end in {end}. Are they months?")
    return Layout(grid, [dating])


def _could_be_quarters(grid: Grid, data: list[int]) -> bool:
    """Whether to suggest counting the rows. Rows with names of their own are something else."""
    names = {grid.rows[row].cell(0) for row in data if not is_number(grid.rows[row].cell(0))}
    return len(names) < len(data) / 2 and len(grid.columns) < len(data) <= _MOST_COUNTED


def _is_mostly_numbers(row: Row) -> bool:
    filled = [cell for cell in row.cells if not is_missing(cell)]
    return bool(filled) and 2 * sum(map(is_number, filled)) >= len(filled)


def _failed_dates(grid: Grid, data: list[int]) -> int | None:
    """The position, from 1, of a column that was meant to give dates, which counting would ignore."""
    for position, cells in enumerate(grid.columns[:100], 1):
        sample = sample_of(cells[data[0] : data[-1] + 1])
        if sample and sample[0] in ("0", "1") and len(set(sample)) == len(sample):
            continue  # it numbers the rows
        is_headed = any(isinstance(cell, str) and heads_dates(cell) for cell in cells[: data[0]])
        words = [text for text in sample if not is_number(text)]
        datelike = [x for x in words if is_part_of_year(x) or sum(map(str.isdigit, x)) >= 4]
        if sample and (is_headed or 2 * len(set(datelike)) > min(len(sample), 6)):
            return position
    return None


def _empty_row(grid: Grid, data: list[int]) -> Fault | None:
    steps = [grid.rows[row].number - grid.rows[above].number for above, row in pairwise(data)]
    for row, step in zip(data[1:], steps, strict=True):
        if step > 1 and 1 in steps:
            cause = "follows an empty row, which may or may not be a quarter. Fill it or delete it"
            return Fault(row, cause)
    return None
