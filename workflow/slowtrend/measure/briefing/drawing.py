"""A chart described once, and drawn by matplotlib both for the page and for a slide.

On the page the title and legend are HTML, so they wrap on a phone and hold any script's letters.
"""

import re
import textwrap
from collections.abc import Sequence
from io import StringIO
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np
import pandas as pd
from markupsafe import Markup

from slowtrend.report.periods import first_month, in_words, last_month, middles, months_in
from slowtrend.report.plotting import Axes, Figure, Line2D, Patch, findfont, get_font, rc_context
from slowtrend.report.style import save_figure, styled
from slowtrend.report.text import number

Style = Literal["line", "thin", "dashed", "dotted", "area"]

INK, MUTED, RULE, ALARM = "#1d2733", "#5b6675", "#e3e7ec", "#a3260a"
_FONT = "DejaVu Sans"  # matplotlib's own, so it is on every machine
_LOOK: Any = {
    "font.family": _FONT,
    "text.parse_math": False,  # a user's "$" is a dollar
    "text.color": INK,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "axes.spines.left": False,
    "axes.edgecolor": MUTED,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "svg.fonttype": "none",
}
_DASHES: Any = {"line": "solid", "thin": "solid", "dashed": (0, (5, 3)), "dotted": (0, (1.2, 1))}
_SLIDE_DPI = 150  # 1920 by 1080 pixels
_HIGH = 100  # percent a year, beyond which the scale is linear only near zero
_LEAST_HEIGHT = 1.0  # points that the scale spans, so that a tiny move does not fill a chart
_LEFT, _RIGHT = 0.075, 0.97  # of the plot, as shares of a page chart's width


class Trace(NamedTuple):
    """One series, with its `values` by period. `band` has `lower` and `upper` on those periods."""

    label: str
    values: pd.Series
    colour: str
    style: Style = "line"
    band: pd.DataFrame | None = None


class Chart(NamedTuple):
    """A chart against time. Traces in the style "area" are stacked.

    Attributes:
        key: the name of its PNG file.
        level: where to draw a dashed line across, which the legend calls `level_label`.
        spans: the numbers of years that the reader may choose besides the whole history.
        opens_on: the span that is shown first, and on a slide; None for the whole history.
        alarm: words to write across it.
        caution: a sentence for its slide, which travels without the page's warnings.
        recessions: (start, end) in decimal years, to be shaded.
    """

    key: str
    title: str
    unit: str
    traces: Sequence[Trace]
    note: str = ""
    level: float = 0.0
    level_label: str = ""
    spans: tuple[int, ...] = (3, 10, 20)
    opens_on: int | None = 10
    alarm: str = ""
    caution: str = ""
    recessions: Sequence[Sequence[float]] = ()


class View(NamedTuple):
    """A chart from the decimal year `start`. With its margins it runs from `left` to `right`."""

    label: str
    is_first: bool
    svg: Markup
    left: float
    start: float
    right: float


class Readings(TypedDict):
    """What pointing shows of one trace: for each period its middle, its name and its values."""

    label: str
    colour: str
    reach: float  # half a period, in years
    points: list[tuple[float, str, str]]


def readings(chart: Chart) -> list[Readings]:
    found = []
    for trace in chart.traces:
        periods = list(trace.values.index)
        texts = [number(value, 2) for value in trace.values]
        if trace.band is not None:
            ranges = zip(texts, trace.band["lower"], trace.band["upper"], strict=True)
            texts = [
                f"{text} ({number(low, 1)} to {number(high, 1)})" for text, low, high in ranges
            ]
        points = zip(middles(periods).round(3).tolist(), map(in_words, periods), texts, strict=True)
        reach = months_in(periods[0]) / 24
        found.append(
            Readings(label=trace.label, colour=trace.colour, reach=reach, points=list(points))
        )
    return found


def _extent(trace: Trace) -> tuple[float, float]:
    """From the start of its first period to the end of its last, in decimal years."""
    periods = trace.values.index
    return first_month(periods[0]) / 12, (last_month(periods[-1]) + 1) / 12


