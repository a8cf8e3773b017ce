"""The rows under a `header.Layout`, and their months and quarters."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from slowtrend.data.quarters import quarter_label
from slowtrend.data.tables.date_numbers import spelt_out
from slowtrend.data.tables.dates import FinerThanQuarterly, Month, is_date, readings
from slowtrend.data.tables.delimited import SPACES
from slowtrend.data.tables.grid import Grid, Row
from slowtrend.data.tables.limits import MAX_GAP, MAX_QUARTERS
from slowtrend.data.tables.table import row_numbers
from slowtrend.data.tables.values import interpretations
from slowtrend.released.tables.header import Layout


def quarters_of(grid: Grid, rows: Sequence[Row], dates: Sequence[str]) -> list[int]:
    """The `quarter_index` of each row's date. Refuses what is not one row a quarter."""
    one, other = zip(*map(readings, dates), strict=True)
    months = max(one, other, key=_plausibility)
    for row, date, month in zip(rows, dates, months, strict=True):
        if month is None:
            cause = f"{date[:40]!r} is not a quarter" if date else "has values but no quarter"
            raise grid.error(row, f"{cause}; write it like 1981Q4, or delete the row")
    quarters = [month // 3 for month in months]
    _refuse_repeats(grid, rows, dates, months)
    if _plausibility(one) == _plausibility(other):
        for row, date, a, b in zip(rows, dates, one, other, strict=True):
            if a is not None and b is not None and a // 3 != b // 3:
                either = f"{quarter_label(a // 3)} or {quarter_label(b // 3)}"
                raise grid.error(row, f"{date!r} may mean {either}; write quarters like 1981Q4")
    _refuse_gaps(grid, sorted(zip(quarters, rows, strict=True)))
    return quarters


def months_of(grid: Grid, rows: Sequence[Row], dates: Sequence[str]) -> list[int]:
    """The month of each of some distinct dates, which may be months, quarters or days."""
    one, other = zip(*map(readings, dates), strict=True)
    months = max(one, other, key=_regularity)
    for row, date, month in zip(rows, dates, months, strict=True):
        if month is None:
            cause = f"{date[:40]!r} is not a date" if date else "has values but no date"
            raise grid.error(row, f"{cause}; write it like 1981Q4 or 1981-10, or delete it")
    if _regularity(one) == _regularity(other):
        for row, date, a, b in zip(rows, dates, one, other, strict=True):
            if a != b:
                raise grid.error(row, f"{date!r} has two readings; write it like 1981Q4 or 1981-10")
    return list(months)


def _regularity(months: Sequence[Month]) -> tuple[int, int, int]:
    """The right reading of a column fits most cells, repeats fewest, and steps most evenly."""
    distinct = sorted({month for month in months if month is not None})
    steps = Counter(later - month for month, later in pairwise(distinct))
    return -months.count(None), len(distinct), max(steps.values(), default=0)


def _plausibility(months: Sequence[Month]) -> int:
    return len({month // 3 for month in months if month is not None}) - months.count(None)


def _refuse_repeats(
    grid: Grid, rows: Sequence[Row], dates: Sequence[str], months: Sequence[int]
) -> None:
    seen: dict[int, Row] = {}
    for row, date, month in zip(rows, dates, months, strict=True):
        earlier = seen.setdefault(month // 3, row)
        if earlier is row:
            continue
        label = quarter_label(month // 3)
        if len(set(months)) > 1.5 * len({month // 3 for month in months}):
            raise FinerThanQuarterly(
                f"{grid.where(row)}: {date!r} falls in {label}, as row {earlier.number} does. The "
                "rows look monthly or finer; give one row a quarter"
            )
        raise grid.error(row, f"duplicate quarter: {label} is also in row {earlier.number}")


def _refuse_gaps(grid: Grid, ordered: list[tuple[int, Row]]) -> None:
    steps = [ordered[i][0] - ordered[i - 1][0] for i in range(1, len(ordered))]
    for position, step in enumerate(steps, 1):
        if step - 1 > MAX_GAP:
            early, late = ordered[position - 1], ordered[position]
            (stray, row), (rest, _) = (early, late) if 2 * position < len(steps) else (late, early)
            raise grid.error(
                row,
                f"{step - 1} quarters are skipped between {quarter_label(stray)} and "
                f"{quarter_label(rest)}, past the limit of {MAX_GAP}. Is the year mistyped?",
            )
    if len(steps) > 1 and min(steps) > 1:
        raise grid.error(
            ordered[1][1],
            f"comes {steps[0]} quarters after row {ordered[0][1].number}, and no two rows are "
            "consecutive quarters. The rows look annual or half-yearly; give one row a quarter",
        )
    for quarter, row in ordered:
        if quarter - ordered[0][0] >= MAX_QUARTERS:
            raise grid.error(row, f"past the limit of {MAX_QUARTERS:,} quarters")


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
    return rows, [note.format(row_numbers(grid, found)) for note, found in kinds.items() if found]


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
