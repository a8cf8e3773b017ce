"""Bringing a table into the one layout that is read: a date in each row.

Dates across the top are turned. Years down with their months across are unfolded into a row for
each month. Years across with their months down need both. A date on a row of its own is
spread over the rows below it.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from slowtrend.data.tables.dates import ROMAN, is_part_of_year, parse_date, year_of
from slowtrend.data.tables.dating import Dating, best_dating, candidates
from slowtrend.data.tables.grid import Grid, Row
from slowtrend.data.tables.values import cell_text, holds_numbers, is_number

_HEADER_ROWS = 100  # searched for the months of a year
_ENOUGH_DATES = 8  # for a layout to be accepted without trying the others
_FISCAL_YEAR = re.compile(r"(?:FY ?)?(\d{4}) ?[-/–] ?(?:\d\d)?(\d\d)")


class Layout(NamedTuple):
    """A grid with a date in each row, and the candidates for those dates."""

    grid: Grid
    datings: list[Dating]
    notes: tuple[str, ...] = ()


class Panel(NamedTuple):
    """The positions of the columns that one dating serves."""

    dating: Dating
    positions: range


def dated_layout(grid: Grid) -> Layout | None:
    """The first layout in which the rows make a calendar, or else the one with most dates."""
    found = []
    for laid_out, notes in _layouts(grid):
        layout = Layout(laid_out, candidates(laid_out), notes)
        for dating in layout.datings:
            if dating.is_calendar and len(dating.distinct) >= _ENOUGH_DATES:
                return _spread(layout, dating) or layout
        if layout.datings:
            found.append(layout)
    return max(found, key=_most_dates, default=None)


def _spread(layout: Layout, dating: Dating) -> Layout | None:
    """Where each date stands on a row of its own, the grid with it written into the rows below."""
    rows = layout.grid.rows
    has_numbers = [False] * len(rows)
    for index, row in enumerate(rows):
        cells = (cell for position, cell in enumerate(row.cells) if position not in dating.columns)
        has_numbers[index] = any(map(is_number, cells))
        if has_numbers[index] and dating.dates[index]:
            return None
    spread, written = [], ""
    for index, row in enumerate(rows):
        if dating.dates[index]:
            written = dating.written[index]
        else:
            is_value = has_numbers[index] or sum(cell != "" for cell in row.cells) > 1
            spread.append(Row(row.number, [written if is_value else "", *row.cells]))
    grid = replace(layout.grid, rows=spread)
    datings = candidates(grid) if spread else []
    return Layout(grid, datings, layout.notes) if datings else None


def panels(layout: Layout) -> list[Panel]:
    """Tables side by side, each with dates of its own; or else the whole grid as one."""
    grid = layout.grid
    own = [x for x in layout.datings if x.is_calendar and x.rank >= 0 and not _has_repeats(x)]
    starts = [0, *(_start(grid, dating) for dating in own[1:]), len(grid.columns)]
    found = [
        Panel(dating, range(*ends)) for dating, ends in zip(own, pairwise(starts), strict=False)
    ]
    if len(found) > 1 and all(_stands_alone(grid, panel, own[0]) for panel in found):
        return found
    return [Panel(best_dating(layout.datings), range(len(grid.columns)))]


def _start(grid: Grid, dating: Dating) -> int:
    """A panel starts at its dates, or at the lone title just before them."""
    start = min(dating.columns)
    has_title = start > 0 and sum(cell != "" for cell in grid.columns[start - 1]) == 1
    return start - 1 if has_title else start


def _has_repeats(dating: Dating) -> bool:
    return sum(date in dating.distinct for date in dating.dates) > 1.5 * len(dating.distinct)


def _stands_alone(grid: Grid, panel: Panel, first: Dating) -> bool:
    """Whether a panel's dates are like the first one's, and have numbers to their right."""
    dating = panel.dating
    is_alike = dating.rank == first.rank and dating.is_mid_month == first.is_mid_month
    to_the_right = range(max(dating.columns) + 1, panel.positions.stop)
    has_values = any(holds_numbers(grid.columns[position]) for position in to_the_right)
    return has_values and (is_alike or first.agrees_with(dating))


def _most_dates(layout: Layout) -> tuple[bool, int]:
    return max((not dating.is_annual, len(dating.distinct)) for dating in layout.datings)


def _layouts(grid: Grid) -> Iterator[tuple[Grid, tuple[str, ...]]]:
    yield grid, ()
    yield from _unfolded(grid)
    turned = grid.transposed()
    yield turned, ()
    yield from _unfolded(turned)


def _unfolded(grid: Grid) -> Iterator[tuple[Grid, tuple[str, ...]]]:
    """The grid with a row for each month or quarter, if it has a row for each year."""
    for index, header in enumerate(grid.rows[:_HEADER_ROWS]):
        runs = runs_of_a_year([cell_text(cell) for cell in header.cells[:200]])
        if not runs:
            continue
        folded = {position for run in runs for position in run}
        others = [position for position in range(len(grid.columns)) if position not in folded]
        counts = {position: _count_years(grid, position, index) for position in others[:20]}
        if max(counts.values(), default=0) < 2:
            continue
        years = max(counts, key=counts.__getitem__)
        keys = [position for position in others if position < min(folded) and position != years]
        rows = list(_unfolded_rows(grid, header, runs, years, keys))
        unused = [x for x in others if x not in (years, *keys) and holds_numbers(grid.columns[x])]
        left_out = [header.quoted(position) for position in unused if header.text(position)]
        note = f"Not months or quarters, so left out: {', '.join(left_out[:8])}."
        yield replace(grid, rows=rows), (note,) if left_out else ()
        return


def _count_years(grid: Grid, position: int, header: int) -> int:
    return len(set(map(_first_year, grid.texts(position)[header + 1 :])) - {None})


def _first_year(text: str) -> int | None:
    """A year, or the year in which a fiscal year such as 2018-19 starts."""
    fiscal = _FISCAL_YEAR.fullmatch(text)
    if fiscal and (int(fiscal[1]) + 1) % 100 == int(fiscal[2]):
        return int(fiscal[1])
    return year_of(text)


def runs_of_a_year(headings: list[str]) -> list[dict[int, str]]:
    """Each whole year among the headings: its positions, with their months or quarters.

    A table may have several, such as an index and then its changes. A year's months and its
    quarters belong to one run.
    """
    keys = [heading.lower().rstrip(".").removesuffix(".0").lstrip("0") for heading in headings]
    for numerals in (ROMAN, [str(number) for number in range(1, 13)]):
        if set(numerals) <= set(keys):
            headings = [f"M{numerals.index(key) + 1}" if key in numerals else "" for key in keys]
    runs: list[dict[int, str]] = []
    for span, size in (("month", 12), ("quarter", 4)):
        whole_years = 0
        months: dict[int, int] = {}
        for position, heading in enumerate(headings):
            is_named = is_part_of_year(heading) and not heading.isdigit()
            date = parse_date(f"2000 {heading}") if is_named else None
            if date is None or date.span != span:
                continue
            if date.month in months:
                months = {}
            months[date.month] = position
            if len(months) == size:
                if whole_years == len(runs):
                    runs.append({})
                runs[whole_years] |= {place: headings[place] for place in months.values()}
                whole_years, months = whole_years + 1, {}
    return runs


def _unfolded_rows(
    grid: Grid, header: Row, runs: list[dict[int, str]], years: int, keys: list[int]
) -> Iterator[Row]:
    """Rows of the keys, the date, and a value from each run. Other rows keep their text."""
    by_part = [{_in_2000(part): position for position, part in run.items()} for run in runs]
    parts = list(runs[0].values())
    year_cell = ""
    for row in grid.rows:
        key_cells = [row.cell(position) for position in keys]
        is_heading = all(row.cell(position) == header.cell(position) for position in runs[0])
        has_values = not is_heading and any(is_number(row.cell(x)) for run in runs for x in run)
        if row.text(years) or not (has_values and any(key_cells)):
            year_cell = row.text(years)  # else it was written once, for the rows of several keys
        if not (has_values and _first_year(year_cell)):
            texts = [_first_filled(row, run, skip=is_heading) for run in runs]
            yield Row(row.number, [*key_cells, row.cell(years), *texts])
            continue
        for part, year in zip(parts, _calendar_years(year_cell, parts), strict=True):
            values = [row.cell(run.get(_in_2000(part), len(row.cells))) for run in by_part]
            yield Row(row.number, [*key_cells, f"{year} {part}", *values])


def _in_2000(part: str) -> tuple[int, str]:
    date = parse_date(f"2000 {part}")
    assert date is not None
    return date.month, date.span


def _calendar_years(year_cell: str, parts: list[str]) -> list[int]:
    """The months of a fiscal year that come after its December are in the next calendar year."""
    first = _first_year(year_cell)
    assert first is not None
    if year_of(year_cell):
        return [first] * len(parts)
    opening = _in_2000(parts[0])[0]
    if opening % 12 == 0 or _in_2000(parts[0])[1] == "quarter":
        return [0] * len(parts)  # nothing says when the fiscal year opens, so these are no dates
    return [first + int(_in_2000(part)[0] < opening) for part in parts]


def _first_filled(row: Row, run: dict[int, str], *, skip: bool) -> str | float:
    cells = (row.cell(position) for position in run)
    return "" if skip else next((cell for cell in cells if cell != ""), "")
