"""Charts that make a misread price file plain to see."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from slowtrend.data.price_files.record import VALUES, PriceSeries
from slowtrend.report.periods import MONTHS, middles
from slowtrend.report.plotting import Figure
from slowtrend.report.style import BLUE, GREY, new_figure, shade_recessions, styled, zero_line

WIDTH = 4.9  # inches: narrow enough for the labels to be read on a phone
_WIDE_RANGE = 30  # an index that grows by more than this factor is drawn in logs
_HIGH = 100  # percent a year, beyond which rates are drawn on a scale that is linear near zero


def figures(prices: PriceSeries) -> Iterator[tuple[str, Figure]]:
    yield "as_read", _as_read(prices)
    if prices.factors is not None:
        yield "seasons", _seasons(prices.factors)


def _years(series: pd.Series) -> np.ndarray:
    return middles(series.index.astype(str))


@styled()
def _as_read(prices: PriceSeries) -> Figure:
    read, is_changed = prices.as_read, prices.logged or prices.factors is not None
    rows, height = (2, 3.3) if is_changed else (1, 1.8)
    figure, grid = new_figure(rows, height=height, width=WIDTH, sharex=True, squeeze=False)
    top, bottom = grid[0, 0], grid[-1, 0]
    top.plot(_years(read), read, color=GREY, linewidth=0.8)
    top.set_title(f"As read: {VALUES[prices.values]}")
    if prices.values == "index" and read.max() > _WIDE_RANGE * read.min():
        top.set_yscale("log")
    if is_changed:
        bottom.plot(_years(prices.rates), prices.inflation, color=BLUE, linewidth=0.8)
        title = f"As used: {'monthly' if prices.is_monthly else 'quarterly'} inflation at an annual rate"
        if prices.factors is not None:
            title += ", seasonally adjusted"
        bottom.set_title(title)
    bottom.set_ylabel("Percent a year, in logs" if prices.logged else "Percent a year")
    if prices.rates.max() > _HIGH:
        bottom.set_yscale("symlog", linthresh=10)
        bottom.yaxis.set_major_formatter("{x:g}")
    zero_line(bottom)
    shade_recessions(bottom, ())
    return figure


@styled()
def _seasons(factors: pd.Series) -> Figure:
    figure, axes = new_figure(height=2.0, width=WIDTH)
    if factors.index.freqstr == "M":  # twelve lines could not be told apart
        year = factors.iloc[-12:].sort_index(key=lambda months: months.month)
        axes.bar([MONTHS[month - 1][:3] for month in year.index.month], year, color=BLUE)
        axes.set_title("The latest year's pattern")
    else:
        for quarter, own in factors.groupby(factors.index.quarter):
            axes.plot(_years(own), own, label=f"Q{quarter}")
        shade_recessions(axes, ())
        figure.legend(loc="outside lower center", ncols=4)
    axes.set_ylabel("Points a year")
    zero_line(axes)
    return figure
