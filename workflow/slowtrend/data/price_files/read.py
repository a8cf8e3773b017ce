"""`slowtrend.read_prices`: one series of a dated file, as rates of inflation."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from slowtrend.data.price_files import wording
from slowtrend.data.price_files.convert import by_month, quarterly_means, to_rates
from slowtrend.data.price_files.naming import source_of, title_of
from slowtrend.data.price_files.record import FREQUENCIES, YEARLY, Described, PriceSeries
from slowtrend.data.price_files.seasons import adjusted
from slowtrend.data.quarterly import FEWEST_QUARTERS
from slowtrend.data.quarters import describe_quarters
from slowtrend.data.surveys import philadelphia
from slowtrend.data.tables.choose import choose, matching, narrowed
from slowtrend.data.tables.headings import before_bracket, heading_key, heads_values
from slowtrend.data.tables.read import DatedFile, FileSource, read_file
from slowtrend.data.tables.series import DatedSeries, Observations
from slowtrend.errors import InputError, InputWarning

_AVERAGEABLE = ("index", *YEARLY)  # a quarter's value is the mean of its months'
_FEWEST_QUARTERLY_ROWS = 4  # before monthly ones, for the frequency to have changed


class SurveyNotPrices(InputError):
    """The file is a publisher's survey."""


def read_prices(
    path: FileSource,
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
        path: a text file, a workbook, a JSON, Parquet or Stata file, one of those zipped,
            or a DataFrame or Series.
        column: a heading, a part of one, a series id, a country or a position such as "#2", if
            there are several series. A list narrows the choice.
        values: `index`, `annualised`, `quarterly`, `monthly`, `year-on-year`, `previous-100` or
            `year-ago-100`. By default it is decided from the headings and the values.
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
    source: FileSource,
    *,
    column: str | Sequence[str] | None = None,
    values: str | None = None,
    sheet: str | None = None,
    first_quarter: str | None = None,
    check_units: bool = True,
    frequency: str = "quarterly",
) -> PriceSeries:
    """As `read_prices`, with all that was read, and before any seasonal adjustment."""
    file = read_file(source, sheet=sheet, first_quarter=first_quarter)
    _refuse_survey(file)
    _refuse_annual(all_series(file))
    chosen = choose_prices(all_series(file), file.place, column, values)
    prices = prices_of(chosen, values=values, check_units=check_units, frequency=frequency)
    others = tuple(series.name for series in file.series if series is not chosen)
    if others:
        prices = prices.noted([f"Of {len(file.series):,} series, {prices.label!r} was read."])
    return replace(prices, others=others)


def read_series(source: FileSource, column: str | None = None) -> pd.Series:
    """Any dated series as quarterly means, in its own units."""
    file = read_file(source)
    series = choose_prices(all_series(file), file.place, column).read().by_month()
    return series.groupby(series.index.asfreq("Q")).mean()


def all_series(file: DatedFile) -> list[DatedSeries]:
    """The file's series, of which there must be one at least."""
    if not file.series:
        raise InputError(f"{file.place}: too few rows: it has no column of numbers")
    return file.series


def choose_prices(
    series: Sequence[DatedSeries],
    place: str,
    column: str | Sequence[str] | None,
    values: str | None = None,
) -> DatedSeries:
    """The series that `column` names. Among an index and its changes, the index is meant."""
    left = narrowed(series, place, column)
    if not column:
        left = matching(left, "inflation", whole=True) or left
    if len(left) > 1 and all(wording.stated_values(each.labels) for each in left):
        fitting = [each for each in left if _is_headed_as(each, values or "index")]
        left = fitting if len(fitting) == 1 else left
    if all(each.table.fault for each in left):
        left[0].table.check_dates()  # no choice would help
    return choose(left, place)


def _refuse_annual(series: Sequence[DatedSeries]) -> None:
    if all(
        each.table.known_dates and not each.table.known_dates[0].is_within_year for each in series
    ):
        raise InputError(
            f"{series[0].place}: the prices look annual, and must be monthly or quarterly. If the "
            "columns are months, head them Jan to Dec"
        )


