"""The technical figures of an estimate. They carry no user's text, which stays in the captions.

Inflation and its trend are drawn in ordinary percent. The briefing's charts are in `briefing/`.
"""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from slowtrend.measure import bands
from slowtrend.measure.findings import MEASURE_NAMES, Findings
from slowtrend.models.interface import FAN, Explanation
from slowtrend.report.paths import draw_state
from slowtrend.report.periods import middles
from slowtrend.report.plotting import Axes, Figure
from slowtrend.report.series_as_read import WIDTH
from slowtrend.report.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    VERMILION,
    draw_band,
    new_figure,
    shade_recessions,
    styled,
    zero_line,
)
from slowtrend.report.text import percent

Spans = Sequence[Sequence[float]]
_HISTORY = 24  # quarters before the fan
_TITLE_WIDTH = 34  # characters over half a figure
_BANDS = ["median", "lower", "upper", "pointwise_lower", "pointwise_upper"]
_HIGH = 100  # percent a year: a trend that passes this is drawn on a scale that is linear near zero


def _target(axes: Axes, result: Findings) -> None:
    axes.axhline(result.settings["target"], color=GREEN, linewidth=0.8, ls="--", label="Target")


def _legend(figure: Figure, axes: Axes, columns: int = 3) -> None:
    entries = axes.get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=columns, columnspacing=1.2)


def _fan(axes: Axes, years: np.ndarray, quantiles: pd.DataFrame, label: str) -> None:
    axes.plot(years, quantiles["median"], color=BLUE, label=label, zorder=3)
    for low, high, shade in ((25, 75, 0.42), (16, 84, 0.26), (5, 95, 0.14)):
        bounds = quantiles[f"q{low:02d}"], quantiles[f"q{high}"]
        draw_band(axes, years, *bounds, alpha=shade, label=f"{high - low}% band")


def _draw_measures(axes: Axes, result: Findings, states: pd.DataFrame) -> None:
    rows = states[states["state"].isin(result.measures)]
    rows = rows.assign(**result.in_percent(rows[_BANDS]))
    level, lead = percent(result.settings["coverage"]), result.measures[0]
    draw_state(
        axes,
        rows,
        lead,
        label="Trend" if lead == "trend" else "Underlying inflation",
        joint=f"{level} band, whole path",
        pointwise=f"{level} band, one date",
    )
    if "anchor" in result.measures:
        draw_state(axes, rows, "anchor", label="Anchor", colour=ORANGE, pointwise="")


@styled()
def trend(
    result: Findings, recessions: Spans = (), long_run_forecast: Mapping[str, float] | None = None
) -> Any:
    """The trend given the data to each date, above the trend given all the data.

    `long_run_forecast` is the SPF's ten-year forecast by quarter, in the model's units.
    """
    figure, column = new_figure(2, height=4.6, width=WIDTH, sharex=True, sharey=True)
    quarters = result.sample.quarters[1:]
    ten_year = pd.Series(long_run_forecast or {}, dtype=float)
    ten_year = result.in_percent(ten_year[ten_year.index.isin(quarters)])
    panels = {
        "Filtered: given the data to each date": result.states,
        "Smoothed: given all the data": result.smoothed,
    }
    high_inflation = result.in_percent(result.trend["median"]).max() > _HIGH
    for axes, (title, frame) in zip(column, panels.items(), strict=True):
        _draw_measures(axes, result, frame)
        if len(ten_year):
            years, label = middles(ten_year.index), "SPF ten-year CPI"
            axes.plot(years, ten_year, color=VERMILION, linewidth=0.9, label=label, zorder=4)
        _target(axes, result)
        axes.set(title=title, ylabel="Percent a year")
        if high_inflation:
            axes.set_yscale("symlog", linthresh=10)
            axes.yaxis.set_major_formatter("{x:g}")
    # Inflation swings far more than its trend, so it is not allowed to set the scale.
    low, high = column[0].get_ylim()
    limits = (-5, high) if high_inflation else (low - (high - low) / 10, high + (high - low) / 10)
    years, inflation = middles(quarters), result.in_percent(result.sample.inflation[1:])
    for axes in column:
        axes.plot(years, inflation, color="#AAAAAA", linewidth=0.5, label="Inflation", zorder=1)
        axes.set_ylim(limits)
        shade_recessions(axes, recessions)
    _legend(figure, column[0])
    return figure


