"""Which columns date a table's rows.

There is one way to date a row: its date is written in one column, or in a column of years and one
of months or quarters, and a year that is left out is that of the row above. Every column and pair
that can be read so is a candidate. The one that makes a calendar wins, and its heading breaks a tie.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from slowtrend.data.tables.date_numbers import respelt
from slowtrend.data.tables.dates import (
    MONTHS_IN,
    Date,
    date_readings,
    has_short_year,
    is_part_of_year,
    parse_date,
    year_of,
)
from slowtrend.data.tables.grid import Grid
from slowtrend.data.tables.headings import heading_key, heads_dates, heads_other_dates
from slowtrend.data.tables.values import cell_text, is_number, sample_of

_HEADER_ROWS = 40  # searched for a heading of dates
_PLAIN_NUMBER = re.compile(r"-?\d+([.,]\d+)?")


class Fault(NamedTuple):
    """Why a table's dates cannot be used. `row` is a position in the grid's rows."""

    row: int
    cause: str


@dataclass(eq=False)
class Dating:
    """One way to date a grid's rows. `written` and `dates` have an entry for each of them.

    Attributes:
        columns: the positions, from 0, of the cells that make the date.
        dates: None for a row that has no date, such as a title.
        rank: 1 if the heading is one of dates, -1 if it is of a release or a target, and else 0.
        warnings: what had to be assumed.
    """

    columns: tuple[int, ...]
    written: list[str]
    dates: list[Date | None]
    heading: str = ""
    rank: int = 0
    warnings: list[str] = field(default_factory=list)
    fault: Fault | None = None

    @cached_property
    def distinct(self) -> set[Date]:
        """The dates that count: those within a year, or the longer ones if there are no others."""
        dates = set(filter(None, self.dates))
        return {date for date in dates if date.is_within_year} or dates

    @cached_property
    def months(self) -> list[int]:
        return sorted({date.month for date in self.distinct})

    @cached_property
    def step(self) -> int | None:
        """The number of months between dates, if most of them are evenly spaced."""
        steps = Counter(later - month for month, later in pairwise(self.months))
        if steps.total() < 2:
            return None
        usual = steps.most_common(1)[0][0]
        even = steps[1] + steps[3] if usual in (1, 3) else steps[usual]  # quarters, then months
        return usual if usual <= 12 and even >= 0.8 * steps.total() else None

    @property
    def is_annual(self) -> bool:
        return all(date.span == "year" for date in self.distinct)

    @property
    def is_calendar(self) -> bool:
        """Whether the dates step evenly through the year."""
        return self.step is not None and self.step < 12

    @property
    def is_mid_month(self) -> bool:
        """Whether the dates are days of events, and not the first or last days of periods."""
        inside = sum(1 < date.day < 28 for date in self.distinct)
        return 2 * inside > len(self.distinct)

    def shifts(self, other: "Dating") -> Counter[int]:
        """How many rows the other dates later by each number of our own periods."""
        size = 3 if self.step == 3 else 1
        pairs = set(zip(self.dates, other.dates, strict=True))
        return Counter(
            theirs.month // size - ours.month // size
            for ours, theirs in pairs
            if ours and theirs and ours.is_within_year
        )

    def agrees_with(self, other: "Dating") -> bool:
        shifts = self.shifts(other)
        return shifts[0] > 0.9 * shifts.total()


def candidates(grid: Grid) -> list[Dating]:
    """Every way to date the rows that could be meant, from left to right."""
    found = [dating for dating in _datings(grid) if _could_be_meant(dating)]
    return [dating for dating in found if not dating.is_annual] or found


def best_dating(found: list[Dating]) -> Dating:
    """The candidate that dates the rows. If two fit equally and disagree, it has a `fault`."""
    calendars = [dating for dating in found if dating.is_calendar or _is_long(dating, found)]
    calendars = calendars or found
    best = max(calendars, key=lambda dating: dating.rank)
    for other in calendars:
        if other is best or other.rank < 0:
            continue
        if best.agrees_with(other):
            if len(other.months) > len(best.months):
                best = other  # months, beside their quarters
        elif _is_release_of(best, other):
            best = other
        elif other.rank == best.rank and _is_rival(best, other):
            row = next(
                n
                for n, date in enumerate(best.dates)
                if date and other.dates[n] not in (None, date)
            )
            best.fault = Fault(
                row,
                f"two columns could give the date: {best.written[row]!r} or "
                f"{other.written[row]!r}. Head the right one 'date' and the other 'release', "
                "or delete the other",
            )
    return best


def _is_long(dating: Dating, found: list[Dating]) -> bool:
    """Surveys may come at uneven dates. Stamps of a few updates are no calendar."""
    most = max(len(other.months) for other in found)
    return len(dating.months) >= max(3, most / 2) and dating.step is None


def _is_release_of(release: Dating, period: Dating) -> bool:
    """Whether one column has a day for each of the other's periods, soon after it."""
    is_after = all(-3 <= shift <= 0 for shift in release.shifts(period))
    is_paired = len(release.distinct) <= len(period.distinct) + 2
    return release.is_mid_month and not period.is_mid_month and is_after and is_paired