def _is_headed_as(series: DatedSeries, values: str) -> bool:
    stated = wording.stated_values(series.labels)
    if stated in wording.HINTS:
        return stated == values
    return any(values in wording.readings_that_fit(stated, frequency) for frequency in "MQ")


def prices_of(
    series: DatedSeries,
    *,
    values: str | None = None,
    check_units: bool = True,
    frequency: str = "quarterly",
) -> PriceSeries:
    """One series of a file that has been read, as prices."""
    if frequency not in FREQUENCIES:
        raise InputError(f"frequency is {frequency!r}, and must be quarterly or monthly")
    is_named = series.heading and not heads_values(series.heading)
    label = series.heading[:200] if is_named else title_of(series)
    line = "column" if series.table.grid.turned else "row"
    about = Described(series.place, label, series.labels, series.titles, line=line)
    notes = list(series.table.notes)
    months, quarters = _months_and_quarters(series, notes)
    if months and (not quarters or frequency == "monthly"):
        prices = _rates(months, about, values, check_units)
    elif months and quarters:
        prices = _from_both(months, quarters, about, values, check_units)
    else:
        assert quarters is not None
        prices = _rates(quarters, about, values, check_units)
    _refuse_short(prices)
    prices = replace(prices, title=title_of(series), id=series.id, source=source_of(series))
    prices = prices.noted(notes, [*series.table.warnings, *_doubt_days(series)])
    return _with_gaps_noted(by_month(prices) if frequency == "monthly" else prices)


def _doubt_days(series: DatedSeries) -> list[str]:
    """Offices date a period by the same day each time. Days that wander may be those of release."""
    days = [series.table.dates[index].day for index in series.indices]
    inside = [day for day in days if 4 < day < 26]
    if 2 * len(inside) < len(days) or len(set(inside)) < 4:
        return []
    return [
        "The day of the month varies, as in dates of release. Each value was taken to describe the "
        "month of its date; if it describes the month before, correct the dates."
    ]


def _refuse_survey(file: DatedFile) -> None:
    for grid in file.grids:
        if philadelphia.recognise(grid.rows[0]) and "inflation" not in str(grid.rows[0]).lower():
            raise SurveyNotPrices(
                f"{grid.place}: holds the Survey of Professional Forecasters, not prices. Give it as "
                "the survey, with --prices FILE and --model joint, or run the workflow's `latest` target",
            )


def _months_and_quarters(
    series: DatedSeries, notes: list[str]
) -> tuple[Observations | None, Observations | None]:
    """The series' monthly values and its quarterly ones. At least one of the two is there."""
    _refuse_annual([series])
    months = quarters = None
    for found in series.read_each_frequency():
        found = _with_zeros_as_missing(_with_dashes_as_zero(found, notes), notes)
        notes += [note for note in found.notes if note not in notes]
        if found.values.index.freqstr.startswith("Q"):
            quarters = found
        elif found.step in (1, 2):
            months = found
        else:
            looks = "annual or half-yearly" if found.step else "daily or weekly"
            word = "column" if series.table.grid.turned else "row"
            raise InputError(
                f"{series.place}, {word} {found.rows[found.rows > 0].iloc[1]}: the prices look "
                f"{looks}, and must be monthly or quarterly"
            )
    if months and not quarters:
        return _split_off_quarters(months)
    return months, quarters


def _with_dashes_as_zero(found: Observations, notes: list[str]) -> Observations:
    """Some offices write a dash for no change. Then small changes occur, but never a zero."""
    dashes = found.values.index.isin(found.dashes)
    if not dashes.any() or not 0 < found.values.abs().min() < 0.25:
        return found
    notes.append(
        f"A dash was read as no change, since no value is 0 and some are close: {dashes.sum()} cells."
    )
    return found._replace(values=found.values.mask(dashes, 0.0))


