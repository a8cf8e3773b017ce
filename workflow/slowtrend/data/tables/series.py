"""The series of a dated table: each column of numbers, for each key of a long table."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.quarters import quarter_label
from slowtrend.data.tables.columns import Column, listed_name, series_id
from slowtrend.data.tables.dates import Date, is_date
from slowtrend.data.tables.headings import heads_dates, heads_flags, heads_values
from slowtrend.data.tables.limits import MAX_GAP, MAX_QUARTERS
from slowtrend.data.tables.table import DatedTable
from slowtrend.data.tables.values import (
    interpretations,
    is_missing,
    is_number,
    sample_of,
    without_flag,
)
from slowtrend.errors import InputError

_MONTHS_BEFORE_1970 = 12 * 1970  # where pandas starts to count


class Observations(NamedTuple):
    """A series at the file's own frequency.

    Attributes:
        values: on a daily, monthly or quarterly PeriodIndex. Months and quarters have no gaps,
            and are NaN where missing. Dates that are a quarter apart count as quarters.
        rows: the number of each value's row in the file, or 0.
        step: the usual number of months between values. It is 0 for days and weeks.
        dashes: the periods whose cell is a dash, which some offices write for no change.
    """

    values: pd.Series
    rows: pd.Series
    step: int
    notes: tuple[str, ...] = ()
    dashes: tuple[pd.Period, ...] = ()

    def by_month(self) -> pd.Series:
        """The values, with days averaged into months. Months and quarters stay as they are."""
        if self.step:
            return self.values
        means = self.values.groupby(self.values.index.asfreq("M")).mean()
        return means.reindex(pd.period_range(means.index[0], means.index[-1]))


@dataclass(frozen=True, eq=False)
class DatedSeries:
    """One column of a table, in the rows at `indices`.

    Attributes:
        keys: in a long table, the cells that tell these rows from the others.
        shared: the cells that are the same in all of these rows, by their column's heading.
        is_only_column: whether the table has no other column of values.
    """

    table: DatedTable
    column: Column
    indices: Sequence[int]
    keys: tuple[str, ...] = ()
    shared: tuple[tuple[str, str], ...] = ()
    is_only_column: bool = True

    @property
    def place(self) -> str:
        return self.table.place

    @property
    def sheet(self) -> str | None:
        return self.table.sheet

    @property
    def titles(self) -> list[str]:
        return self.table.titles

    @property
    def position(self) -> int:
        return self.column.position

    @cached_property
    def heading(self) -> str:
        """What tells this series from the file's others."""
        own = self.column.heading
        if heads_values(own) or (self.keys and self.is_only_column):
            own = ""
        parts = [*self.table.captions[-1:], *self.keys, own]
        return ", ".join(filter(None, parts)) or self._described or self.column.heading

    @property
    def _described(self) -> str:
        """The one series of a long table has no keys, so it goes by its longest descriptions."""
        words = [text for _, text in self.shared if not is_date(text) and not is_number(text)]
        longest = sorted(words, key=len)[-3:]
        return ", ".join(text for text in words if text in longest)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Everything that the file says of this series in particular."""
        own = [label for label in self.column.labels if not heads_values(label)]
        shared = [text for _, text in self.shared]
        return tuple(dict.fromkeys(filter(None, (*self.keys, *own, *self.table.captions, *shared))))

    @property
    def metadata(self) -> dict[str, str]:
        return dict(self.shared) | self.column.metadata

    @property
    def id(self) -> str:
        return series_id(self.metadata, self.labels)

    @property
    def name(self) -> str:
        """The series for a list in a message."""
        words = self.heading or next(iter(self.titles), "")
        needs_no_position = self.is_only_column and (self.keys or self.position == 2)
        return listed_name(words, self.id, None if needs_no_position else self.position)

    def read(self, *, is_rate: bool = False) -> Observations:
        """The values. Of rows for months and rows for quarters, those that cover more are taken."""
        found = self.read_each_frequency(is_rate=is_rate)
        return max(found, key=lambda each: each.by_month().count() * max(each.step, 1))

    def read_each_frequency(self, *, is_rate: bool = False) -> list[Observations]:
        """One set of values, or the monthly and then the quarterly if the file lists both."""
        dates = self.table.dates
        cells = {index: self.table.rows[index].cell(self.position - 1) for index in self.indices}
        filled = [cell for cell in map(without_flag, cells.values()) if not is_missing(cell)]
        # If every value is written like 101.234, none of them has thousands.
        all_alike = all(len(set(interpretations(cell).values())) == 2 for cell in filled)
        numbers = self.table.numbers(self.column, is_rate=is_rate or all_alike, among=self.indices)
        values = {i: x for i, x in zip(self.indices, numbers, strict=True) if not np.isnan(x)}
        quarters = [index for index in values if dates[index].span == "quarter"]
        others = [index for index in values if dates[index].span != "quarter"]
        kinds = [indices for indices in (others, quarters) if indices]
        if not kinds:
            raise InputError(f"{self.place}: {self.name} has no values")
        if len(kinds) == 2 and (len(others) < 3 or _step([dates[i] for i in others]) == 3):
            kinds = [list(values)]  # quarters, spelt in two ways
        notes = []
        if flagged := sum(without_flag(cells[index]) != cells[index] for index in values):
            notes.append(f"Values with a status flag were used like the rest: {flagged}.")
        dashes = [dates[index] for index, cell in cells.items() if cell in ("-", "–", "—")]
        return [
            _observations(self.table, {index: values[index] for index in indices}, notes, dashes)
            for indices in kinds
        ]


def series_in(table: DatedTable, keys: Sequence[Column] | None = None) -> list[DatedSeries]:
    """Every series, without reading its values. A long table's `keys` are found if not given."""
    numeric = [column for column in table.columns if column.holds_numbers]
    headed = [column for column in numeric if heads_values(column.heading)]
    if len(headed) == 1:
        numeric = headed
    keys = find_keys(table, numeric) if keys is None else keys
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    row_keys = zip(*map(table.texts, keys), strict=True) if keys else [()] * len(table.rows)
    for index, key in enumerate(row_keys):
        groups[key].append(index)
    numeric = [column for column in numeric if column not in keys]
    if keys:  # a code or a weight describes a series, and is not one
        varying = [column for column in numeric if _varies(table, column, groups)]
        numeric = varying or numeric
    of_values = set(numeric)
    describing = [x for x in table.columns if x not in of_values and not heads_flags(x.heading)]
    found = []
    for key, indices in groups.items():
        shared = _shared_cells(table, describing, indices)
        for column in numeric:
            cells = (table.rows[index].cell(column.position - 1) for index in indices)
            if not keys or any(map(is_number, cells)):
                found.append(DatedSeries(table, column, indices, key, shared, len(numeric) == 1))
    return found