def _is_rival(best: Dating, other: Dating) -> bool:
    """Whether the other has one date for each of ours. Targets have several."""
    is_paired = len(best.distinct) / 2 < best.shifts(other).total() <= len(best.distinct)
    return is_paired and not _is_release_of(other, best)


def _could_be_meant(dating: Dating) -> bool:
    """Prices and counts can pass for dates one by one, so bare numbers must make a calendar."""
    if not dating.distinct:
        return False
    if dating.rank > 0 or dating.step:
        return True
    written = (text for text, date in zip(dating.written, dating.dates, strict=True) if date)
    is_numeric = len(dating.columns) > 1 or _PLAIN_NUMBER.fullmatch(next(written))
    return not is_numeric and dating.rank == 0 and len(dating.months) >= 3


def _datings(grid: Grid) -> Iterator[Dating]:
    samples = [sample_of(column) for column in grid.columns]
    first = next((position for position, sample in enumerate(samples) if sample), 0)
    for position, sample in enumerate(samples):
        is_headed = _is_headed(grid, position)
        is_likely = (
            is_headed or position == first or 4 * sum(map(_may_be_date, sample)) >= len(sample)
        )
        if sample and is_likely:
            # Stata's numbers can be any integers, so they need a heading, or to lead in order.
            may_count = is_headed or (position == first and len(set(sample)) == len(sample))
            yield _dating(grid, (position,), _with_carried_years(grid.texts(position)), may_count)
        years = sum(text[:4].isdigit() and year_of(text) is not None for text in sample)
        if years and 2 * years > sum(map(is_number, sample)):
            for other in _parts_beside(grid, position, samples):
                yield _paired(grid, position, other)


def _is_headed(grid: Grid, position: int) -> bool:
    top = grid.columns[position][:_HEADER_ROWS]
    return any(isinstance(cell, str) and cell[:1].isalpha() and heads_dates(cell) for cell in top)


def _may_be_date(text: str) -> bool:
    """A quick test, which spares a wide file's columns of numbers from being read as dates."""
    if not _PLAIN_NUMBER.fullmatch(text):
        has_numeral = bool(re.search(r"[IVX]\W\d{4}", text))
        return any(date_readings(text)) or is_part_of_year(text) or has_numeral
    if not text[:4].isdigit():
        return False
    if len(text) == 5 and text.isdigit():  # Excel's number for the first or last day of a month
        day = date_readings(text)[1]
        return day is not None and not 1 < day.day < 28
    return text[0] in "12" and any(date_readings(text))


def _parts_beside(grid: Grid, years: int, samples: list[list[str]]) -> Iterator[int]:
    """The columns that may hold the months or quarters of a column of years."""
    for position in range(max(years - 20, 0), min(years + 21, len(samples))):
        sample = [text.removesuffix(".0").removesuffix(",0") for text in samples[position]]
        parts = [text for text in sample if is_part_of_year(text)]
        if position == years or 2 * len(parts) <= len(sample):
            continue
        is_named = not all(map(str.isdigit, parts))
        if is_named or abs(position - years) <= 2 or _is_headed(grid, position):
            yield position


def _paired(grid: Grid, years: int, parts: int) -> Dating:
    texts = [re.sub(r"(?<=\d)[.,]0+$", "", text) for text in grid.texts(parts)]
    if any(heading_key(text).startswith(("half", "semest")) for text in texts[:_HEADER_ROWS]):
        texts = [f"H{text}" if text.isdigit() else text for text in texts]
    dating = _dating(grid, (years, parts), _with_years(texts, grid.texts(years)), may_count=False)
    for position in range(
        max(min(years, parts) - 1, 0), min(max(years, parts) + 2, len(grid.columns))
    ):
        if "day" in (heading_key(cell_text(x)) for x in grid.columns[position][:_HEADER_ROWS]):
            dating.columns += (position,)
            dating.dates = [
                Date(date.month, "day", int(day)) if date and day.isdigit() else date
                for date, day in zip(dating.dates, grid.texts(position), strict=True)
            ]
    return dating


