"""What a header says about each column: its heading, its id, and its other metadata."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from slowtrend.data.tables.grid import Row
from slowtrend.data.tables.headings import heads_dates, heads_ids

_LOOKS_LIKE_ID = re.compile(r"(?=.*[A-Z])[A-Za-z\d_]+(\.[A-Za-z\d_]+){3,}")  # as in SDMX


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a dated table, other than its dates.

    Attributes:
        position: counted from 1, as in "#2".
        heading: as much of the header as tells it from the other columns. It may be empty.
        labels: every cell of the header over it, from the top. A merged cell counts for each column.
        metadata: those of the labels whose row has a name, such as {"Unit": "%"}.
    """

    position: int
    heading: str
    labels: tuple[str, ...]
    metadata: dict[str, str]
    holds_numbers: bool

    @property
    def id(self) -> str:
        return series_id(self.metadata, self.labels)

    @property
    def name(self) -> str:
        """The column for a list in a message."""
        return listed_name(self.heading, self.id, self.position)


class Header(NamedTuple):
    """`titles` is the text of the header that belongs to no one column."""

    columns: list[Column]
    titles: list[str]
    row: Row | None


def series_id(metadata: dict[str, str], labels: Sequence[str]) -> str:
    """The publisher's code for a series, if the file gives one."""
    named = (text for name, text in metadata.items() if heads_ids(name))
    return next(named, "") or next(filter(_LOOKS_LIKE_ID.fullmatch, labels), "")


def listed_name(heading: str, code: str, position: int | None) -> str:
    """A name such as 'CPI' (A2325846C, #10), each part of which the user may type."""
    extras = [code] if code and code not in heading else []
    if position:
        extras.append(f"#{position}")
    name = repr(heading[:160]) if heading else "no heading"
    return f"{name} ({', '.join(extras)})" if extras else name


def read_header(
    rows: list[Row], dates: Sequence[int], positions: list[int], numeric: list[int]
) -> Header:
    """Describe the columns at `positions`, from 0. Those at `numeric` hold numbers."""
    over = numeric or positions
    rows_over = [row for row in rows if any(row.cell(position) != "" for position in positions)]
    main = max(rows_over, key=lambda row: _fitness(row, dates, positions, over), default=None)
    titles: list[str] = []
    lines: list[dict[int, str]] = []
    names: list[str] = []
    main_line, in_notes = 0, False
    for row in rows:
        line = {position: row.text(position) for position in positions if row.cell(position) != ""}
        texts = [*filter(None, map(row.text, dates)), *line.values()]
        is_above = main is not None and row.number < main.number
        is_title = is_above and len(texts) == 1 and min(line, default=0) <= over[0]
        name = row.text(dates[0]) if dates else ""
        if name:  # a note may run on over rows that have no name
            in_notes = len(over) == 1 and "note" in name.lower()
        if not line or is_title or (in_notes and row is not main):
            titles += texts
            continue
        if row is main:
            main_line = len(lines)
        lines.append(_with_merged_cells(line, over) if is_above else line)
        names.append(name)
    telling = _telling_lines(lines, main_line, over)
    is_numeric = set(numeric)
    columns = []
    for position in positions:
        cells = [line.get(position, "") for line in lines]
        used = telling if position in is_numeric or not lines else [main_line]
        heading = ", ".join(dict.fromkeys(cells[index] for index in used if cells[index]))
        labels = tuple(filter(None, cells))
        metadata = {
            name: cell
            for name, cell in zip(names, cells, strict=True)
            if name and cell and not heads_dates(name)
        }
        heading = heading or next(iter(labels), "")
        columns.append(Column(position + 1, heading, labels, metadata, position in is_numeric))
    return Header(columns, titles, main)


def _fitness(
    row: Row, dates: Sequence[int], positions: list[int], numeric: list[int]
) -> tuple[bool, int]:
    """The main row of a header also heads the dates, or else it is the first of the fullest."""
    is_full = 2 * sum(row.cell(position) != "" for position in numeric) > len(numeric)
    is_headed = any(heads_dates(row.text(position)) for position in dates)
    return is_full and is_headed, sum(row.cell(position) != "" for position in positions)


def _with_merged_cells(line: dict[int, str], numeric: list[int]) -> dict[int, str]:
    """A heading over several columns is saved in the first of them."""
    filled, last = dict(line), ""
    for position in numeric:
        last = line.get(position, last)
        filled[position] = last
    return filled


def _telling_lines(lines: list[dict[int, str]], main: int, numeric: list[int]) -> list[int]:
    """The main line of a header, and the nearest others that tell repeated headings apart."""
    chosen: list[int] = []
    distinct = 1
    for index in sorted(range(len(lines)), key=lambda index: abs(index - main)):
        cells = ([lines[i].get(position) for position in numeric] for i in (*chosen, index))
        count = len(set(zip(*cells, strict=True)))
        if count > distinct:
            chosen, distinct = [*chosen, index], count
    return sorted(chosen) if chosen or not lines else [main]
