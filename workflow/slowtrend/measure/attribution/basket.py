"""Reading the components of a price index, and their weights."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from slowtrend.data.price_files import seasons
from slowtrend.data.price_files.read import prices_of
from slowtrend.data.tables.grid import Grid, TableSource
from slowtrend.data.tables.read import DatedFile, read_file
from slowtrend.data.tables.series import DatedSeries
from slowtrend.data.tables.values import decimal_mark, is_number, number
from slowtrend.errors import InputError
from slowtrend.report.text import listing

Weights: TypeAlias = TableSource | Mapping[str, float]
FEWEST_MONTHS = 12
_VOTERS = 5  # columns whose values decide what the whole file holds


class Basket(NamedTuple):
    """Components by month, with a column for each.

    Attributes:
        rates: seasonally adjusted, as 1200 times the change in the log of the price.
        shares: of the whole basket, so a month's add up to one if no component is lacking.
        notes: what was left out, as sentences.
    """

    rates: pd.DataFrame
    shares: pd.DataFrame
    notes: tuple[str, ...] = ()


def read_basket(
    components: TableSource, weights: Weights, months: pd.PeriodIndex, seasonal: str = "auto"
) -> Basket:
    """Read these months of a table of prices by component, and of weights under the same names.

    The weights may be spending or shares. They are either dated, by month, quarter or year, or
    are one list of names and numbers.
    """
    prices_file = read_file(components)
    by_name = _by_name(prices_file)
    place, amounts = _read_weights(weights, months)
    negative = amounts.columns[(amounts < 0).any()]
    if not negative.empty:
        raise InputError(f"{place}: {negative[0]!r} has a negative weight")

    notes = []
    total = _total_among(amounts)
    if total:
        amounts = amounts.drop(columns=total)
        notes.append(f"{total} is the sum of the other weights, so it is not a component.")
    shares = amounts.div(amounts.sum(axis=1), axis=0)
    weight_names = {_plain(name): name for name in shares}
    matched = {name: weight_names[_plain(name)] for name in by_name if _plain(name) in weight_names}
    if len(matched) < 2:
        raise InputError(
            f"{place}: the weights must have the components' names. It has {_some(list(shares))}, "
            f"and {prices_file.place} has {_some(list(by_name))}"
        )
    unweighted = [x for x in by_name if x not in matched and _plain(x) != _plain(total)]
    if unweighted:
        notes.append(f"These components have no weight, and were left out: {_some(unweighted)}.")
    unpriced = [name for name in shares if name not in matched.values()]
    if unpriced:
        notes.append(f"These weights have no prices, so they are left over: {_some(unpriced)}.")

    kind = _kind_of([by_name[name] for name in matched])
    rates = {name: _rates(by_name[name], kind, months, seasonal) for name in matched}
    shares = shares[list(matched.values())].set_axis(list(matched), axis=1)
    return Basket(pd.DataFrame(rates).reindex(months), shares, tuple(notes))


def _by_name(file: DatedFile) -> dict[str, DatedSeries]:
    names = Counter(_plain(series.heading) for series in file.series)
    for series in file.series:
        if names[_plain(series.heading)] > 1:
            raise InputError(f"{file.place}: two series are called {series.heading!r}")
    if len(names) < 2:
        raise InputError(f"{file.place}: needs a series for each component, and has {len(names)}")
    return {series.heading: series for series in file.series}


def _kind_of(components: list[DatedSeries]) -> str:
    """Return what most columns seem to hold. One component, such as fuel, may look like anything."""
    votes: Counter[str] = Counter()
    for series in components[:_VOTERS]:
        with suppress(InputError):
            votes[prices_of(series).values] += 1
    if not votes:
        raise InputError(
            f"{components[0].place}: nothing says what the components are. Give price indexes, or "
            "head each column with its units"
        )
    return votes.most_common(1)[0][0]


def _rates(series: DatedSeries, kind: str, months: pd.PeriodIndex, seasonal: str) -> pd.Series:
    prices = prices_of(series, values=kind, check_units=False, frequency="monthly")
    rates = prices.rates
    if kind == "index":  # a fall that would be a rebasing in the headline is ordinary for fuel
        rates = rates.fillna(1200 * np.log(prices.as_read).diff())
    shared = rates[months[0] : months[-1]]
    if shared.count() < FEWEST_MONTHS:
        raise InputError(
            f"{series.place}: {series.heading!r} runs from {rates.index[0]} to {rates.index[-1]}, and "
            f"needs {FEWEST_MONTHS} months in common with the estimate's, {months[0]} to {months[-1]}"
        )
    return seasons.adjusted(replace(prices, rates=shared), seasonal).inflation


def _read_weights(weights: Weights, months: pd.PeriodIndex) -> tuple[str, pd.DataFrame]:
    """Return the weights' place, and the weight of each name in each of the months."""
    if isinstance(weights, Mapping | pd.Series):
        return "the weights", pd.DataFrame(dict(weights), months, dtype=float)
    file = read_file(weights)
    fixed = _fixed_weights(file.grids[0]) if len(file.grids) == 1 else {}
    if fixed:
        return file.place, pd.DataFrame(fixed, months)
    columns = {}
    for name, series in _by_name(file).items():
        read = series.read()
        known = read.by_month().dropna()
        if read.step == 1:  # a month's change is weighed by that month and the one before
            known = known.rolling(2, min_periods=1).mean()
        known.index = known.index.asfreq("M", "start")
        columns[name] = known.reindex(months.union(known.index)).ffill().bfill()[months]
    return file.place, pd.DataFrame(columns)


def _fixed_weights(grid: Grid) -> dict[str, float]:
    """Return the weights of a plain list, down the page or across it; or nothing if it is not one."""
    rows = [row.cells for row in grid.rows if any(cell != "" for cell in row.cells)]
    if len(rows) == 2:
        pairs = list(zip(*rows, strict=False))
    elif all(len(row) == 2 for row in rows):
        pairs = [(row[0], row[1]) for row in rows]
    else:
        return {}
    pairs = [(name, cell) for name, cell in pairs if is_number(cell) and not is_number(name)]
    mark = decimal_mark([cell for _, cell in pairs], grid.separator)
    return {str(name): number(cell, mark, is_rate=False) for name, cell in pairs}


def _total_among(amounts: pd.DataFrame) -> str:
    """Return the name whose weight is the sum of all the others', or "" if there is none."""
    largest = amounts.mean().idxmax()
    is_total = np.allclose(2 * amounts[largest], amounts.sum(axis=1), rtol=0.002)
    are_few = amounts.shape[1] < 5  # so few weights may add up like that by chance
    return str(largest) if is_total and not are_few else ""


def _plain(name: str) -> str:
    return " ".join(str(name).casefold().replace("_", " ").split())


def _some(names: list[str], most: int = 5) -> str:
    shown = [repr(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most} more")
    return listing(shown)
