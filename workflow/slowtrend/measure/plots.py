"""Figures of an estimate. They carry no user's text, which stays in the captions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from slowtrend.data.quarters import decimal_years
from slowtrend.measure import bands
from slowtrend.measure.findings import Findings
from slowtrend.models.interface import Explanation
from slowtrend.report.paths import draw_state
from slowtrend.report.plotting import Axes, Figure
from slowtrend.report.series_as_read import WIDTH
from slowtrend.report.style import (
    BLUE,
    GREEN,
    GREY,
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
        draw_band(axes, years, *bounds, alpha=shade, label=f"{high - low}% pointwise")


@styled()
def trend(
    result: Findings, recessions: Spans = (), long_run_forecast: Mapping[str, float] | None = None
) -> Any:
    figure, column = new_figure(2, height=4.6, width=WIDTH, sharex=True, sharey=True)
    sample, level = result.sample, percent(result.settings["coverage"])
    outside = {q: x for q, x in (long_run_forecast or {}).items() if q in sample.quarters[1:]}
    panels = {
        "Filtered: given the data to each date": result.states,
        "Smoothed: given all the data": result.smoothed,
    }
    high_inflation = result.trend["median"].max() > _HIGH
    for axes, (title, frame) in zip(column, panels.items(), strict=True):
        kinds = {"joint": f"{level} sup-$t$ band", "pointwise": f"{level} pointwise band"}
        draw_state(axes, frame, "trend", label="Trend", **kinds)
        if outside:
            years, label = decimal_years(outside), "SPF ten-year CPI"
            axes.plot(
                years, list(outside.values()), color=VERMILION, linewidth=0.9, label=label, zorder=4
            )
        _target(axes, result)
        axes.set(title=title, ylabel="Percent a year")
        if high_inflation:
            axes.set_yscale("symlog", linthresh=10)
            axes.yaxis.set_major_formatter("{x:g}")
    # Inflation swings far more than its trend, so it is not allowed to set the scale.
    low, high = column[0].get_ylim()
    limits = (-5, high) if high_inflation else (low - (high - low) / 10, high + (high - low) / 10)
    for axes in column:
        years = decimal_years(sample.quarters[1:])
        axes.plot(
            years, sample.inflation[1:], color="#AAAAAA", linewidth=0.5, label="Inflation", zorder=1
        )
        axes.set_ylim(limits)
        shade_recessions(axes, recessions)
    _legend(figure, column[0])
    return figure


@styled()
def states(result: Findings, recessions: Spans = ()) -> Any:
    shown = [*({"gap"} & set(result.smoothed["state"])), *result.volatilities]
    rows = len(shown) // 2 + 1
    figure, grid = new_figure(rows, 2, height=1.7 * rows + 0.4, width=WIDTH)
    first, *others = grid.flat
    first.plot(decimal_years(result.sample.quarters[1:]), result.probability_above(), color=GREEN)
    first.set(
        title=f"Probability of a trend above {result.settings['target']:g}%", ylim=(-0.03, 1.03)
    )
    band = f"{percent(result.settings['coverage'])} pointwise band"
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
    figure, axes = new_figure(height=3.1, width=WIDTH)
    whole, forecast = result.whole_sample, result.forecast
    origin = whole.quarters.index(result.sample.quarters[-1])
    years, ahead = decimal_years(whole.quarters), decimal_years(forecast["quarter"])
    past, later = (
        slice(max(origin - _HISTORY, 0), origin + 1),
        slice(origin + 1, origin + 1 + len(ahead)),
    )
    axes.plot(years[past], whole.inflation[past], color=GREY, linewidth=0.9, label="Inflation")
    _fan(axes, ahead, forecast, "Median forecast")
    if np.isfinite(whole.inflation[later]).any():
        axes.plot(
            years[later], whole.inflation[later], "o", color=GREY, ms=3.5, label="Later inflation"
        )
    surveyed = np.flatnonzero(np.isfinite(whole.forecasts[: later.stop]).any(axis=1))
    if surveyed.size and surveyed[-1] >= past.start:
        last = surveyed[-1]
        label, targets = f"Survey of {whole.quarters[last]}", years[last] + np.arange(1, 5) / 4
        axes.plot(targets, whole.forecasts[last], "x", color=VERMILION, ms=4, label=label, zorder=4)
    _target(axes, result)
    axes.set_ylabel("Percent a year")
    shade_recessions(axes, ())
    _legend(figure, axes)
    return figure


@styled()
def term_structure(result: Findings, explanation: Explanation) -> Any:
    """Each answer is a bar over the quarters that it spans, since it is a mean over them."""
    figure, axes = new_figure(height=3.1, width=WIDTH)
    expected = bands.fan(explanation.expected, result.sample.quarters[-1], first=0)
    years = np.arange(len(expected)) / 4
    _fan(axes, years, expected, "Expected inflation")
    if explanation.answers:
        _, first, last, values, fitted = map(np.array, zip(*explanation.answers, strict=True))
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