def _limits(chart: Chart, years: int | None) -> tuple[float, float]:
    """The last `years` years, or all of them. A dotted forecast does not count as years."""
    start = min(_extent(trace)[0] for trace in chart.traces)
    end = max(_extent(trace)[1] for trace in chart.traces)
    if years is None:
        return start, end
    present = max(_extent(trace)[1] for trace in chart.traces if trace.style != "dotted")
    return max(start, present - years), end


def _stack(axes: Axes, areas: Sequence[Trace], start: float) -> None:
    """Stack gains above zero and losses below it. The areas all have the same periods.

    Each is filled down to zero and painted over by those inside it, which halves the page's points.
    """
    x = middles(areas[0].values.index)
    values = np.array([trace.values for trace in areas])[:, x >= start]
    x = x[x >= start]
    outline = np.concatenate([x[:1], x, x[-1:]])
    for part in (np.maximum(values, 0), np.minimum(values, 0)):
        for trace, edge in reversed(list(zip(areas, part.cumsum(axis=0), strict=True))):
            axes.fill(outline, np.pad(edge, 1), color=trace.colour, linewidth=0)


def _line(axes: Axes, trace: Trace, start: float, weight: float) -> None:
    x = middles(trace.values.index)
    shown = x >= start
    x, y = x[shown], trace.values.to_numpy(float)[shown]
    if trace.band is not None and x.size:
        low, high = trace.band[["lower", "upper"]].to_numpy()[shown].T
        # Not `fill_between`, whose SVG refers to shapes by ids that would clash in a page.
        outline = np.append(x, x[::-1]), np.append(low, high[::-1])
        axes.fill(*outline, color=trace.colour, alpha=0.17, linewidth=0)
    gaps = np.flatnonzero(np.diff(x) > 1.01) + 1  # no line is drawn over more than a year
    x, y = np.insert(x, gaps, np.nan), np.insert(y, gaps, np.nan)
    axes.plot(x, y, zorder=3 if trace.style == "line" else 2, **_line_look(trace, weight))


def _line_look(trace: Trace, weight: float) -> dict[str, Any]:
    width = 1.4 if trace.style == "thin" else 2.2
    return {"color": trace.colour, "linewidth": weight * width, "linestyle": _DASHES[trace.style]}


