"""The paper's figures, each drawn at the published parameters and at our estimates."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal

import numpy as np

from slowtrend.data.quarters import decimal_years
from slowtrend.report.exhibit import Caption
from slowtrend.report.plotting import Figure
from slowtrend.report.style import (
    BLUE,
    COLOURS,
    GREY,
    PALE,
    VERMILION,
    draw_band,
    new_figure,
    styled,
    zero_line,
)
from slowtrend.studies.dsge.paper.labels import CHAIRS, POINT_TITLES, SERIES, SHOCKS, chain_warnings
from slowtrend.studies.dsge.paper.results import Results
from slowtrend.studies.dsge.periods import TENURES, WINDOWS
from slowtrend.studies.dsge.records import Band, Economy

_POINT_COLOURS = {"published": VERMILION, "estimated": BLUE}
_SWAP_FIGURES = {
    "6.3": ("burns_miller", "greenspan"),
    "6.4": ("burns_miller", "volcker"),
    "6.5": ("volcker", "greenspan"),
    "6.6": ("volcker", "burns_miller"),
}
_BANDS = "Medians over smoothed histories, with pointwise 90% bands."
_SHADING = "The Burns–Miller and Greenspan years are shaded, with Volcker's between them."
_RESPONSES = (
    "Generalised responses to an innovation of one standard deviation, from the stationary mean, "
    "in percentage points a year."
)


def build_figures(results: Results) -> Iterator[tuple[Caption, Figure]]:
    warnings = chain_warnings(results.posteriors["drift"]["chains"])

    def caption(key: str, number: str, title: str, *notes: str) -> Caption:
        return Caption(key, number, title, " ".join([*notes, *warnings]))

    smoothed = "Log deviations from the mean.", _BANDS, _SHADING
    yield caption("shocks", "4.1", "Smoothed shocks", *smoothed), _smoothed(results, "shocks")
    yield (
        caption("volatilities", "4.2", "Smoothed volatilities", *smoothed),
        _smoothed(results, "volatilities"),
    )
    yield (
        caption("response", "4.3", "The Taylor rule's response to inflation", _BANDS, _SHADING),
        _policy(results),
    )
    posterior = "Bands are pointwise 90% posterior intervals." if results.hamiltonian else ""
    held = "On the right the response to inflation is held at each chairman's mean."
    yield (
        caption(
            "monetary_shock", "6.1", "Responses to a monetary shock", _RESPONSES, posterior, held
        ),
        _monetary_responses(results),
    )
    yield (
        caption("other_shocks", "6.2", "Responses to the other shocks", _RESPONSES, posterior),
        _other_responses(results),
    )
    paths = f"Percent a year. {_BANDS}"
    for number, (guest, host) in _SWAP_FIGURES.items():
        name, title = f"{guest}_to_{host}", f"{CHAIRS[guest]} in the {CHAIRS[host]} years"
        shaded = "Policy is changed in the shaded years."
        yield caption(name, number, title, paths, shaded), _counterfactual(results, name, [host])
    yield (
        caption("calm", "6.7", "No changes in volatility", paths),
        _counterfactual(results, "constant_volatility", []),
    )


def _time_axis(axes: Any, shaded: Iterable[tuple[str, str]]) -> None:
    for span in shaded:
        first, last = decimal_years(span)
        axes.axvspan(first - 0.125, last + 0.125, color=PALE, alpha=0.7, linewidth=0, zorder=0)
    axes.set_xticks(range(1960, 2010, 10))


def _band(axes: Any, results: Results, band: Band, point: str) -> None:
    years = decimal_years(results.quarters)
    draw_band(axes, years, band["lower"], band["upper"], _POINT_COLOURS[point])
    axes.plot(years, band["median"], color=_POINT_COLOURS[point], linewidth=0.8)
    _time_axis(axes, [TENURES["burns_miller"], TENURES["greenspan"]])


@styled()
def _smoothed(results: Results, part: Literal["shocks", "volatilities"]) -> Figure:
    figure, grid = new_figure(len(SHOCKS), 2, height=6.6, sharex=True)
    for column, (point, title) in zip(grid.T, POINT_TITLES.items(), strict=True):
        column[0].set_title(title)
        for axes, shock in zip(column, SHOCKS, strict=True):
            zero_line(axes)
            _band(axes, results, results.economies[point][part][shock], point)
    for axes, label in zip(grid[:, 0], SHOCKS.values(), strict=True):
        axes.set_ylabel(label)
    figure.align_ylabels()
    return figure


@styled()
def _policy(results: Results) -> Figure:
    figure, row = new_figure(1, 2, height=2.4)
    for axes, (point, title) in zip(row, POINT_TITLES.items(), strict=True):
        zero_line(axes, 1.0)
        _band(axes, results, results.economies[point]["policy"], point)
        axes.set(title=title, ylim=(0, None))
    return figure


def _draw_responses(axes: Any, economy: Economy, key: str, **style: Any) -> list[Any]:
    """With bands, unless the lines have a `style` to tell several sets apart."""
    paths = np.array(economy["responses"][key])
    bands = () if style else np.array(economy["response_bands"][key]).transpose(2, 0, 1)
    for band, colour in zip(bands, COLOURS, strict=False):
        draw_band(axes, np.arange(1, len(paths) + 1), band[0], band[1], colour)
    axes.set_xticks([1, 5, 10, 15, 20])
    axes.set_prop_cycle(color=COLOURS)
    zero_line(axes)
    return axes.plot(np.arange(1, len(paths) + 1), paths, **style)


@styled()
def _monetary_responses(results: Results) -> Figure:
    figure, grid = new_figure(2, 2, height=4.3, sharex=True, sharey=True)
    for (left, right), (point, title) in zip(grid, POINT_TITLES.items(), strict=True):
        economy = results.economies[point]
        left.set_title(title)
        left.legend(_draw_responses(left, economy, "xi"), SERIES.values())
        for (chair, name), dashes in zip(CHAIRS.items(), ("-", "--", ":"), strict=True):
            _draw_responses(right, economy, chair, linestyle=dashes)
            right.plot([], [], color=GREY, linestyle=dashes, label=name)
        right.legend()
    for axes in grid[-1]:
        axes.set_xlabel("Quarter")
    return figure


@styled()
def _other_responses(results: Results) -> Figure:
    shocks = [shock for shock in SHOCKS if shock != "xi"]
    figure, grid = new_figure(2, len(shocks), height=3.7, sharex=True)
    for row, (point, title) in zip(grid, POINT_TITLES.items(), strict=True):
        row[0].set_ylabel(title.replace("the published ", "the published\n"))
        for axes, shock in zip(row, shocks, strict=True):
            lines = _draw_responses(axes, results.economies[point], shock)
    for top, bottom, shock in zip(*grid, shocks, strict=True):
        top.set_title(SHOCKS[shock])
        bottom.set_xlabel("Quarter")
    figure.legend(lines, SERIES.values(), loc="outside lower center", ncols=len(SERIES))
    return figure


@styled()
def _counterfactual(results: Results, name: str, shaded: list[str]) -> Figure:
    figure, grid = new_figure(2, len(SERIES), height=3.1, sharex=True, sharey="col")
    years = decimal_years(results.quarters)
    for row, (point, title) in zip(grid, POINT_TITLES.items(), strict=True):
        found = results.economies[point]["counterfactuals"][name]
        paths, bands = np.array(found["path"]).T, np.array(found["band"]).transpose(2, 0, 1)
        for axes, seen, path, band in zip(row, results.observed.T, paths, bands, strict=True):
            draw_band(axes, years, band[0], band[1], _POINT_COLOURS[point], alpha=0.3)
            (data,) = axes.plot(years, seen, color=GREY, linewidth=0.7)
            axes.plot(years, path, color=_POINT_COLOURS[point], linewidth=0.8)
            _time_axis(axes, [WINDOWS[chair] for chair in shaded])
        row[0].lines[-1].set_label(title)
    for axes, label, seen in zip(grid[0], SERIES.values(), results.observed.T, strict=True):
        (low, high), room = axes.get_ylim(), np.ptp(seen)  # a path may be about to explode
        axes.set(title=label, ylim=(max(low, seen.min() - room), min(high, seen.max() + room)))
    data.set_label("Data")
    figure.legend(loc="outside lower center", ncols=3)
    return figure
