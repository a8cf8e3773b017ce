"""`slowtrend.read_prices`. docs/prices.md lists the forms that are read."""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from slowtrend.data.price_files.choose import choose
from slowtrend.data.price_files.convert import by_month, to_rates
from slowtrend.data.price_files.periods import is_longer_period, is_within_year, is_year, unflagged
from slowtrend.data.price_files.record import FREQUENCIES, Described, PriceSeries
from slowtrend.data.price_files.seasons import adjusted
from slowtrend.data.price_files.shapes import Cell, Found, find_series
from slowtrend.data.quarters import describe_quarters, quarter_label
from slowtrend.data.surveys import philadelphia
from slowtrend.data.tables.dates import has_short_year, names_quarter
from slowtrend.data.tables.grid import Grid, TableSource, read_grids
from slowtrend.data.tables.header import NoHeader
from slowtrend.data.tables.limits import LARGE, MAX_GAP, MAX_QUARTERS
from slowtrend.data.tables.quarterly import FEWEST_QUARTERS, read_quarterly
from slowtrend.data.tables.row_dates import months_of
from slowtrend.data.tables.values import decimal_mark, is_missing, number, without_flag
from slowtrend.errors import InputError, InputWarning

_OFFICES_MISSING = ("x", "/", "[x]", "c", "f", "n.d.", "n.d", "nc", "(nd)", "****", "*")


class SurveyNotPrices(InputError):
    """The file is a publisher's survey."""


def read_prices(
    path: TableSource,
    *,
    column: str | Sequence[str] | None = None,
    values: str | None = None,
    seasonal: str = "auto",
    sheet: str | None = None,
    first_quarter: str | None = None,
    check_units: bool = True,
    frequency: str = "quarterly",
) -> pd.Series:
    """Read a statistical office's file of prices, as annualised quarterly inflation in percent.

    The Series has a quarterly PeriodIndex, and `attrs["notes"]` says what was decided. Any reason
    for doubt is an `InputWarning`.

    Args:
        path: a text file, a workbook, a Stata file, one of those zipped, or a DataFrame or Series.
        column: a heading, a series id or a country, if there are several series. A list narrows it.
        values: `index`, `annualised`, `quarterly`, `monthly` or `year-on-year`. By default it is
            decided from the headings and the values.
        seasonal: `auto` takes out a seasonal pattern if a test finds one; or `adjust`, or `none`.
        sheet: the workbook's sheet, if `column` does not settle it.
        first_quarter: the quarter of the first row, for a table that has no dates.
        check_units: whether to refuse values that look like fractions or codes for a missing value.
        frequency: `monthly` gives 1200 times the change in the log, on a monthly PeriodIndex.
    """
    unadjusted = read_price_series(
        path,
        column=column,
        values=values,
        sheet=sheet,
        first_quarter=first_quarter,
        check_units=check_units,
        frequency=frequency,
    )
    prices = adjusted(unadjusted, seasonal)
    for doubt in prices.warnings:
        warnings.warn(f"{prices.place}: {doubt}", InputWarning, stacklevel=2)
    inflation = prices.inflation.rename("inflation")
    inflation.attrs = {"values": prices.values, "notes": [*prices.notes, *prices.warnings]}
    return inflation


