"""The paper's three figures, and the UCSV trend beside the survey's."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from slowtrend.data.quarters import decimal_years
from slowtrend.data.series import SERIES
from slowtrend.report.plotting import Figure
from slowtrend.report.style import (
    BLUE,
    COLOURS,
    GREY,
    VERMILION,
    draw_band,
    new_figure,
    styled,
    zero_line,
)
from slowtrend.studies.ucsv.estimator import period_density
from slowtrend.studies.ucsv.estimator.catalogue import MULTIVARIATE, UNIVARIATE
from slowtrend.studies.ucsv.exhibits.cells import flagged
from slowtrend.studies.ucsv.records import Fit, Link

GRID_CORRELATION = 0.6
_UNITS = "Percent a year"
_VOLATILITIES = {
    "permanent_volatility": "Permanent volatility",
    "transitory_volatility": "Transitory volatility",
}
_MODEL_COLOURS = dict(zip(UNIVARIATE + MULTIVARIATE, ("black", *COLOURS[::-1]), strict=True))

Fits = Mapping[str, Fit]


@styled()
def grid() -> Figure:
    """Figure 1."""
    points, weights, kept = period_density.grid()
    figure, axes = new_figure(2, 2, height=3.6, width=4.8, sharex=True, sharey=True)
    for row, rho in zip(axes, (0.0, GRID_CORRELATION), strict=True):
        x, y = np.linalg.cholesky([[1, rho], [rho, 1]]) @ points.T
        for panel, shown, name in zip(row, (weights > 0, kept), ("Full", "Pruned"), strict=True):
            panel.scatter(x[shown], y[shown], s=3 + 110 * np.sqrt(weights[shown]), linewidths=0)
            panel.set(title=f"{name}, {shown.sum()} points, correlation {rho:g}", xlim=(-5.6, 5.6))
    figure.supxlabel(r"$h_\eta$, standardised", size="medium")
    figure.supylabel(r"$h_\varepsilon$, standardised", size="medium")
    return figure


def _lines(axes: Any, years: np.ndarray, fits: Fits, names: Sequence[str], state: str) -> None:
    for name in names:
        label, mean = flagged(name, fits[name]["degenerate"]), fits[name]["states"][state][0]
        axes.plot(years, mean, color=_MODEL_COLOURS[name], linewidth=0.9, label=label)


@styled()
def trends(quarters: Sequence[str], inflation: Sequence[float], fits: Fits) -> Figure:
    """Figure 2."""
    years = decimal_years(quarters)
    figure, (top, bottom) = new_figure(2, height=4.1, sharex=True)
    means = np.array([fit["states"]["trend"][0] for fit in fits.values()])
    label = flagged("Range of the seven trends", any(fit["degenerate"] for fit in fits.values()))
    top.plot(years, inflation, color=GREY, linewidth=0.6, label="Headline inflation")
    draw_band(top, years, means.min(axis=0), means.max(axis=0), alpha=0.75, label=label, zorder=3)
    base = fits["UCSV-SW"]
    label = flagged("UCSV-SW, pointwise 95% band", base["degenerate"])
    _, _, lower, upper = base["states"]["trend"]
    draw_band(bottom, years, lower, upper, GREY, label=label)
    _lines(bottom, years, fits, list(fits), "trend")
    for axes, title in ((top, "Inflation and its trend"), (bottom, "The trend in each model")):
        axes.set(title=title, ylabel=_UNITS)
        axes.legend(ncols=2, loc="upper right")
        zero_line(axes)
    bottom.locator_params(axis="x", integer=True)
    return figure


@styled()
def volatilities(quarters: Sequence[str], fits: Fits) -> Figure:
    """Figure 3."""
    figure, axes = new_figure(2, 2, height=3.4, sharex=True, sharey="row")
    groups = {"one series": UNIVARIATE, "all series": MULTIVARIATE}
    for row, (state, title) in zip(axes, _VOLATILITIES.items(), strict=True):
        for panel, (group, names) in zip(row, groups.items(), strict=True):
            _lines(panel, decimal_years(quarters), fits, names, state)
            panel.set_title(f"{title}, {group}")
        row[0].set(ylabel=_UNITS, ylim=(0, None))
    for panel in axes[0]:
        panel.legend()
    return figure


@styled()
def link(links: Mapping[str, Link]) -> Figure:
    figure, axes = new_figure(len(links), height=3.1, sharex=True)
    for panel, (sample, found) in zip(axes, links.items(), strict=True):
        years, prices = decimal_years(found["quarters"]), flagged("UCSV-SW", found["degenerate"])
        for model, label, colour in (
            ("UCSV-SW", f"Prices alone ({prices})", VERMILION),
            ("si", "Prices and the survey (sticky information)", BLUE),
        ):
            median, lower, upper = found["trends"][model]
            draw_band(panel, years, lower, upper, colour)
            panel.plot(years, median, color=colour, label=label)
        panel.set(title=SERIES[sample].title, ylabel=_UNITS)
        panel.legend(loc="upper right")
    return figure


@styled()
def one_fit(quarters: Sequence[str], inflation: np.ndarray, fit: Fit) -> Figure:
    """A user's series: the trend and both volatilities, each with its band."""
    years = decimal_years(quarters)
    figure, axes = new_figure(3, height=6.0, sharex=True, height_ratios=(2, 1, 1))
    axes[0].plot(years, inflation, color=GREY, linewidth=0.6, label="Inflation")
    for panel, (state, title) in zip(
        axes, {"trend": "Trend", **_VOLATILITIES}.items(), strict=True
    ):
        _, median, lower, upper = fit["states"][state]
        draw_band(panel, years, lower, upper)
        panel.plot(years, median, color=BLUE, label=title)
        panel.set(title=flagged(title, fit["degenerate"]), ylabel=_UNITS)
    axes[0].legend()
    axes[0].xaxis.get_major_locator().set_params(integer=True)
    return figure