def _draw(axes: Axes, chart: Chart, years: int | None, weight: float) -> None:
    """`weight` scales the lines."""
    start, end = _limits(chart, years)
    areas = [trace for trace in chart.traces if trace.style == "area"]
    if areas:
        _stack(axes, areas, start)
    for trace in chart.traces:
        if trace.style != "area":
            _line(axes, trace, start, weight)
    dashes = _DASHES["dashed" if chart.level_label else "line"]
    level = [chart.level, chart.level]
    axes.plot([start, end], level, color=INK, linewidth=0.8 * weight, linestyle=dashes, zorder=2)
    for peak, trough in chart.recessions:
        if trough > start and peak < end:
            axes.axvspan(max(peak, start), min(trough, end), color=RULE, linewidth=0, zorder=0)
    low, high = axes.dataLim.intervaly
    room = max(0.06 * (high - low), (_LEAST_HEIGHT - (high - low)) / 2)
    if high > _HIGH and not areas:
        axes.set_yscale("symlog", linthresh=10)
        axes.set_ylim(min(1.3 * low, 0), 1.3 * high)
        axes.minorticks_off()
    else:
        axes.set_ylim(low - room, high + room)
        axes.locator_params(axis="y", nbins=8, steps=[1, 2, 5, 10])
    axes.yaxis.set_major_formatter(lambda y, _: f"{round(y, 6) + 0.0:g}".replace("-", "−"))
    axes.set_xlim(start, end)
    axes.locator_params(axis="x", nbins=7, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
    axes.tick_params(pad=7 * weight)
    axes.grid(axis="y", color=RULE, linewidth=0.8 * weight)
    if chart.alarm:
        look: Any = {"color": ALARM, "alpha": 0.4, "size": 28 * weight, "weight": "bold"}
        axes.text(0.5, 0.5, chart.alarm, ha="center", transform=axes.transAxes, gid="alarm", **look)


def _inline(figure: Figure) -> Markup:
    """The figure as an element of a page that holds many, so with no ids or styles of its own."""
    file = StringIO()
    figure.savefig(file, format="svg", metadata={"Date": None})
    drawing = file.getvalue().split("</metadata>")[1]
    drawing = re.sub(r"<defs>.*?</defs>", "", drawing, flags=re.DOTALL)
    drawing = drawing.replace('id="alarm"', 'class="alarm"')
    drawing = re.sub(r' (id|clip-path)="[^"]*"', "", drawing)
    drawing = re.sub(r"font(-size|-family)?: [^;\"]*;?", "", drawing)  # the page sets the type
    drawing = re.sub(r"(?<=\d\.\d)\d{3,}", "", drawing)  # a tenth of a point is exact enough
    width, height = 72 * figure.get_size_inches()
    opening = f'<svg viewBox="0 0 {width:g} {height:g}" aria-hidden="true">'
    return Markup(opening + " ".join(drawing.split()))


@styled()
def views(chart: Chart) -> list[View]:
    """The chart over each span of years that shows less than the whole, and then over the whole."""
    spans = [years for years in chart.spans if _limits(chart, years) != _limits(chart, None)]
    first = chart.opens_on if chart.opens_on in spans else None
    found = []
    for years in (*spans, None):
        with rc_context(_LOOK):
            figure = Figure(figsize=(8, 4.5))
            axes = figure.add_axes((_LEFT, 0.1, _RIGHT - _LEFT, 0.88))
            _draw(axes, chart, years, weight=1)
            svg = _inline(figure)
        start, end = _limits(chart, years)
        years_across = (end - start) / (_RIGHT - _LEFT)
        left = start - _LEFT * years_across
        label = f"{years} years" if years else "All"
        found.append(View(label, years == first, svg, left, start, left + years_across))
    return found


def _drawable(text: str, otherwise: str) -> str:
    """A user's text on one line, or `otherwise` if the font would show it as empty boxes."""
    text = " ".join(text.split())
    letters = get_font(findfont(_FONT)).get_charmap()
    return text if all(ord(letter) in letters for letter in text) else otherwise


def _shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def _slide_legend(figure: Figure, chart: Chart, weight: float) -> None:
    keys: list[Patch | Line2D] = []
    labels = []
    for place, trace in enumerate(chart.traces, start=1):
        if trace.style == "area":
            keys.append(Patch(color=trace.colour))
        else:
            keys.append(Line2D([], [], **_line_look(trace, weight)))
        labels.append(_shortened(_drawable(trace.label, f"Series {place}"), 44))
    if chart.level_label:
        keys.append(Line2D([], [], color=INK, linewidth=weight, linestyle=_DASHES["dashed"]))
        labels.append(chart.level_label)
    columns = 2 if max(map(len, labels)) > 30 else 3
    figure.legend(keys, labels, loc="outside lower left", ncols=columns, fontsize=16)


@styled()
def _slide(chart: Chart, name: str) -> Figure:
    """The chart at the size of a 16:9 slide, with its title, unit and legend in large type."""
    with rc_context(_LOOK | {"font.size": 17}):
        figure = Figure(figsize=(12.8, 7.2), layout="constrained")
        figure.set_layout_engine("constrained", w_pad=0.3, h_pad=0.16)
        axes = figure.subplots()
        _draw(axes, chart, chart.opens_on, weight=1.6)
        name, description = _drawable(name, ""), chart.unit
        if name:
            description = f"{chart.title}, {chart.unit.lower()}"
        title = _shortened(name or chart.title, 60)
        figure.suptitle(title, x=0.025, ha="left", size=22, weight="bold")
        subtitle = textwrap.fill(f"{description}. {chart.note} {chart.caution}", 100)
        axes.set_title(subtitle, loc="left", size=15, color=MUTED, pad=12)
        _slide_legend(figure, chart, weight=1.6)
    return figure


def save_slide(chart: Chart, name: str, folder: Path, *, simulated: bool) -> None:
    """Write the chart as a PNG under `folder`'s figures/, with `name` in its title."""
    path = folder / "figures" / chart.key
    save_figure(_slide(chart, name), path, simulated=simulated, formats=["png"], dpi=_SLIDE_DPI)