def read_price_series(
    source: TableSource,
    *,
    column: str | Sequence[str] | None = None,
    values: str | None = None,
    sheet: str | None = None,
    first_quarter: str | None = None,
    check_units: bool = True,
    frequency: str = "quarterly",
) -> PriceSeries:
    """As `read_prices`, with all that was read, and before any seasonal adjustment."""
    if frequency not in FREQUENCIES:
        raise InputError(f"frequency is {frequency!r}, and must be quarterly or monthly")
    if isinstance(source, pd.Series):
        source = source.to_frame(source.name or "prices")
    grids = list(read_grids(source, sheet=sheet, limits=LARGE))
    for grid in grids:
        if philadelphia.recognise(grid.rows[0]) and "inflation" not in str(grid.rows[0]).lower():
            raise SurveyNotPrices(
                f"{grid.place}: holds the Survey of Professional Forecasters, not prices. Give it as "
                "the survey, with --prices FILE and --model joint, or run the workflow's `latest` target",
            )
    if not (found := [series for grid in grids for series in find_series(grid)]):
        prices = _undated(source, grids, column, values, sheet, first_quarter, check_units)
        return by_month(prices) if frequency == "monthly" else prices
    place = grids[0].place if len(grids) == 1 else str(source)
    chosen, notes = choose(found, place, column, values)
    about = Described(chosen.grid.place, chosen.label, chosen.tags, chosen.titles)
    options = _by_frequency(chosen, notes)
    if frequency == "monthly" and "M" in options:
        options = {"M": options["M"]}
    prices = _best(options, about, values, check_units)
    if len(options) > 1:
        notes.append("The file has both monthly and quarterly rows, of which one kind was used.")
    start = prices.as_read.index[0].asfreq("Q")
    if first_quarter and str(start) != first_quarter.strip().upper():
        raise InputError(
            f"{place}: the first quarter was given as {first_quarter}, but the dates start in {start}"
        )
    prices = _checked(
        replace(
            prices,
            notes=(*prices.notes, *notes, *chosen.notes),
            warnings=(*chosen.warnings, *prices.warnings),
        )
    )
    return by_month(prices) if frequency == "monthly" else prices


def read_series(source: TableSource, column: str | None = None) -> pd.Series:
    """Any dated series as quarterly means, in its own units."""
    found = [series for grid in read_grids(source, limits=LARGE) for series in find_series(grid)]
    if not found:
        raise InputError(f"{source}: no series with monthly or quarterly dates")
    *_, series = _by_frequency(choose(found, str(source), column, None)[0], []).values()
    return series.groupby(series.index.asfreq("Q")).mean()


def _best(
    options: dict[str, pd.Series], about: Described, values: str | None, check_units: bool
) -> PriceSeries:
    """Months are less rounded than quarters; but quarterly rates are clearer than monthly ones."""
    first, *others = sorted(options, reverse=values != "monthly")
    prices = to_rates(options[first], about, values, check_units)
    if others and prices.values in ("index", "year-on-year"):
        with suppress(InputError):
            finer = to_rates(options[others[0]], about, values, check_units)
            if finer.values == prices.values and finer.rates.count() >= prices.rates.count():
                return finer
    return prices


def _checked(prices: PriceSeries) -> PriceSeries:
    if (count := prices.rates.count()) < FEWEST_QUARTERS - 1:
        raise InputError(
            f"{prices.place}: too few rows: {count} quarters of inflation, where at least "
            f"{FEWEST_QUARTERS} are needed"
        )
    gaps = [4 * p.year + p.quarter - 1 for p in prices.rates.index[prices.rates.isna()]]
    note = [f"Inflation is missing in {describe_quarters(gaps)}."] * bool(gaps)
    return replace(prices, notes=(*prices.notes, *note))


def _undated(
    source: TableSource,
    grids: list[Grid],
    column: str | Sequence[str] | None,
    values: str | None,
    sheet: str | None,
    first_quarter: str | None,
    check_units: bool,
) -> PriceSeries:
    """A table without dates is counted from `first_quarter`, or else says what it lacks."""
    grid = max(grids, key=lambda grid: len(grid.rows))
    years = [row for row in grid.rows[:200] if is_year(row.text(0))]
    if len(years) > 3 or any(
        sum(is_year(str(x)[:4]) for x in row.cells) > 8 for row in grid.rows[:9]
    ):
        raise InputError(f"{grid.place}: the prices look annual, and must be monthly or quarterly")
    name = column if isinstance(column, str) else column[0] if column else "inflation"
    for required in ([name], []):
        try:
            table = read_quarterly(
                source,
                required,
                rates=False,
                first_quarter=first_quarter,
                sheet=sheet,
                headerless=[name],
            )
            break
        except NoHeader:
            if column or not required:
                raise
    if len(table.columns) > 1:
        names = ", ".join(map(repr, table.columns))
        raise InputError(f"{table.place}: choose a series with --column (column=). It has {names}")
    ((name, numbers),) = table.columns.items()
    series = pd.Series(numbers, pd.PeriodIndex(table.quarters, freq="Q"))
    label = table.headings.get(name, name)
    return _checked(to_rates(series, Described(table.place, label, [label]), values, check_units))