def find_keys(
    table: DatedTable, numeric: list[Column], within: Sequence[Column] = ()
) -> list[Column]:
    """A column is a key only if it tells apart rows of one date, so that a flag splits no series.

    Rows that differ in the columns `within`, such as a survey's respondent, are apart already.
    """
    keys: list[Column] = []
    marks: list[tuple] = list(zip(table.known_dates, *map(table.texts, within), strict=False))
    distinct = dates = len(set(marks))
    for column in _possible_keys(table, numeric) if distinct < len(marks) else ():
        texts = table.texts(column)
        if not 1 < len(set(texts)) <= len(texts) / 3:
            continue
        finer = list(zip(marks, texts, strict=True))
        count = len(set(finer))
        if count > distinct + dates // 20:
            keys, marks, distinct = [*keys, column], finer, count
        if distinct == len(marks):
            break
    return keys


def _possible_keys(table: DatedTable, numeric: list[Column]) -> list[Column]:
    """Words first, then codes that are whole numbers, then other dates, such as a vintage's."""
    words, codes, dates = [], [], []
    spaced = table.rows[:: max(len(table.rows) // 200, 1)]
    for column in table.columns:
        sample = sample_of([row.cell(column.position - 1) for row in spaced], 50)
        is_flag = heads_flags(column.heading) and not column.heading.lower().startswith("code")
        if is_flag or heads_dates(column.heading) or numeric == [column] or not sample:
            continue
        if column.holds_numbers:
            if not any("." in text or "," in text for text in sample) or column not in numeric:
                codes.append(column)
        elif all(map(is_date, sample)):
            dates.append(column)
        else:
            words.append(column)
    return [*words, *codes, *dates]


def _varies(table: DatedTable, column: Column, groups: dict[tuple[str, ...], list[int]]) -> bool:
    position = column.position - 1
    return any(len({table.rows[i].cell(position) for i in rows}) > 1 for rows in groups.values())


def _shared_cells(
    table: DatedTable, columns: list[Column], indices: list[int]
) -> tuple[tuple[str, str], ...]:
    rows = [table.rows[indices[at]] for at in (0, len(indices) // 2, -1)]
    shared = []
    for column in columns:
        texts = {row.text(column.position - 1) for row in rows}
        if len(texts) == 1 and not is_missing(text := texts.pop()):
            shared.append((column.heading, text))
    return tuple(shared)


def _step(dates: list[Date]) -> int:
    """The commonest number of months between dates, or 0 if most months have several days."""
    months = sorted({date.month for date in dates})
    if len(set(dates)) > 1.5 * len(months):
        return 0
    steps = Counter(later - month for month, later in pairwise(months))
    if steps[1] >= 6:  # monthly, if only of late
        return 1
    return steps.most_common(1)[0][0] if steps else 1


def _observations(
    table: DatedTable, values: dict[int, float], notes: list[str], dashes: list[Date]
) -> Observations:
    """`values` has the values by their index in the table's rows."""
    dates = table.dates
    step = _step([dates[index] for index in values])
    is_quarterly = step == 3 or all(dates[index].span == "quarter" for index in values)
    frequency = "D" if step == 0 else "Q" if is_quarterly else "M"
    by_period: dict[int, int] = {}
    for index in values:
        earlier = by_period.setdefault(_ordinal(dates[index], frequency), index)
        if earlier != index:
            raise _duplicate(table, index, earlier, frequency)
    ordered = [by_period[ordinal] for ordinal in sorted(by_period)]
    check_span(table, ordered)
    periods = pd.PeriodIndex.from_ordinals(sorted(by_period), freq=frequency)
    series = pd.Series([values[index] for index in ordered], periods)
    rows = pd.Series([table.rows[index].number for index in ordered], periods)
    if frequency != "D":
        periods = pd.period_range(periods[0], periods[-1])
        series, rows = series.reindex(periods), rows.reindex(periods, fill_value=0)
    dashed = pd.PeriodIndex.from_ordinals([_ordinal(x, frequency) for x in dashes], freq=frequency)
    return Observations(series, rows, step, tuple(notes), tuple(dashed))


def _ordinal(date: Date, frequency: str) -> int:
    month = date.month - _MONTHS_BEFORE_1970
    if frequency == "D":
        return int(np.datetime64(month, "M").astype("datetime64[D]").astype(int)) + max(
            date.day - 1, 0
        )
    return month // 3 if frequency == "Q" else month


def _duplicate(table: DatedTable, index: int, earlier: int, frequency: str) -> InputError:
    written, place = table.written[index], table.where(earlier).rpartition(", ")[2]
    if table.dates[index] == table.dates[earlier]:
        return table.error(index, f"duplicate date: {written!r} repeats {place}. Keep one")
    period = "quarter" if frequency == "Q" else "month"
    return table.error(
        index,
        f"duplicate {period}: {written!r} falls in the same one as {place}, "
        f"among rows that look {period}ly. Keep one",
    )


def check_span(table: DatedTable, ordered: Sequence[int]) -> None:
    """Refuse a stray date far from the rest. `ordered` has indices of rows, oldest first."""
    quarters = [table.dates[index].month // 3 for index in ordered]
    for position, (early, late) in enumerate(pairwise(quarters), 1):
        if late - early - 1 > MAX_GAP and min(position, len(quarters) - position) < 4:
            stray = ordered[position - 1 if 2 * position < len(quarters) else position]
            raise table.error(
                stray,
                f"there is no value between {quarter_label(early)} and {quarter_label(late)}, "
                f"past the limit of {MAX_GAP} quarters. Is the year mistyped?",
            )
    if quarters[-1] - quarters[0] >= MAX_QUARTERS:
        raise table.error(ordered[-1], f"past the limit of {MAX_QUARTERS:,} quarters")
