"""Figures 2, 4, A.1 and A.2: the filtered states. Also the README's picture of the two trends."""

from collections.abc import Iterator

import numpy as np

from slowtrend.data.quarters import decimal_years
from slowtrend.data.sample import Sample
from slowtrend.report.labels import STATES, band_label, run_name
from slowtrend.report.paths import draw_state
from slowtrend.report.plotting import Axes, Figure
from slowtrend.report.style import (
    BLUE,
    GREY,
    VERMILION,
    new_figure,
    shade_recessions,
    styled,
    zero_line,
)
from slowtrend.report.text import number
from slowtrend.studies.nason_smith.results import Results

_REACH = 0.35  # how far inflation may stretch a trend's scale, as a share of it, either way
_PRIOR_QUARTERS = 12


def _band(results: Results) -> str:
    return band_label(results.settings["states"]["coverage"], simultaneous=True)


def _inflation_behind(axes: Axes, sample: Sample) -> None:
    """Add inflation to a chart of its trend. An outlier runs off the scale, and is labelled."""
    years, inflation = decimal_years(sample.quarters[1:]), sample.inflation[1:]
    low, high = axes.get_ylim()
    reach = _REACH * (high - low)
    low, high = max(low - reach, min(low, *inflation)), min(high + reach, max(high, *inflation))
    axes.plot(years, inflation, color=GREY, linewidth=0.5, alpha=0.8, label="Inflation", zorder=1)
    axes.set_ylim(low, high)
    for row in (np.nanargmin(inflation), np.nanargmax(inflation)):
        if not low <= inflation[row] <= high:
            below, late = inflation[row] < low, row > len(years) / 2
            axes.annotate(
                f"{number(inflation[row], 1)} in {sample.quarters[1 + row]}",
                (years[row], low if below else high),
                xytext=(-5 if late else 5, 2 if below else -2),
                textcoords="offset points",
                ha="right" if late else "left",
                va="bottom" if below else "top",
                size=7.5,
                color=GREY,
            )


@styled()
def _components(results: Results, sample: str, model: str) -> Figure:
    figure, grid = new_figure(2, 2, height=3.5, sharex=True)
    states, data = results.states(sample, model), results.sample(sample)
    for letter, axes, state in zip("abcd", grid.flat, STATES, strict=False):
        draw_state(axes, states, state, label="Median", joint=_band(results))
        axes.set_title(f"({letter}) {STATES[state]}")
        shade_recessions(axes, results.recessions)
    _inflation_behind(grid[0, 0], data)
    zero_line(grid[0, 0], 2.0)
    zero_line(grid[0, 1])
    for axes, state in zip(grid[1], ("xi_eta", "xi_v"), strict=True):
        # The first bands show only the prior's width, and would flatten the rest of the path.
        path = states[states["state"] == state]
        top = max(path["upper"].iloc[_PRIOR_QUARTERS:].max(), path["median"].iloc[1:].max())
        axes.set_ylim(0, 1.08 * top)
    for axes in grid[:, 0]:
        axes.set_ylabel("Percent a year")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


@styled()
def _errors(results: Results, sample: str, model: str) -> Figure:
    figure, column = new_figure(3, height=3.4, sharex=True, sharey=True)
    for h, axes in enumerate(column, start=1):
        draw_state(
            axes, results.states(sample, model), f"psi_{h}", label="Median", joint=_band(results)
        )
        axes.set_title(STATES[f"psi_{h}"])
        zero_line(axes)
        shade_recessions(axes, results.recessions)
    figure.legend(*column[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


@styled()
def _trends(results: Results) -> Figure:
    figure, axes = new_figure(height=2.3, width=7.0)
    for run, colour in ((("pgdp", "si"), BLUE), (("cpi", "re"), VERMILION)):
        draw_state(
            axes, results.states(*run), "trend", label=run_name(*run), colour=colour, joint=""
        )
    axes.set(title=f"US trend inflation, percent a year, with {_band(results)}s", ylim=(0, None))
    axes.legend(loc="upper right")
    zero_line(axes, 2.0)
    shade_recessions(axes, results.recessions)
    return figure


def build(results: Results) -> Iterator[tuple[str, Figure]]:
    yield "figure_2", _components(results, "cpi", "re")
    yield "figure_4", _components(results, "pgdp", "si")
    yield "figure_a1", _errors(results, "cpi", "re")
    yield "figure_a2", _errors(results, "pgdp", "si")
    yield "trend", _trends(results)
