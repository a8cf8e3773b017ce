"""Finding the series in a table, whatever its shape.

There are two shapes: dates down, and years down with their months across. Either may have columns
of keys, which make it a long table. A table with its dates across is one of them, turned.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from slowtrend.data.price_files.periods import (
    FEWEST_DATES,
    Dating,
    find_dating,
    is_longer_period,
    is_within_year,
    is_year_cell,
    parts_of_year,
)
from slowtrend.data.tables.delimited import SPACES
from slowtrend.data.tables.grid import Grid, Row
from slowtrend.data.tables.header import ALL_DATE_HEADINGS, heading_key
from slowtrend.data.tables.values import interpretations, without_flag

_VALUE = re.compile(r"(obs(ervation)?)?value|valeur|wert|valore?|waarde|v")
_ABOUT_A_VALUE = re.compile(
    r"status|flag|note|comment|conf|decimals|update|symbol|^codes?$|prebreak"
)
_MOST_CELLS_TURNED = 5_000_000
_SAMPLE = 300


class Cell(NamedTuple):
    date: str
    row: Row
    position: int


class Found(NamedTuple):
    """One series.

    Attributes:
        tags: its headings, keys and other metadata; the first `named` of them tell it from the rest.
        titles: text that belongs to the whole table.
    """

    grid: Grid
    tags: list[str]
    named: int
    titles: list[str]
    cells: list[Cell]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @property
    def label(self) -> str:
        return ", ".join(self.tags[: max(self.named, 1)])[:200] or "the unnamed series"


def find_series(grid: Grid) -> list[Found]:
    """Every series with dates finer than years; none if there is no such table."""
    found = _either_way_down(grid)
    if not found and len(grid.rows) * max(len(row.cells) for row in grid.rows) < _MOST_CELLS_TURNED:
        found = _either_way_down(grid.transposed())
    return found


def _either_way_down(grid: Grid) -> list[Found]:
    found = _years_down(grid) or _dates_down(grid)
    return [x for x in found if len({cell.date for cell in x.cells[:500]}) >= FEWEST_DATES]


def _is_value(cell: str | float) -> bool:
    return not isinstance(cell, str) or bool(cell and interpretations(without_flag(cell)))


def _texts(rows: Sequence[Row]) -> list[str]:
    return [cell for row in rows for cell in row.cells if isinstance(cell, str) and cell]


def _years_down(grid: Grid) -> list[Found]:
    headers = ((i, parts_of_year(_row_texts(row))) for i, row in enumerate(grid.rows[:100]))
    index, parts = next(((i, found) for i, found in headers if found), (0, {}))
    body, others = grid.rows[index + 1 :], range(min(parts, default=0))
    headed = [
        i for i, x in enumerate(_row_texts(grid.rows[index])) if parts and x.lower() == "year"
    ]
    counts = {
        i: sum(is_year_cell(row.text(i)) for row in body[:_SAMPLE]) for i in (*others, *headed)
    }
    if max(counts.values(), default=0) < 2:
        return []
    year = max(counts, key=counts.__getitem__)
    rows = [row for row in body if is_year_cell(row.text(year))]
    for row in body:
        is_mistyped = re.match(r"\d", row.text(year)) and not is_year_cell(row.text(year))
        if is_mistyped and any(_is_value(row.cell(i)) for i in parts):
            raise grid.error(row, f"{row.quoted(year)} is not a year")
    header = grid.rows[index]
    notes = []
    if rest := [
        i
        for i in range(min(parts), len(header.cells))
        if i not in (*parts, year) and header.text(i)
    ]:
        notes.append(f"Not months or quarters, so left out: {', '.join(map(header.quoted, rest))}.")
    titles = _texts(
        [*grid.rows[:index], *(row for row in body if not is_year_cell(row.text(year)))]
    )
    dates = [row.text(year)[:4] for row in rows]
    return [
        Found(
            grid,
            tags,
            named,
            titles,
            [Cell(f"{dates[n]} {part}", rows[n], i) for n in group for i, part in parts.items()],
            notes,
        )
        for tags, named, group in _groups(rows, dates, [i for i in others if i != year])
    ]


def _row_texts(row: Row) -> list[str]:
    return [row.text(i) for i in range(min(len(row.cells), 60))]


def _dates_down(grid: Grid) -> list[Found]:
    if not (dating := find_dating(grid)):
        return []
    dated = [
        n for n, date in enumerate(dating.dates) if is_within_year(date) or is_longer_period(date)
    ]
    dated = [n for n in dated if n > dated[0] or not _is_heading(grid.rows[n], dating)]
    above = grid.rows[: dated[0]]
    rows, dates = [grid.rows[n] for n in dated], [dating.dates[n] for n in dated]
    others = [i for i in range(max(len(row.cells) for row in rows)) if i not in dating.columns]
    headings = {i: [row.text(i) for row in above if row.text(i)] for i in others}
    numeric = _value_columns(rows, others, headings)
    if not numeric:
        return []
    _check_widths(grid, above, rows)
    doubts = [*dating.notes, *_undated(grid, dating, dated, numeric)]
    titles = [
        *_texts([row for row in above if not any(row.text(i) for i in numeric)]),
        *(row.text(i) for row in above for i in others if not grid.turned and len(numeric) == 1),
        *_texts(grid.rows[dated[-1] + 1 :][:30]),
    ]
    keys = [
        i
        for i in others
        if i not in numeric
        and not any(_ABOUT_A_VALUE.search(heading_key(text)) for text in headings[i][-1:])
        and not any(is_within_year(row.text(i)) for row in rows[:3])
        and not any(heading_key(text) in ALL_DATE_HEADINGS for text in headings[i][-1:])
    ]
    own = _own_tags({i: headings[i] for i in numeric})
    return [
        Found(
            grid,
            [*tags[:named], *own[i], *tags[named:]],
            named + (min(len(own[i]), 3 if grid.turned else 1) if len(numeric) > 1 else 0),
            titles,
            [Cell(dates[n], rows[n], i) for n in group],
            warnings=doubts,
        )
        for tags, named, group in _groups(rows, dates, keys)
        for i in numeric
        if sum(_is_value(rows[n].cell(i)) for n in group[:2000]) or len(group) > 2000
    ]


def _is_heading(row: Row, dating: Dating) -> bool:
    """A title may be a bare year. A dated row has something beside its date."""
    return not any(cell != "" for i, cell in enumerate(row.cells) if i not in dating.columns)


def _own_tags(headings: dict[int, list[str]]) -> dict[int, list[str]]:
    """The text over each column, with what tells the columns apart first."""
    shared = Counter(text for texts in headings.values() for text in set(texts))
    everywhere = len(headings) if len(headings) > 1 else 0
    return {
        i: sorted(
            (text for text in texts if not _VALUE.fullmatch(heading_key(text))),
            key=lambda text: shared[text] == everywhere,
        )
        for i, texts in headings.items()
    }


def _value_columns(rows: list[Row], others: list[int], headings: dict[int, list[str]]) -> list[int]:
    """The column that is headed as the value; or else all that hold numbers which are no dates."""
    sample = rows if len(rows) <= 5 * _SAMPLE else rows[:: len(rows) // _SAMPLE]
    numeric = []
    for i in others:
        cells = [cell for row in sample if (cell := row.cell(i)) != ""]
        numbers, key = list(filter(_is_value, cells)), heading_key("".join(headings[i][-1:]))
        texts = [row.text(i) for row in rows[:FEWEST_DATES]]
        counts_rows = all(map(str.isdigit, texts)) and list(map(int, texts)) in (
            list(range(start, start + FEWEST_DATES)) for start in (0, 1)
        )
        words = sum(len(str(cell)) > 4 for cell in cells if not _is_value(cell))
        if len(numbers) > words and not counts_rows and key not in ALL_DATE_HEADINGS:
            numeric.append(i)
    named = [i for i in numeric if _VALUE.fullmatch(heading_key("".join(headings[i][-1:])))]
    return named if len(named) == 1 else numeric


def _check_widths(grid: Grid, above: list[Row], rows: list[Row]) -> None:
    if not (grid.separator and above) or grid.turned:
        return
    width = max(len(row.cells) for row in above)
    for row in rows if width > 1 else ():
        hint = ""
        if any(cell != "" for cell in row.cells[width:]):
            hint = "A decimal comma needs quotation marks, or semicolons between the columns"
        elif grid.separator == SPACES and len(row.cells) < len(above[-1].cells):
            hint = "Write NA for a missing value"
        if hint:
            raise grid.error(row, f"has {len(row.cells)} cells, but the header has {width}. {hint}")


def _undated(grid: Grid, dating: Dating, dated: list[int], numeric: list[int]) -> Iterator[str]:
    """Refuse numbers whose date cannot be read, and note other rows of numbers that are left out."""
    known, left_out = set(dated), []
    for n, (row, date) in enumerate(zip(grid.rows, dating.dates, strict=True)):
        if n in known or not any(_is_value(row.cell(i)) for i in numeric):
            continue
        if dated[0] < n < dated[-1] or re.match(r"\d", date):
            cause = f"{date[:40]!r} is not a date" if date else "has values but no date"
            raise grid.error(row, f"{cause}; write it like 1981Q4 or 1981-10, or delete it")
        if n > dated[-1]:
            left_out.append(grid.where(row).rpartition(", ")[2])
    if left_out:
        yield f"Numbers without a date, after the table, were left out: {', '.join(left_out[:8])}."


def _groups(
    rows: list[Row], dates: list[str], columns: list[int]
) -> Iterator[tuple[list[str], int, list[int]]]:
    """Each series' tags, how many of them are keys, and its rows.

    A column is a key only if it tells apart rows of one date, so that a flag splits no series.
    """
    keys: list[int] = []
    marks: list[tuple[str, ...]] = [(date,) for date in dates]
    distinct = len(set(marks))
    for i in columns:
        if distinct == len(rows):
            break
        finer = [(*mark, row.text(i)) for mark, row in zip(marks, rows, strict=True)]
        if (count := len(set(finer))) > distinct + len(set(dates)) // 20:
            keys, marks, distinct = [*keys, i], finer, count
    groups = defaultdict(list)
    for n, mark in enumerate(marks):
        groups[mark[1:]].append(n)
    for key, group in groups.items():
        ends = rows[group[0]], rows[group[len(group) // 2]], rows[group[-1]]
        constant = (i for i in columns if i not in keys and len({row.text(i) for row in ends}) == 1)
        yield [*key, *filter(None, map(ends[0].text, constant))], len(key), group
