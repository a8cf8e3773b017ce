"""A user's own sample: `quarter,inflation,h1,h2,h3,h4`, a row per survey."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from slowtrend.data.price_files.convert import to_rates
from slowtrend.data.price_files.decide import flag
from slowtrend.data.price_files.record import Described, PriceSeries
from slowtrend.data.quarterly import FEWEST_QUARTERS, QuarterlyTable, read_quarterly
from slowtrend.data.quarters import describe_quarters, quarter_index
from slowtrend.data.sample import HORIZONS, Sample
from slowtrend.data.tables.read import FileSource, read_file
from slowtrend.errors import InputError, InputWarning

# The files in Nason and Smith's archive: the nowcast, four forecasts, realized inflation.
_AUTHORS_COLUMNS = ("h0", *HORIZONS, "inflation")
_ROUGHER = 1.3  # how much more a forecast must move than inflation, for the order to look wrong


def read_sample(
    source: FileSource,
    *,
    first_quarter: str | None = None,
    name: str | None = None,
    sheet: str | None = None,
    check_units: bool = True,
    minimum: int = FEWEST_QUARTERS,
    values: str | None = None,
    order: str | Sequence[str] | None = None,
) -> Sample:
    """Read a sample from a file or a DataFrame.

    Rates in percent a year are used as given, and are not seasonally adjusted here. The first row
    only supplies lags. `h4` may be left out. docs/data-files.md lists the forms accepted and refused.
    A refusal is an `InputError` that names the file, the row and the cause.

    Args:
        source: a path or a DataFrame.
        first_quarter: the quarter of the first row, for a file that has no dates.
        name: the sample's name; by default the file's, without its extension.
        sheet: the workbook's sheet, needed only if several have the columns.
        check_units: whether to refuse values that look like price levels or fractions.
        minimum: the fewest quarters with inflation, and the fewest with a forecast.
        values: what `inflation` holds, as for `read_prices`. If it is converted, the forecasts
            are put in logs with it.
        order: the columns of a file with no header, such as "inflation,h1,h2,h3,h4".
    """
    sample, prices = read_sample_and_prices(
        source, first_quarter, name, sheet, check_units, minimum, values, order
    )
    for doubt in prices.warnings:
        warnings.warn(f"{prices.place}: {doubt}", InputWarning, stacklevel=2)
    converted = prices.notes if prices.logged else ()
    return replace(sample, notes=(*converted, *sample.notes, *prices.warnings))


def read_sample_and_prices(
    source: FileSource,
    first_quarter: str | None = None,
    name: str | None = None,
    sheet: str | None = None,
    check_units: bool = True,
    minimum: int = FEWEST_QUARTERS,
    values: str | None = None,
    order: str | Sequence[str] | None = None,
) -> tuple[Sample, PriceSeries]:
    """`read_sample`, and how its `inflation` column was read."""
    columns = _order(order)
    file = read_file(source, sheet=sheet, first_quarter=first_quarter)
    table = read_quarterly(
        file,
        required=("inflation", *HORIZONS[:3]),
        optional=HORIZONS[3:],
        may_be_empty=HORIZONS,
        check_units=check_units,
        minimum=minimum,
        headerless=columns,
        keep_lag_row=True,
        any_units=("inflation",),
    )
    table.require(HORIZONS[:3], minimum)
    quarters = pd.PeriodIndex(table.quarters, freq="Q")
    absent = np.full(len(quarters), np.nan)
    forecasts = np.column_stack([table.columns.get(column, absent) for column in HORIZONS])
    heading = table.headings.get("inflation", "inflation")
    about = Described(table.place, heading, [heading], rows=table.rows)
    inflation = pd.Series(table.columns["inflation"], quarters)
    prices = to_rates(inflation, about, values, check_units, usual="annualised")
    notes = [*table.notes, *_gaps(table)]
    doubts = _doubt_order(table, columns)
    if values is None:
        doubts += doubt_scale(prices, forecasts)
    if not table.headings:
        notes.insert(0, f"The file has no header. Its columns were taken as {', '.join(columns)}.")
    elif order:
        raise InputError(f"{table.place}: has a header, so --order (order=) does not apply")
    sample = Sample(
        name=name or file.stem or "sample",
        quarters=table.quarters,
        inflation=prices.rates.reindex(quarters).to_numpy(copy=True),
        forecasts=in_logs(forecasts) if prices.logged else forecasts,
        notes=tuple(notes),
        logged=prices.logged,
    )
    return sample, replace(prices, warnings=(*prices.warnings, *doubts))


def in_logs(forecasts: np.ndarray) -> np.ndarray:
    """Percent changes over a year as continuously compounded rates."""
    return 100 * np.log1p(forecasts / 100)


def doubt_scale(prices: PriceSeries, forecasts: np.ndarray) -> list[str]:
    """A warning if inflation, in the same quarters as the forecasts, is on another scale."""
    realized, expected = prices.rates.median(), np.nanmedian(forecasts)
    if expected < 1 or not 0 < realized < expected / 2.8:
        return []
    return [
        f"Inflation is typically {realized:.1f}% and the forecasts {expected:.1f}%. Check that the "
        f"prices are not {flag('quarterly')}."
    ]


def _order(order: str | Sequence[str] | None) -> Sequence[str]:
    if order is None:
        return _AUTHORS_COLUMNS
    names = [x.strip().lower() for x in (order.split(",") if isinstance(order, str) else order)]
    if len(set(names)) < len(names) or not {"inflation", *HORIZONS[:3]} <= set(names):
        raise InputError(
            f"order is {order!r}, and must name each column once, inflation, h1, h2 and h3 among them"
        )
    return names


def _gaps(table: QuarterlyTable) -> list[str]:
    notes = []
    for column in ("inflation", *HORIZONS):
        if column not in table.columns:
            notes.append(f"There is no column {column}, so it is missing throughout.")
        elif (gaps := np.flatnonzero(np.isnan(table.columns[column]))).size:
            where = describe_quarters(quarter_index(table.quarters[0]) + gaps)
            notes.append(f"The column {column} has no value for {where}.")
    return notes


def _doubt_order(table: QuarterlyTable, columns: Sequence[str]) -> list[str]:
    """Realized inflation moves more from quarter to quarter than any forecast of it."""
    moves = pd.DataFrame(table.columns).diff().abs().mean()
    if table.headings or not moves.max() > _ROUGHER * moves["inflation"]:
        return []
    return [
        f"The order of the columns looks wrong: column {columns.index(moves.idxmax()) + 1} moves more "
        f"than column {columns.index('inflation') + 1}, which was taken as inflation. Give the "
        "order with --order (order=), such as inflation,h0,h1,h2,h3,h4."
    ]
