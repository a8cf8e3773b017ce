"""A text file, a workbook or a DataFrame as rows of cells, before any meaning is given to them."""

import datetime
import math
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from slowtrend.data.tables.delimited import decode, is_json, read_delimited
from slowtrend.data.tables.json_rows import json_tables
from slowtrend.data.tables.limits import MEGABYTE, USUAL, Limits, size_fault
from slowtrend.data.tables.packed import is_parquet, is_stata, parquet_frame, stata_frame, unpacked
from slowtrend.data.tables.values import cell_text, texts_of
from slowtrend.data.tables.workbook import Workbook, is_workbook
from slowtrend.errors import InputError

TableSource: TypeAlias = str | os.PathLike | pd.DataFrame

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\xad"))
_FULL_WIDTH = {0xFEE0 + code: code for code in range(ord("!"), ord("~") + 1)}
_TO_PLAIN = {**_INVISIBLE, **_FULL_WIDTH}
_LABEL_COLUMNS = 20
_ONLY_NUMBERS = re.compile(r"[-.,0-9#/A-Z]*")  # such a line of text needs no tidying


class Row(NamedTuple):
    """`number` is the one that the user's editor shows. Cells are trimmed text, or floats."""

    number: int
    cells: list[str | float]

    def cell(self, position: int) -> str | float:
        return self.cells[position] if position < len(self.cells) else ""

    def text(self, position: int) -> str:
        return cell_text(self.cell(position))

    def quoted(self, position: int) -> str:
        """A cell for a message: short, on one line, with control characters escaped."""
        text = self.text(position)
        return repr(text if len(text) <= 40 else text[:37] + "...")


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. `separator` is None unless they come from a text file.

    In a grid that was `turned`, each row is one of the file's columns.
    """

    place: str
    rows: list[Row]
    separator: str | None = None
    sheet: str | None = None
    turned: bool = False

    def where(self, row: Row) -> str:
        return f"{self.place}, {'column' if self.turned else 'row'} {row.number}"

    def error(self, row: Row, cause: str) -> InputError:
        return InputError(f"{self.where(row)}: {cause}")

    @cached_property
    def columns(self) -> list[tuple[str | float, ...]]:
        """Each column's cells, with one for every row."""
        return list(zip_longest(*(row.cells for row in self.rows), fillvalue=""))

    def texts(self, position: int) -> list[str]:
        return texts_of(self.columns[position])

    def transposed(self) -> "Grid":
        rows = (Row(number, list(cells)) for number, cells in enumerate(self.columns, 1))
        return replace(self, rows=[row for row in rows if _is_filled(row)], turned=True)


def read_grids(
    source: TableSource,
    *,
    sheet: str | None = None,
    or_only_sheet: bool = False,
    limits: Limits = USUAL,
) -> Iterator[Grid]:
    """The source's one table, or each visible sheet that is not empty: at least one in all.

    The kind of file is told from its content, not from its name. `sheet` picks a sheet by name.
    With `or_only_sheet`, a source that has a single table need not call it that.
    """
    found = False
    for grid in _grids(source, sheet, or_only_sheet, limits):
        if grid.rows:
            found = True
            yield grid
    if not found:
        raise InputError(f"{source}: {f'the sheet {sheet!r} is' if sheet else 'the file is'} empty")


def _grids(
    source: TableSource, sheet: str | None, or_only_sheet: bool, limits: Limits
) -> Iterator[Grid]:
    if isinstance(source, pd.DataFrame):
        yield _frame_grid(source, "the DataFrame", limits)
        return
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a file's path or a DataFrame, not a {type(source).__name__}")
    place = str(source)
    content = unpacked(read_bytes(Path(source), limits), place, limits)
    if not is_workbook(content):
        if sheet is not None and not or_only_sheet:
            raise InputError(f"{place}: a text file has no sheets, but {sheet!r} was asked for")
        if is_stata(content):
            yield _frame_grid(stata_frame(content, place), place, limits)
        elif is_parquet(content):
            yield _frame_grid(parquet_frame(content, place, limits), place, limits)
        elif is_json(content):
            tables = json_tables(decode(content, place), place, limits)
            for name, rows in tables.items():
                within = f"{place}, list {name!r}" if len(tables) > 1 else place
                yield Grid(within, _tidy(enumerate(rows)), sheet=name or None)
        else:
            yield text_grid(content, place, limits)
        return
    book = Workbook(content, place, limits)
    names = book.visible
    if sheet is not None and not (or_only_sheet and len(names) == 1):
        names = [name for name in book.sheets if name.strip().lower() == str(sheet).strip().lower()]
        if not names:
            raise InputError(f"{place}: no sheet {sheet!r}; it has {', '.join(book.sheets)}")
    for name in names:
        within = f"{place}, sheet {name!r}" if len(book.sheets) > 1 else place
        yield Grid(within, _tidy(enumerate(book.rows(name, within), 1)), sheet=name)