def _with_years(texts: list[str], years: list[str]) -> list[str]:
    """Each row's date from two columns. A year is often written once, for all of its months."""
    written, year = [], None
    for text, own_year in zip(texts, years, strict=True):
        if own_year and not year_of(own_year):
            written.append(own_year)  # a title, a note or a mistyped year
            continue
        year = year_of(own_year) or year
        if year and text and not any(date_readings(text)):
            written.append(f"{year} {text}")
        else:
            written.append(text or own_year)
    return written


def _with_carried_years(texts: list[str]) -> list[str]:
    """Each row's date from one column, where a month without a year goes on from the date above."""
    distinct = set(texts)
    parts = set(filter(is_part_of_year, distinct))
    counts_rows = all(map(str.isdigit, parts)) and (
        not any(map(year_of, distinct)) or 2 * len(distinct) > len(texts) + 24
    )
    if len(parts) < 2 or counts_rows:
        return texts
    written = []
    above: Date | None = None
    for text in texts:
        if above and text and (text in parts or year_of(f"2000 {text}")):
            year = above.month // 12
            date = parse_date(f"{year} {text}")
            if date and date.span == above.span and date.is_within_year:
                turn = 12 - MONTHS_IN[date.span]  # from December to January, or back
                year += {-turn: 1, turn: -1}.get(date.month - above.month, 0)
            text = f"{year} {text}"
        above = date_readings(text)[1] or above
        written.append(text)
    return written


def _dating(grid: Grid, columns: tuple[int, ...], written: list[str], may_count: bool) -> Dating:
    warnings: list[str] = []
    texts = respelt(written, warnings, may_count=may_count)
    dates, fault = _read_column(texts)
    dating = Dating(columns, written, dates, warnings=warnings, fault=fault)
    first = next((row for row, date in enumerate(dates) if date), 0)
    above = [text for text in map(cell_text, grid.columns[columns[-1]][:first]) if text]
    dating.heading = above[-1] if above else ""
    if heads_other_dates(dating.heading):
        dating.rank = -1
    elif any(map(heads_dates, above[-_HEADER_ROWS:])):
        dating.rank = 1
    if any(date and has_short_year(text) for text, date in set(zip(texts, dates, strict=True))):
        years = f"{dating.months[0] // 12} to {dating.months[-1] // 12}"
        warnings.append(f"Years have two digits, and were read as {years}.")
    dating.fault = dating.fault or _wrong_year(dating)
    return dating


def _read_column(texts: list[str]) -> tuple[list[Date | None], Fault | None]:
    """The dates under the convention that suits the whole column."""
    readings = {text: date_readings(text) for text in set(texts)}
    one = {text: pair[0] for text, pair in readings.items()}
    other = {text: pair[1] for text, pair in readings.items()}
    best = max(one, other, key=lambda dates: _regularity(list(dates.values())))
    dates = [best[text] for text in texts]
    if _regularity(list(one.values())) == _regularity(list(other.values())):
        for row, text in enumerate(texts):
            first, second = readings[text]
            if first and second and first.month != second.month:
                cause = f"{text!r} has two readings; write it like 1981Q4 or 1981-10"
                return dates, Fault(row, cause)
    return dates, None


def _regularity(dates: Sequence[Date | None]) -> tuple[int, int, int]:
    """The right reading of a column fits most cells, repeats fewest, and steps most evenly."""
    months = sorted({date.month for date in dates if date})
    steps = Counter(later - month for month, later in pairwise(months))
    return -dates.count(None), len(months), max(steps.values(), default=0)


def _wrong_year(dating: Dating) -> Fault | None:
    """A January that follows December in the same year is of a fiscal year, or lacks its own.

    If it repeats a date, it is left for the reader of the series, which names both rows.
    """
    if sum(map(dating.distinct.__contains__, dating.dates)) > len(dating.distinct):
        return None
    dated = [(row, date) for row, date in enumerate(dating.dates) if date and date.is_within_year]
    steps = [later.month - date.month for (_, date), (_, later) in pairwise(dated)]
    for usual, count in Counter(steps).most_common(1):
        wrap = usual - 12 if usual > 0 else usual + 12
        if abs(usual) in MONTHS_IN.values() and 2 * count > len(steps) and wrap in steps:
            row = dated[steps.index(wrap) + 1][0]
            return Fault(
                row,
                f"{dating.written[row]!r} does not follow on from the row above. "
                "Write the calendar year in every row",
            )
    return None
