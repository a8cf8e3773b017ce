"""The estimates of the truth, with bands, among the two measures."""

from collections.abc import Mapping, Sequence

import numpy as np

from slowtrend.data.quarters import decimal_years
from slowtrend.report.plotting import Axes, Figure
from slowtrend.report.style import (
    BLUE,
    GREEN,
    VERMILION,
    draw_band,
    new_figure,
    shade_recessions,
    styled,
)
from slowtrend.report.text import percent
from slowtrend.studies.news_noise.fit import Chi, Fit
from slowtrend.studies.news_noise.tables import view_title

CLOSE_UP_QUARTERS = 12
_MARKERS = ({"marker": "o", "color": VERMILION}, {"marker": "^", "color": GREEN})


def bands_note(coverage: float) -> str:
    return (
        f"Filtered estimates with {percent(coverage)} pointwise bands, which take the parameters "
        "as known. Under news they omit whatever neither measure knows."
    )


@styled()
def truth_figure(
    fit: Fit,
    views: Mapping[str, Chi],
    coverage: float,
    *,
    recessions: Sequence[Sequence[float]] = (),
    unit: str = "",
) -> Figure:
    """A row a view: the whole sample, then its end. Excluded quarters may be off the scale."""
    figure, grid = new_figure(
        len(views), 2, height=0.5 + 1.55 * len(views), width_ratios=(3, 1), sharey="col"
    )
    years, growth = decimal_years(fit.measures.quarters), fit.measures.growth
    paths = [fit.truth(chi, coverage=coverage) for chi in views.values()]
    drawn = np.column_stack([growth, *(path[["lower", "upper"]] for path in paths)])
    spans = (slice(None), slice(-CLOSE_UP_QUARTERS, None))
    for row, path, (view, chi) in zip(grid, paths, views.items(), strict=True):
        for axes, span, size in zip(row, spans, (1.8, 3), strict=True):
            x, shown = years[span], path.iloc[span]
            axes.plot(x, shown["estimate"], color=BLUE, linewidth=0.9, zorder=3)
            draw_band(axes, x, shown["lower"], shown["upper"], alpha=0.3)
            for values, look in zip(growth[span].T, _MARKERS, strict=True):
                axes.plot(x, values, ls="", markersize=size, markeredgewidth=0, zorder=4, **look)
            axes.set_xlim(x[0] - 0.25, x[-1] + 0.25)
            _fit_scale(axes, drawn[span][fit.included[span]])
            shade_recessions(axes, recessions)
        row[0].locator_params(axis="y", nbins=5, steps=[1, 2, 5, 10])
        row[0].set(title=view_title(view, chi), ylabel=unit)
        row[1].set_title(f"Last {len(years[spans[1]])} quarters")
    line, *measures = grid[0, 1].lines
    labels = ["Estimate", f"{percent(coverage)} pointwise band", *fit.measures.names]
    handles = [line, grid[0, 1].collections[0], *measures]
    legend = figure.legend(
        handles, [label[:30] for label in labels], loc="outside lower center", ncols=4
    )
    for text in legend.get_texts():
        text.set_parse_math(False)  # the measures' names are the user's
    return figure


def _fit_scale(axes: Axes, values: np.ndarray) -> None:
    if values.size:
        low, high = np.nanmin(values), np.nanmax(values)
        axes.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))