def text_grid(content: bytes, place: str, limits: Limits = USUAL) -> Grid:
    lines, separator = read_delimited(content, place, limits)
    rows = (Row(number, _tidy_line(cells)) for number, cells in lines)
    return Grid(place, [row for row in rows if _is_filled(row)], separator)


def read_bytes(path: Path, limits: Limits = USUAL) -> bytes:
    try:
        with path.expanduser().open("rb") as file:
            content = file.read(limits.file_bytes + 1)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(content) > limits.file_bytes:
        raise InputError(f"{path}: larger than the limit of {limits.file_bytes // MEGABYTE} MB")
    return content


def _frame_grid(frame: pd.DataFrame, place: str, limits: Limits) -> Grid:
    """Rows count from 1. An index becomes the first column, unless it only numbers the rows."""
    if fault := size_fault(len(frame), frame.shape[1], limits):
        raise InputError(f"{place}: {fault}")
    if frame.empty:
        raise InputError(f"{place} is empty")
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        fresh = [name is None or name not in frame.columns for name in frame.index.names]
        if all(fresh):
            frame = frame.reset_index(allow_duplicates=True)
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    rows = [*levels, *frame.to_numpy(dtype=object).tolist()]
    return Grid(place, _tidy(enumerate(rows, 1 - len(levels))))


def _tidy(rows: Iterable[tuple[int, Iterable[Any]]]) -> list[Row]:
    tidied = (Row(number, list(map(_tidy_cell, cells))) for number, cells in rows)
    return [row for row in tidied if _is_filled(row)]


def _is_filled(row: Row) -> bool:
    return any(row.cells) or 0 in row.cells


def _tidy_line(cells: list[str]) -> list[str | float]:
    """A large file is mostly plain numbers, so those are passed over a line at a time."""
    rest = cells[_LABEL_COLUMNS:]
    if rest and _ONLY_NUMBERS.fullmatch("".join(rest)):
        return [*map(_tidy_text, cells[:_LABEL_COLUMNS]), *rest]
    return list(map(_tidy_text, cells))


@lru_cache(maxsize=2**14)
def _tidy_text(cell: str) -> str:
    text = " ".join((cell if cell.isascii() else cell.translate(_TO_PLAIN)).split())
    if text.startswith('="') and text.endswith('"'):  # two ways to tell Excel "this is text"
        return text[2:-1]
    if text.startswith("Unnamed: "):  # what pandas writes for an empty heading
        return ""
    return text.strip("'")


def _tidy_cell(cell: Any) -> str | float:
    if type(cell) is float:
        return "" if math.isnan(cell) else cell
    if isinstance(cell, str):
        return _tidy_text(cell)
    if pd.api.types.is_scalar(cell) and pd.isna(cell):
        return ""
    if pd.api.types.is_float(cell) or pd.api.types.is_integer(cell):
        return float(cell)
    if isinstance(cell, pd.Period) and cell.freqstr.startswith("Q"):
        # A fiscal year's label is not the calendar's, so go by the quarter's middle month.
        return str((cell.asfreq("M", "start") + 1).asfreq("Q"))
    if isinstance(cell, datetime.datetime) and cell.hour and not cell.utcoffset():
        return cell.isoformat()  # it may be a local midnight, written in UTC
    if isinstance(cell, datetime.date | pd.Period):
        return f"{cell.year:04d}-{cell.month:02d}-{cell.day:02d}"
    return str(cell)
