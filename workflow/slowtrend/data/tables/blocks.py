"""Sorting a dated grid's rows into blocks: a header, the dated rows under it, and what is left.

Text between dated rows starts a new block if the dates start again or the headings change.
Otherwise it is a repeated header or a remark, and the block goes on.
"""

import math
from dataclasses import dataclass, field
from itertools import groupby

from slowtrend.data.tables.dates import is_part_of_year
from slowtrend.data.tables.dating import Dating, Fault
from slowtrend.data.tables.grid import Grid
from slowtrend.data.tables.values import holds_numbers, interpretations, is_missing, is_number

_COLUMNS_COMPARED = 20
_FOOTNOTES = 30  # rows under a table that may describe it


@dataclass(eq=False)
class Block:
    """Positions in a grid's rows.

    Attributes:
        header: the rows above the data, with the titles that all blocks share.
        captions: titles that tell this block from the others.
        remarks: rows of text among or under the data.
        undated: rows of numbers just outside the data, such as a mean.
    """

    header: list[int]
    data: list[int]
    captions: list[int] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)
    undated: list[int] = field(default_factory=list)
    fault: Fault | None = None


def not_a_date(row: int, written: str) -> Fault:
    cause = f"{written[:40]!r} is not a date" if written else "has values but no date"
    return Fault(row, f"{cause}; write it like 1981Q4 or 1981-10, or delete it")


def find_blocks(grid: Grid, dating: Dating, positions: list[int]) -> list[Block]:
    """The blocks among the columns at `positions`, which do not include the dates."""
    rows = _Rows(grid, dating, positions)
    blocks: list[Block] = []
    between: list[int] = []
    for is_data, group in groupby(rows.that_count(), key=rows.is_data):
        if not is_data:
            between = list(group)
            continue
        if blocks:
            _add_run(blocks, between, list(group), rows)
        else:
            blocks.append(Block(between, list(group)))
            _check_last_header_row(blocks[0], between, rows)
        between = []
    if blocks:
        _close(blocks[-1], between, rows)
        _caption_first(blocks, rows)
    return blocks


class _Rows:
    """Questions about single rows, by their position in the grid."""

    def __init__(self, grid: Grid, dating: Dating, positions: list[int]) -> None:
        self.grid, self.dating, self.positions = grid, dating, positions
        self.first = 0
        dated = [row for row, date in enumerate(dating.dates) if date]
        body = slice(dated[0], dated[-1] + 1)
        self.numeric = [x for x in positions if holds_numbers(grid.columns[x], body)]
        # A title may be a date. The data start at numbers, or where dates follow one another.
        following = set(dated)
        starts = (row for row in dated if self.has_numbers(row) or row + 1 in following)
        self.first = next(starts, dated[0])

    def that_count(self) -> list[int]:
        """All but the rows that are empty in these columns, or hold only their months' year."""
        return [
            row
            for row, date in enumerate(self.dating.dates)
            if self.is_data(row) or any(self.cells(row)) or (self.dating.written[row] and not date)
        ]

    def is_data(self, row: int) -> bool:
        date = self.dating.dates[row]
        if date is None or row < self.first:
            return False
        return date.is_within_year or self.has_numbers(row)

    def cells(self, row: int) -> tuple[str, ...]:
        return tuple(map(self.grid.rows[row].text, self.positions))

    def signature(self, row: int) -> tuple[str, ...]:
        """What stays the same when a header is repeated on each page."""
        cells = self.cells(row)
        return tuple(map(str.casefold, cells if any(cells) else [self.dating.written[row]]))

    def has_numbers(self, row: int) -> bool:
        return any(is_number(self.grid.rows[row].cell(position)) for position in self.numeric)

    def has_headings(self, row: int) -> bool:
        """Whether there are words over most of the columns of numbers."""
        cells = map(self.grid.rows[row].cell, self.numeric)
        words = sum(not is_missing(cell) and not is_number(cell) for cell in cells)
        return 2 * words > len(self.numeric)

    def are_alike(self, row: int, other: int) -> bool:
        """Whether two rows have numbers of the same size, as weights or codes and values do not."""
        close = []
        for position in self.numeric[:_COLUMNS_COMPARED]:
            ours, theirs = (interpretations(self.grid.rows[x].cell(position)) for x in (row, other))
            if ours and theirs:
                close.append(
                    math.isclose(min(ours.values()), min(theirs.values()), rel_tol=0.2, abs_tol=2)
                )
        return 2 * sum(close) > len(close)

    def is_misdated(self, row: int) -> bool:
        """Whether a row of numbers has what was surely meant as a date."""
        written = self.dating.written[row]
        return self.has_numbers(row) and (written[:1].isdigit() or is_part_of_year(written))

    def fault(self, row: int) -> Fault:
        return not_a_date(row, self.dating.written[row])


def _add_run(blocks: list[Block], between: list[int], run: list[int], rows: _Rows) -> None:
    """Join a run of dated rows to the last block, or start a new one with it."""
    block, dates = blocks[-1], rows.dating.dates
    known = {rows.signature(row) for row in (*block.header, *block.captions)}
    fresh = [row for row in between if rows.signature(row) not in known]
    texts = [row for row in fresh if not rows.has_numbers(row)]
    starts_again = bool(texts) and not {dates[row] for row in run}.isdisjoint(
        dates[row] for row in block.data if dates[row] in rows.dating.distinct
    )
    if not (starts_again or any(map(rows.has_headings, texts))):
        block.data += run
        block.remarks += texts
        if strays := [row for row in fresh if row not in texts]:
            block.fault = block.fault or rows.fault(strays[0])
        return
    opening = next(row for row in between if row in texts or row not in fresh)
    _close(block, [row for row in between if row < opening], rows)
    own = [row for row in between if row >= opening]
    captions = [row for row in own if row in texts and not rows.has_headings(row)]
    header = [row for row in own if row not in captions]
    blocks.append(Block(header, run, captions))
    _check_last_header_row(blocks[-1], own, rows)


def _check_last_header_row(block: Block, above: list[int], rows: _Rows) -> None:
    """The row above the data may be their first, with a date that is mistyped or left out."""
    if not above or not rows.has_numbers(above[-1]):
        return
    last = above[-1]
    looks_like_data = not rows.dating.written[last] or rows.are_alike(last, block.data[0])
    if rows.is_misdated(last):
        block.fault = rows.fault(last)
    elif looks_like_data and any(map(rows.has_headings, above[:-1])):
        block.undated.append(last)


def _close(block: Block, below: list[int], rows: _Rows) -> None:
    for row in below:
        if rows.is_misdated(row) and row - 1 in (block.data[-1], *block.undated):
            block.fault = block.fault or rows.fault(row)
        if rows.has_numbers(row):
            block.undated.append(row)
    block.remarks += [row for row in below if row not in block.undated][:_FOOTNOTES]


def _caption_first(blocks: list[Block], rows: _Rows) -> None:
    """The first block's caption lies among the file's titles. The rest of them are shared."""
    if len(blocks) == 1:
        return
    first = blocks[0]
    titles = [row for row in first.header if not rows.has_headings(row)]
    titles = [row for row in titles if not rows.has_numbers(row)]
    first.captions = titles[max(len(titles) - len(blocks[1].captions), 0) :]
    first.header = [row for row in first.header if row not in first.captions]
    shared = [row for row in first.header if row in titles]
    for block in blocks[1:]:
        has_own = any(map(rows.has_headings, block.header))
        block.header = [*shared, *block.header] if has_own else first.header
