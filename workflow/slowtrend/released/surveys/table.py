"""A survey's table below its header: each row's month, its numbers, and its other columns."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.data.surveys.answers import Reading
from slowtrend.data.surveys.horizons import OwnHeadings
from slowtrend.data.tables.dates import has_short_year
from slowtrend.data.tables.grid import Grid, Row
from slowtrend.data.tables.limits import MAX_GAP, MAX_QUARTERS
from slowtrend.data.tables.values import decimal_mark, interpretations, is_missing, number
from slowtrend.errors import InputError
from slowtrend.released.tables.header import Layout, find_layout, heading_key
from slowtrend.released.tables.rows import counted_quarters, data_rows, date_texts, months_of

_RESPONDENT = re.compile(
    r"(forecaster|respondent|panell?ist|participant|institution|firm|fctsource)?(id|name|code)?"
)
_ABOUT_ANSWERS = ("industry", "count", "n", "respondents", "horizon", "year", "quarter", "month")
_SUBJECTS = (
    *("variable", "series", "indicator", "measure", "item", "statistic", "stat"),
    *("country", "region", "area", "geo", "refarea"),
)


@dataclass(frozen=True)
class Options:
    """What the user said about the files; see `read_survey`."""

    own: OwnHeadings
    price_column: str
    first_quarter: str | None = None
    decimal: str | None = None


@dataclass(frozen=True, eq=False)
class SurveyTable:
    """`rows`, `dates` (as written) and `months` go together, in the file's order."""

    grid: Grid
    header: Row
    layout: Layout
    rows: list[Row]
    dates: list[str]
    months: list[int]
    mark: str | None

    @classmethod
    def below(
        cls, grid: Grid, header: Row, used: Sequence[int], options: Options, reading: Reading
    ) -> "SurveyTable":
        """The table whose forecasts are in the columns `used`. Repairs are noted in `reading`."""
        grid = replace(grid, rows=grid.rows[grid.rows.index(header) :])
        layout = find_layout(grid, [header.text(position) for position in used], ())
        rows, notes = data_rows(grid, layout)
        reading.notes += notes
        first = None if options.first_quarter is None else quarter_index(options.first_quarter)
        if layout.date is None:
            months = [3 * quarter for quarter in counted_quarters(grid, rows, first)]
            dates = [quarter_label(month // 3) for month in months]
        else:
            dates = date_texts(layout, rows, reading.notes)
            months = _months(grid, rows, dates, first, reading)
        cells = (row.cell(position) for row in rows for position in used)
        mark = options.decimal or decimal_mark(cells, grid.separator)
        return cls(grid, header, layout, rows, dates, months, mark)

    def place(self, row: Row) -> str:
        return f"{self.grid.place}, row {row.number}"

    def numbers(self, position: int, *, is_rate: bool = True) -> np.ndarray:
        """(rows,) one column, NaN where missing."""
        values = np.empty(len(self.rows))
        for index, row in enumerate(self.rows):
            try:
                values[index] = number(row.cell(position), self.mark, is_rate=is_rate)
            except ValueError as cause:
                where = f"{row.quoted(position)} in column {self.header.quoted(position)}"
                raise self.grid.error(row, f"{where} {cause}") from None
        return values

    def other_columns(self, known: Collection[int], price_column: str) -> list[int]:
        """The columns that hold something, but for dates, prices and those `known`."""
        spoken_for = {*known, self.layout.date, self.layout.year}
        return [
            position
            for position in range(max(len(row.cells) for row in self.rows))
            if position not in spoken_for
            and self._key(position) != heading_key(price_column)
            and not all(is_missing(row.cell(position)) for row in self.rows)
        ]

    def check_repeats(self, questions: Sequence[str], others: list[int], reading: Reading) -> None:
        """Rows of the same date and question are averaged, so they must be different people's."""
        seen: dict[tuple[str, str], Row] = {}
        repeats = [
            (earlier, row, date)
            for row, date, question in zip(self.rows, self.dates, questions, strict=True)
            if (earlier := seen.setdefault((date, question), row)) is not row
        ]
        for position in others:
            if self._key(position) in _SUBJECTS:
                self._refuse_mixture(position)
        if not repeats or any(map(self._is_respondent, others)):
            return
        earlier, row, date = repeats[0]
        if not any(questions) and 5 * len(repeats) < len(seen):
            raise self.grid.error(
                row,
                f"duplicate date: {date!r} is also in row {earlier.number}. If the rows are "
                "individual answers, add a column called id",
            )
        for position in others:
            if not self.holds_numbers(position) and earlier.cell(position) != row.cell(position):
                reading.warnings.append(
                    f"Rows that differ in {self.name(position)}, as {earlier.quoted(position)} and "
                    f"{row.quoted(position)} do, were averaged as answers to one question."
                )

    def report_unused(self, others: list[int], reading: Reading, advice: str = "") -> None:
        """With `advice`, a column of numbers may be a forecast that was missed: warn of it."""
        missed = [
            position
            for position in others
            if advice
            and self.header.text(position)
            and self.holds_numbers(position)
            and not self._is_respondent(position)
            and self._key(position) not in _ABOUT_ANSWERS
        ]
        if missed:
            reading.warnings.append(
                f"Left out, for want of a horizon: {self.names(missed)}. {advice}."
            )
        if rest := [position for position in others if position not in missed]:
            reading.notes.append(f"Not read as forecasts: {self.names(rest)}.")

    def holds_numbers(self, position: int) -> bool:
        return any(interpretations(row.cell(position)) for row in self.rows)

    def name(self, position: int) -> str:
        has_heading = self.header.text(position)
        return self.header.quoted(position) if has_heading else f"column {position + 1}"

    def names(self, positions: Sequence[int]) -> str:
        more = f" and {len(positions) - 12} more" if len(positions) > 12 else ""
        return ", ".join(map(self.name, positions[:12])) + more

    def _key(self, position: int) -> str:
        return heading_key(re.split(r"[(\[]", self.header.text(position))[0])

    def _is_respondent(self, position: int) -> bool:
        return bool(self._key(position) and _RESPONDENT.fullmatch(self._key(position)))

    def _refuse_mixture(self, position: int) -> None:
        filled = [row for row in self.rows if row.text(position)]
        for row in filled:
            if row.text(position).casefold() != filled[0].text(position).casefold():
                raise self.grid.error(
                    row,
                    f"column {self.name(position)} has {row.quoted(position)} as well as "
                    f"{filled[0].quoted(position)}. Keep the rows of one of them",
                )


def _months(
    grid: Grid, rows: list[Row], dates: list[str], first: int | None, reading: Reading
) -> list[int]:
    if all(re.fullmatch(r"\d{4}", date) for date in dates) and min(dates) >= "1600":
        raise grid.error(
            rows[0], f"{dates[0]!r} does not say when in the year the survey was; write 2020Q1"
        )
    row_of_date = dict(zip(reversed(dates), reversed(rows), strict=True))
    distinct = list(dict.fromkeys(dates))
    read = months_of(grid, [row_of_date[date] for date in distinct], distinct)
    ordered = sorted(zip(read, distinct, strict=True))
    start, end = ordered[0][0] // 3, ordered[-1][0] // 3
    for index, (month, date) in enumerate(ordered[1:], 1):
        before, earlier = ordered[index - 1]
        if month // 3 - before // 3 - 1 > MAX_GAP:
            raise grid.error(
                row_of_date[earlier if 2 * index < len(ordered) else date],
                f"no survey falls between {earlier!r} and {date!r}, past the limit of {MAX_GAP} "
                "quarters. Is the year mistyped?",
            )
        if month // 3 - start >= MAX_QUARTERS:
            raise grid.error(row_of_date[date], f"past the limit of {MAX_QUARTERS:,} quarters")
    if first not in (None, start):
        raise InputError(
            f"{grid.place}: the first quarter was given as {quarter_label(first)}, "
            f"but the dates start in {quarter_label(start)}"
        )
    if any(map(has_short_year, distinct)):
        span = f"{quarter_label(start)} to {quarter_label(end)}"
        reading.notes.append(f"The dates do not spell out the year. They were read as {span}.")
    month_of_date = dict(zip(distinct, read, strict=True))
    return [month_of_date[date] for date in dates]
