"""The months and quarters of rows, for the readers that find their own header."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from slowtrend.data.quarters import quarter_label
from slowtrend.data.tables.dates import FinerThanQuarterly, Month, readings
from slowtrend.data.tables.grid import Grid, Row
from slowtrend.data.tables.limits import MAX_GAP, MAX_QUARTERS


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