@styled()
def states(result: Findings, recessions: Spans = ()) -> Any:
    """The probability above the target, and then the gap and the volatilities in the model's units."""
    shown = list(result.volatilities)
    if "gap" in set(result.smoothed["state"]):
        shown.insert(0, "gap")
    rows = len(shown) // 2 + 1
    figure, grid = new_figure(rows, 2, height=1.7 * rows + 0.4, width=WIDTH)
    first, *others = grid.flat
    probability = result.probability_above()
    first.plot(middles(probability.index), probability, color=GREEN)
    target = result.settings["target"]
    title = f"Probability that {MEASURE_NAMES[result.measures[0]]} is above {target:g}%"
    first.set(title=textwrap.fill(title, _TITLE_WIDTH), ylim=(-0.03, 1.03))
    band = f"{percent(result.settings['coverage'])} band, one date"
    for axes, state in zip(others, shown, strict=False):
        draw_state(axes, result.smoothed, state, label="Smoothed median", pointwise=band)
        axes.set_title(result.names[state])
        zero_line(axes)
    for axes in others[len(shown) :]:
        axes.remove()
    for axes in figure.axes:
        shade_recessions(axes, recessions)
    _legend(figure, others[0], 2)
    return figure


@styled()
def fan(result: Findings) -> Any:
    """The forecast after six years of inflation, with any later inflation and the newest survey."""
    figure, axes = new_figure(height=3.1, width=WIDTH)
    whole, forecast = result.whole_sample, result.forecast_in_percent
    years, ahead = middles(whole.quarters), middles(forecast["quarter"])
    inflation = result.in_percent(whole.inflation)
    past = (years < ahead[0]) & (years >= ahead[0] - (_HISTORY + 1) / 4)
    later = (years >= ahead[0]) & (years <= ahead[-1])
    axes.plot(years[past], inflation[past], color=GREY, linewidth=0.9, label="Inflation")
    _fan(axes, ahead, forecast, "Median forecast")
    if np.isfinite(inflation[later]).any():
        axes.plot(years[later], inflation[later], "o", color=GREY, ms=3.5, label="Later inflation")
    surveyed = np.flatnonzero(np.isfinite(whole.forecasts).any(axis=1) & (past | later))
    if surveyed.size:
        last = surveyed[-1]
        label, targets = f"Survey of {whole.quarters[last]}", years[last] + np.arange(1, 5) / 4
        answers = result.in_percent(whole.forecasts[last])
        axes.plot(targets, answers, "x", color=VERMILION, ms=4, label=label, zorder=4)
    _target(axes, result)
    axes.set_ylabel("Percent a year")
    shade_recessions(axes, ())
    _legend(figure, axes)
    return figure


@styled()
def term_structure(result: Findings, explanation: Explanation) -> Any:
    """Each answer is a bar over the quarters that it spans, since it is a mean over them."""
    figure, axes = new_figure(height=3.1, width=WIDTH)
    assert explanation.expected is not None
    expected = bands.fan(explanation.expected, result.sample.quarters[-1], first=0)
    expected = result.in_percent(expected[list(FAN)])
    years = np.arange(len(expected)) / 4
    _fan(axes, years, expected, "Expected inflation")
    if explanation.answers:
        _, first, last, values, fitted = map(np.array, zip(*explanation.answers, strict=True))
        values, fitted = result.in_percent(values), result.in_percent(fitted)
        first, last = first / 4, np.minimum(last / 4, years[-1])
        middle = np.minimum((first + last) / 2, years[-1])
        axes.hlines(values, first, last, color=VERMILION, linewidth=0.7, zorder=4)
        axes.plot(middle, values, "o", color=VERMILION, ms=3.5, label="Survey", zorder=5)
        axes.plot(middle, fitted, "+", color="black", ms=5, mew=0.7, label="Its fit", zorder=6)
    _target(axes, result)
    axes.margins(x=0.02)
    axes.set(xlabel=f"Years after {result.sample.quarters[-1]}", ylabel="Percent a year")
    _legend(figure, axes)
    return figure
