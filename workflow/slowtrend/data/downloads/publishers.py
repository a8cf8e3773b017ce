"""Readers of the publishers' own layouts: FRED and ALFRED, the survey, the real-time data set.

Each returns pandas objects on a gapless PeriodIndex, oldest first, with NaN for what is missing.
"""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from slowtrend.data.downloads.sources import vintage_in_name
from slowtrend.data.quarters import quarter_label
from slowtrend.data.tables.grid import Grid, Row, read_grids
from slowtrend.data.tables.values import interpretations, number
from slowtrend.errors import InputError, InputWarning

_PERIOD = re.compile(r"(\d{4})(?:[-:]?Q([1-4])|[-:](0[1-9]|1[0-2])(?:-01)?)")
_FIRST_VINTAGE_YEAR = 1965  # vintage columns carry only two digits of the year


def read_fred(path: Path, column: str | None = None) -> pd.Series:
    """A monthly or quarterly series from a FRED or ALFRED CSV file, without missing ends.

    Dates are the first column, whatever its heading: 1947-01-01, 1947-01 or 1947Q1.
    `column` also matches ALFRED's heading, `GDP_20070927` for `GDP`. It may be left out if the
    file holds one series. A vintage in the file's name, as in GDP_2007-09-27.csv, is checked.
    """
    grid = next(read_grids(path))
    headings = _headings(grid)[1:]
    pattern = re.escape(column.upper()) + r"(_\d{8})?" if column else ".+"
    matches = [heading for heading in headings if re.fullmatch(pattern, heading)]
    if len(matches) != 1:
        raise InputError(
            f"{grid.place}: expected dates and one column of {column or 'values'}, "
            f"but the columns after the first are: {', '.join(headings[:12]) or 'none'}"
        )
    series = _dated_column(grid, matches[0])
    vintage = vintage_in_name(Path(path).name)
    if vintage:
        _check_vintage(grid, series, vintage)
    return series


def _check_vintage(grid: Grid, series: pd.Series, vintage: str) -> None:
    """Check a series against the vintage in its file's name.

    ALFRED's heading states the vintage. Without one, only a date that is too late shows a mismatch.
    """
    stamp = re.search(r"_(\d{8})$", str(series.name))
    if stamp and stamp[1] != vintage.replace("-", ""):
        raise InputError(
            f"{grid.place}: the column {series.name} is not the vintage of {vintage}, which the "
            "file's name promises. Delete the file, or replace it with that vintage"
        )
    if series.index[-1].end_time.strftime("%Y-%m-%d") > vintage:
        cause = f"has a value for {series.index[-1]}, so it cannot be the vintage of {vintage}"
        warnings.warn(f"{grid.place}: {cause}", InputWarning, stacklevel=3)


def read_vintage(path: Path, prefix: str, vintage: int) -> pd.Series:
    """One vintage (a `quarter_index`) of a real-time workbook, such as column CPI19Q2."""
    grid = next(read_grids(path))
    label = quarter_label(vintage)
    column, headings = prefix + label[2:], _headings(grid)
    if column not in headings or not 0 <= vintage // 4 - _FIRST_VINTAGE_YEAR < 100:
        first = headings[min(1, len(headings) - 1)]  # after the dates
        raise InputError(
            f"{grid.place}: no column for the vintage {label}; the columns run from "
            f"{first} to {headings[-1]}"
        )
    return _dated_column(grid, column)


def read_vintages(path: Path, prefix: str) -> dict[int, pd.Series]:
    """Every vintage of a real-time workbook that has values, by `quarter_index`."""
    grid, vintages = next(read_grids(path)), {}
    for position, heading in enumerate(_headings(grid)):
        match = re.fullmatch(rf"{prefix}(\d\d)Q([1-4])", heading)
        if match and any(interpretations(row.cell(position)) for row in grid.rows[1:]):
            year = _FIRST_VINTAGE_YEAR + (int(match[1]) - _FIRST_VINTAGE_YEAR) % 100
            vintages[4 * year + int(match[2]) - 1] = _dated_column(grid, heading)
    return vintages


def read_survey(path: Path, variable: str, columns: Sequence[str]) -> pd.DataFrame:
    """Columns of an SPF workbook, dated by survey, from the first survey that has any to the last.

    The workbook may be the variable's own, or have a sheet for each variable.
    """
    grid = next(read_grids(path, sheet=variable, or_only_sheet=True))
    year, quarter = _numbers(grid, "YEAR"), _numbers(grid, "QUARTER")
    for row, y, q in zip(grid.rows[1:], year, quarter, strict=True):
        if q not in (1, 2, 3, 4) or not 1000 <= y <= 9999 or y % 1:
            raise grid.error(row, f"YEAR {y:g} and QUARTER {q:g} are not a quarter")
    periods = pd.PeriodIndex.from_fields(year=year.astype(int), quarter=quarter.astype(int))
    values = {column: _numbers(grid, column.upper()) for column in columns}
    return _regular(grid, pd.DataFrame(values, index=periods))


def _headings(grid: Grid) -> list[str]:
    return [str(cell).upper() for cell in grid.rows[0].cells]


def _numbers(grid: Grid, heading: str) -> np.ndarray:
    headings = _headings(grid)
    if heading not in headings:
        raise InputError(
            f"{grid.place}: no column {heading}, so this is not the publisher's file of that name"
        )
    position = headings.index(heading)
    return np.array([_number(grid, row, position, heading) for row in grid.rows[1:]])


def _number(grid: Grid, row: Row, position: int, heading: str) -> float:
    try:
        return number(row.cell(position), "." if grid.separator == "," else None, is_rate=False)
    except ValueError as cause:
        raise grid.error(row, f"{row.quoted(position)} in column {heading} {cause}") from None


def _dated_column(grid: Grid, heading: str) -> pd.Series:
    months = []
    for row in grid.rows[1:]:
        match = _PERIOD.fullmatch(row.text(0))
        if not match:
            raise grid.error(row, f"{row.quoted(0)} is not a month or a quarter")
        month = 3 * int(match[2]) - 2 if match[2] else int(match[3])
        months.append(12 * (int(match[1]) - 1970) + month - 1)
    periods = pd.PeriodIndex.from_ordinals(months, freq="M")
    if all(month % 3 == 0 for month in months):
        periods = periods.asfreq("Q")
    return _regular(grid, pd.DataFrame({heading: _numbers(grid, heading)}, index=periods))[heading]


def _regular(grid: Grid, table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for every period from the first value to the last, and refuse a repeated one."""
    repeats = np.flatnonzero(table.index.duplicated())
    if repeats.size:
        raise grid.error(grid.rows[1 + repeats[0]], f"{table.index[repeats[0]]} appears twice")
    observed = table.dropna(how="all").index
    if observed.empty:
        raise InputError(f"{grid.place}: no values under {', '.join(table.columns)}")
    return table.reindex(pd.period_range(observed.min(), observed.max()))
