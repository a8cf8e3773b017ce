"""Charts that make a misread price file plain to see."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from slowtrend.data.price_files.record import VALUES, PriceSeries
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
    index = series.index
    return index.year + (
        (index.month - 0.5) / 12 if index.freqstr == "M" else (index.quarter - 0.5) / 4
    )


@styled()
def _as_read(prices: PriceSeries) -> Figure:
    read, is_changed = prices.as_read, prices.logged or prices.factors is not None
    figure, grid = new_figure(
        1 + is_changed, height=1.8 + 1.5 * is_changed, width=WIDTH, sharex=True, squeeze=False
    )
    top, bottom = grid[0, 0], grid[-1, 0]
    top.plot(_years(read), read, color=GREY, linewidth=0.8)
    top.set_title(f"As read: {VALUES[prices.values]}")
    if prices.values == "index" and read.max() > _WIDE_RANGE * read.min():
        top.set_yscale("log")
    if is_changed:
        bottom.plot(_years(prices.rates), prices.inflation, color=BLUE, linewidth=0.8)
        adjusted = ", seasonally adjusted" * (prices.factors is not None)
        bottom.set_title(f"As used: quarterly inflation at an annual rate{adjusted}")
    bottom.set_ylabel("Percent a year")
    if prices.rates.max() > _HIGH:
        bottom.set_yscale("symlog", linthresh=10)
        bottom.yaxis.set_major_formatter("{x:g}")
    zero_line(bottom)
    shade_recessions(bottom, ())
    return figure


@styled()
def _seasons(factors: pd.Series) -> Figure:
    figure, axes = new_figure(height=2.0, width=WIDTH)
    for quarter, own in factors.groupby(factors.index.quarter):
        axes.plot(_years(own), own, label=f"Q{quarter}")
    axes.set_ylabel("Points a year")
    zero_line(axes)
    shade_recessions(axes, ())
    figure.legend(loc="outside lower center", ncols=4)
    return figure
