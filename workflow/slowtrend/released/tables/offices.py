"""The released `data.offices.{periods,shapes,choose}`, as adapters over the dated table."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from slowtrend.data.price_files.read import choose_prices
from slowtrend.data.tables import choose as naming
from slowtrend.data.tables.columns import Column
from slowtrend.data.tables.dates import date_readings, year_of
from slowtrend.data.tables.dating import best_dating, candidates
from slowtrend.data.tables.grid import Grid, Row
from slowtrend.data.tables.layouts import runs_of_a_year
from slowtrend.data.tables.read import DatedFile
from slowtrend.data.tables.series import DatedSeries
from slowtrend.data.tables.table import DatedTable

FEWEST_DATES = 8
NoSuchSeries = naming.NoSuchSeries


class Dating(NamedTuple):
    """`dates` has a text for each of the grid's rows."""

    columns: tuple[int, ...]
    dates: list[str]
    notes: list[str]


class Cell(NamedTuple):
    date: str
    row: Row
    position: int


class Found(NamedTuple):
    """One series. The first `named` of its `tags` tell it from the rest."""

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


def unflagged(text: str) -> str:
    """Without a closing mark such as * or (p)."""
    return re.sub(r"\s*(\*+|[(\[][^()\[\]]{1,14}[)\]])$", "", text[:80])


def is_year(text: str) -> bool:
    return unflagged(text).isdigit() and is_year_cell(text)


def is_year_cell(text: str) -> bool:
    return year_of(text) is not None


def is_within_year(text: str) -> bool:
    """Whether this is a day, a month or a quarter."""
    if is_year_cell(text):
        return bool(re.fullmatch(r"\d{4}[.,]0+", text))  # R's time of a January
    return any(date and date.is_within_year for date in date_readings(text))


def is_longer_period(text: str) -> bool:
    """Whether this is a year or a half, or an average over one."""
    return any(date_readings(text)) and not is_within_year(text)


def names_quarter(text: str) -> bool:
    """Whether a date is written as a quarter, and not as a day or month within one."""
    return all(date and date.span == "quarter" for date in date_readings(text))


def is_ratio(texts: Sequence[str]) -> bool:
    """Whether a change is given as an index, as in "same month of the previous year = 100"."""
    words = re.compile(r"(?<!base )(year|month|quarter|period) ?= ?100", re.IGNORECASE)
    return any(map(words.search, texts))


def parts_of_year(cells: Sequence[str]) -> dict[int, str]:
    """The positions of headings such as Jan or Q1, if they make up a year."""
    runs = runs_of_a_year(list(cells))
    return runs[0] if runs else {}


def find_dating(grid: Grid) -> Dating | None:
    """The column, or the pair of a year and a part of it, that dates the rows."""
    found = [dating for dating in candidates(grid) if not dating.is_annual]
    if not found:
        return None
    best = best_dating(found)
    return Dating(best.columns, best.written, best.warnings)


def find_series(grid: Grid) -> list[Found]:
    """Every series with dates finer than years; none if there is no such table."""
    found = []
    for series in DatedFile(grid.place, [grid]).series:
        table = series.table
        if table.is_dated and table.dates[0].is_within_year:
            tags = list(dict.fromkeys(filter(None, (series.heading, *series.labels))))
            cells = [
                Cell(table.written[index], table.rows[index], series.position - 1)
                for index in series.indices
            ]
            found.append(
                Found(table.grid, tags, 1, table.titles, cells, table.notes, table.warnings)
            )
    return found


def choose(
    found: list[Found], place: str, column: str | Sequence[str] | None, values: str | None
) -> tuple[Found, list[str]]:
    """The series, and a note if there was a choice. Each of several `column`s narrows it."""
    series = []
    for position, each in enumerate(found, 1):
        own = Column(position, each.label, tuple(each.tags), {}, holds_numbers=True)
        table = DatedTable(each.grid, None, [own], [], [], [], titles=each.titles)
        series.append(DatedSeries(table, own, []))
    chosen = found[choose_prices(series, place, column, values).position - 1]
    notes = [f"Of {len(found):,} series, {chosen.label!r} was read."] if len(found) > 1 else []
    return chosen, notes