def _with_zeros_as_missing(found: Observations, notes: list[str]) -> Observations:
    """Some offices write 0 where an index has no value. A single 0 is likelier a slip."""
    zeros = found.values == 0
    others = found.values[~zeros]
    if zeros.sum() < 2 or not (others.min() > 5 and others.median() > 25):
        return found
    notes.append(
        f"Zeros among values that are far from 0 were read as missing: {zeros.sum()} cells."
    )
    kept = slice(others.first_valid_index(), others.last_valid_index())
    return found._replace(values=found.values.mask(zeros)[kept], rows=found.rows[kept])


def _split_off_quarters(months: Observations) -> tuple[Observations, Observations | None]:
    """A series that turned monthly may date its earlier quarters by one of their months."""
    known = months.values.dropna().index
    is_quarter_apart = np.append(np.diff(known.asi8) == 3, False)
    count = int(np.argmin(is_quarter_apart))
    if count < _FEWEST_QUARTERLY_ROWS:
        return months, None
    if count + 1 == len(known) or known[count].quarter != known[count + 1].quarter:
        count += 1  # the last of them is alone in its quarter too
    early, quarters = known[:count], known[:count].asfreq("Q")
    return (
        Observations(months.values[known[count] :], months.rows[known[count] :], 1),
        Observations(
            months.values[early].set_axis(quarters), months.rows[early].set_axis(quarters), 3
        ),
    )


def _rates(
    found: Observations, about: Described, values: str | None, check_units: bool
) -> PriceSeries:
    quarters = found.values.dropna().index.asfreq("Q").nunique()
    if quarters < FEWEST_QUARTERS - 1:
        raise InputError(
            f"{about.place}: too few rows: {about.label!r} has values in {quarters} quarters, "
            f"where at least {FEWEST_QUARTERS} are needed"
        )
    # A sample file's column of this name is in percent a year.
    is_sample = found.step == 3 and heading_key(before_bracket(about.label)) == "inflation"
    about = about._replace(rows=found.rows.tolist())
    usual = "annualised" if is_sample else None
    return to_rates(found.values, about, values, check_units, usual=usual)


def _from_both(
    months: Observations,
    quarters: Observations,
    about: Described,
    values: str | None,
    check_units: bool,
) -> PriceSeries:
    """Months are less rounded than quarters; but quarterly rates are clearer than monthly ones."""
    means = quarterly_means(months.values).dropna()
    if values == "monthly" or means.empty:
        only = months if values == "monthly" else quarters
        return _rates(only, about, values, check_units).noted([_one_kind(only)])
    joined = quarters.values.combine_first(means)
    joined = joined.reindex(pd.period_range(joined.index[0], joined.index[-1]))
    rows = quarters.rows.reindex(joined.index, fill_value=0)
    prices = _rates(Observations(joined, rows, 3), about, values, check_units)
    if prices.values not in _AVERAGEABLE:
        is_newer = means.index[-1] > quarters.values.index[-1] + 1
        only = months if is_newer else quarters
        return _rates(only, about, values, check_units).noted([_one_kind(only)])
    if means.count() >= quarters.values.count() and means.index[0] <= quarters.values.index[0]:
        return _rates(months, about, values, check_units).noted([_one_kind(months)])
    note = "The file has quarterly and monthly rows. Months were averaged where it has no quarter."
    return replace(prices, months=months.values).noted([note])


def _one_kind(used: Observations) -> str:
    kind = "quarterly" if used.step == 3 else "monthly"
    return f"The file has both monthly and quarterly rows, of which the {kind} ones were used."


def _refuse_short(prices: PriceSeries) -> None:
    if (count := prices.rates.count()) < FEWEST_QUARTERS - 1:
        raise InputError(
            f"{prices.place}: too few rows: {count} quarters of inflation, where at least "
            f"{FEWEST_QUARTERS - 1} are needed"
        )


def _with_gaps_noted(prices: PriceSeries) -> PriceSeries:
    missing = prices.rates.index[prices.rates.isna()]
    if missing.empty:
        return prices
    quarters = describe_quarters(sorted({4 * x.year + x.quarter - 1 for x in missing}))
    where = f"months of {quarters}" if prices.is_monthly else quarters
    return replace(prices, notes=(*prices.notes, f"Inflation is missing in {where}."))
