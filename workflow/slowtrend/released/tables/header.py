"""Finding a table's header among titles, and its columns among others."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from slowtrend.data.quarterly import NoHeader
from slowtrend.data.tables.dates import is_date
from slowtrend.data.tables.grid import Grid, Row
from slowtrend.data.tables.headings import heading_key
from slowtrend.data.tables.values import interpretations, is_missing

_QUARTER_HEADINGS = ("quarter", "qtr", "q")
_DATE_HEADINGS = (
    *("date", "dates", "quarters", "yearquarter", "yq", "period", "timeperiod", "time"),
    *("observationdate", "surveydate", "month", "round", "survey", "qdate", "tq"),
)
_YEAR_HEADINGS = ("year", "yr")
ALL_DATE_HEADINGS = (*_QUARTER_HEADINGS, *_DATE_HEADINGS, *_YEAR_HEADINGS)


@dataclass(frozen=True)
class Layout:
    """Where things are in a grid.

    Attributes:
        header: None if the columns are known by position.
        body: the rows below the header.
        columns: each wanted name's position.
        date: the position of the dates, if there are any.
        year: the position of the years, if `date` holds only the quarter of the year.
    """

    header: Row | None
    body: list[Row]
    columns: dict[str, int]
    date: int | None = None
    year: int | None = None


def find_layout(grid: Grid, required: Sequence[str], optional: Sequence[str]) -> Layout:
    """The header is the first row to name all of `required`. If none are, all columns count."""
    if not required:
        return _layout_of_all_columns(grid)
    named = [sum(bool(_positions(row, name)) for name in required) for row in _top(grid)]
    complete = [index for index, count in enumerate(named) if count == len(required)]
    if not complete:
        raise _no_header(grid, required, named)
    # A title may be just the name of the one required column.
    index = next((i for i in complete if len(_filled(grid.rows[i])) > 1), complete[0])
    header, body = grid.rows[index], grid.rows[index + 1 :]
    found = {name: _position(grid, header, name) for name in (*required, *optional)}
    columns = {name: position for name, position in found.items() if position is not None}
    return Layout(header, body, columns, *_date_columns(grid, header, body, columns))


def positional_layout(grid: Grid, names: Sequence[str]) -> Layout | None:
    """The layout of a table of numbers alone, if it has a column for each of `names`."""
    numeric = (index for index, row in enumerate(grid.rows) if _is_numeric(row))
    body = grid.rows[next(numeric, len(grid.rows)) :]
    if not body or len(_filled(body[0])) != len(names) or is_date(body[0].text(0)):
        return None
    # A row of headings above the numbers may well give another order.
    if any(len(_filled(row)) == len(names) for row in grid.rows[: -len(body)][-1:]):
        return None
    positions = _filled(body[0])
    for row in body:
        if _filled(row) != positions:
            raise grid.error(row, f"has {len(_filled(row))} values; each row needs {len(names)}")
    return Layout(None, body, dict(zip(names, positions, strict=True)))


def _top(grid: Grid) -> list[Row]:
    return grid.rows[:100]


def _filled(row: Row) -> list[int]:
    return [position for position, cell in enumerate(row.cells) if cell != ""]


def _is_numeric(row: Row) -> bool:
    return all(is_missing(cell) or interpretations(cell) for cell in row.cells)


def _positions(row: Row, name: str) -> list[int]:
    """The columns called `name`, or failing that, called so before a bracket: "h1 (%)"."""
    texts = [row.text(position) for position in range(len(row.cells))]
    if name in texts and re.search(r"[-+−]\s*\d", name):  # t+1 is not t-1
        return [i for i, text in enumerate(texts) if text == name]
    for headings in (texts, [re.split(r"[(\[]", text)[0] for text in texts]):
        if found := [
            i for i, text in enumerate(headings) if text and heading_key(text) == heading_key(name)
        ]:
            return found
    return []


def _position(grid: Grid, header: Row, name: str) -> int | None:
    positions = _positions(header, name)
    if len(positions) > 1:
        raise grid.error(
            header, f"columns {positions[0] + 1} and {positions[1] + 1} are both called {name}"
        )
    return positions[0] if positions else None


def _date_columns(
    grid: Grid, header: Row, body: list[Row], columns: dict[str, int]
) -> tuple[int | None, int | None]:
    def named(headings: Sequence[str]) -> list[int]:
        positions = (_position(grid, header, name) for name in headings)
        return [position for position in positions if position is not None]

    def holds_dates(position: int) -> bool:
        return 2 * sum(is_date(row.text(position)) for row in body[:20]) > len(body[:20])

    quarters, dates, years = map(named, (_QUARTER_HEADINGS, _DATE_HEADINGS, _YEAR_HEADINGS))
    if quarters and years and not holds_dates(quarters[0]):
        return quarters[0], years[0]
    for position in (*quarters, *dates):
        if holds_dates(position):
            return position, None
    if years and dates:
        return dates[0], years[0]
    if quarters or dates or years:
        return (*quarters, *dates, *years)[0], None
    # Under an unknown heading, only text counts as dates: 1981.5 may be a level.
    for position in range(len(header.cells)):
        is_text = any(
            row.cell(position) and not interpretations(row.cell(position)) for row in body
        )
        if position not in columns.values() and is_text and holds_dates(position):
            return position, None
    return None, None


def _layout_of_all_columns(grid: Grid) -> Layout:
    """The header is the widest row above the first one of data, and of equals the highest."""
    titles: list[Row] = []
    for row in _top(grid):
        if titles and len(_filled(row)) > 1 and any(map(interpretations, row.cells[1:])):
            break
        titles.append(row)
    dated = [row for row in titles if any(_positions(row, name) for name in ALL_DATE_HEADINGS)]
    header = max(dated or titles, key=lambda row: len(_filled(row)))
    if any(map(interpretations, header.cells)):
        raise NoHeader(f"{grid.place}: no header row that names the columns")
    body = grid.rows[grid.rows.index(header) + 1 :]
    date, year = _date_columns(grid, header, body, {})
    columns = {}
    for position in _filled(header):
        name = header.text(position)
        is_calendar = position in (date, year) or heading_key(name) in ALL_DATE_HEADINGS
        if not is_calendar and any(interpretations(row.cell(position)) for row in body):
            _position(grid, header, name)  # refuses a repeated heading
            columns[name] = position
    if not columns:
        raise NoHeader(f"{grid.place}: no named column of numbers")
    return Layout(header, body, columns, date, year)


def _no_header(grid: Grid, required: Sequence[str], named: list[int]) -> NoHeader:
    expected = ", ".join(("quarter", *required))
    row = grid.rows[named.index(max(named))]
    if any(_runs_across(top) for top in grid.rows[:5]):
        cause = "the quarters seem to run across the columns; give one row a quarter"
        return NoHeader(f"{grid.place}: {cause}")
    if not any(named):
        row = max(_top(grid)[:10], key=lambda row: len(_filled(row)))
    has = ", ".join(row.quoted(position) for position in _filled(row)[:10])
    absent = ", ".join(name for name in required if not _positions(row, name))
    return NoHeader(
        f"{grid.place}, row {row.number}: no column called {absent}. "
        f"A header must name {expected}; this row has {has}",
        partial=any(named),
    )


def _runs_across(row: Row) -> bool:
    return sum(is_date(str(cell)) and not interpretations(cell) for cell in row.cells) >= 8