def _by_frequency(found: Found, notes: list[str]) -> dict[str, pd.Series]:
    """The series' monthly and quarterly rows, under "M" and "Q", if it has them."""
    grid, kinds = found.grid, defaultdict(list)
    for cell in found.cells:
        if is_within_year(cell.date):
            kinds[names_quarter(unflagged(cell.date))].append(cell)
    if any(is_longer_period(cell.date) for cell in found.cells):
        notes.append("Rows for whole years or halves were left out.")
    plain = (without_flag(cell.row.cell(cell.position)) for cell in found.cells)
    mark = decimal_mark(plain, grid.separator)
    dated = [_dated(grid, cells, mark, notes) for cells in kinds.values()]
    if len(dated) == 2 and len({_step(x) for x in dated if x}) == 1:  # quarters, spelt in two ways
        dated = [dated[0] | dated[1]]
    series = [_series(grid, each) for each in dated if len(each) > 1]
    if not series:
        raise InputError(f"{grid.place}: {found.label!r} has too few monthly or quarterly values")
    return {each.index.freqstr[0]: each for each in series}


def _dated(
    grid: Grid, cells: list[Cell], mark: str | None, notes: list[str]
) -> dict[int, tuple[Cell, float]]:
    """The cells that have a value, by month."""
    rows = {unflagged(cell.date): cell.row for cell in cells}
    months = dict(zip(rows, months_of(grid, list(rows.values()), list(rows)), strict=True))
    dated: dict[int, tuple[Cell, float]] = {}
    flagged = 0
    for cell in cells:
        written = cell.row.cell(cell.position)
        if is_missing(plain := without_flag(written)) or str(plain).lower() in _OFFICES_MISSING:
            continue
        try:
            value = number(plain, mark, is_rate=False)
        except ValueError as fault:
            raise grid.error(cell.row, f"{cell.row.quoted(cell.position)} {fault}") from None
        flagged += plain != written
        earlier = dated.setdefault(months[unflagged(cell.date)], (cell, value))[0]
        if earlier is not cell:
            is_finer = len(set(rows)) > 2 * len(set(months.values()))
            cause = "The rows look daily or weekly" if is_finer else "Keep one"
            place = grid.where(earlier.row).rpartition(", ")[2]
            raise grid.error(cell.row, f"duplicate date: {cell.date!r} repeats {place}. {cause}")
    if flagged:
        notes.append(f"Values with a status flag were used like the rest: {flagged}.")
    if dated and any(map(has_short_year, rows)):
        notes.append(
            f"Years have two digits, and were read as {min(dated) // 12} to {max(dated) // 12}."
        )
    return {month: pair for month, pair in dated.items() if not np.isnan(pair[1])}


def _step(dated: dict[int, tuple[Cell, float]]) -> int:
    """The usual number of months between values."""
    return int(np.median(np.diff(sorted(dated)))) if len(dated) > 1 else 0


def _series(grid: Grid, dated: dict[int, tuple[Cell, float]]) -> pd.Series:
    months, step = sorted(dated), _step(dated)
    if step > 3:
        cause = "the prices look annual or half-yearly, and must be monthly or quarterly"
        raise grid.error(dated[months[1]][0].row, cause)
    for position, (early, late) in enumerate(pairwise(months)):
        stray = dated[early if 2 * position < len(months) - 2 else late][0]
        if late - early > 3 * (MAX_GAP + 1) and min(position, len(months) - position) < 4:
            skipped = f"{quarter_label(early // 3)} and {quarter_label(late // 3)}"
            raise grid.error(
                stray.row, f"there is no value between {skipped}. Is the year mistyped?"
            )
        if step > 1 and early // 3 == late // 3:
            cause = f"duplicate quarter: {quarter_label(late // 3)}, among rows that look quarterly"
            raise grid.error(dated[late][0].row, cause)
    if months[-1] - months[0] >= 3 * MAX_QUARTERS:
        raise grid.error(dated[months[-1]][0].row, f"past the limit of {MAX_QUARTERS:,} quarters")
    size, frequency = (3, "Q") if step > 1 else (1, "M")
    numbers = np.full(months[-1] // size - months[0] // size + 1, np.nan)
    numbers[np.array(months) // size - months[0] // size] = [dated[month][1] for month in months]
    start = pd.Period(year=months[0] // 12, month=months[0] % 12 + 1, freq="M").asfreq(frequency)
    return pd.Series(numbers, pd.period_range(start, periods=numbers.size))
