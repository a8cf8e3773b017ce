"""One look for every figure, and saving it as vector graphics for print and for the web.

Put `@styled()` on each function that calls `new_figure`.
"""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from slowtrend.common.files import replacing
from slowtrend.report.exhibit import STAMP
from slowtrend.report.plotting import (
    Axes,
    Figure,
    RendererBase,
    cycler,
    rc_context,
    rcParamsDefault,
)

TEXT_WIDTH = 6.3  # inches
_FORMATS = ("pdf", "svg")

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
GREY, PALE = "#666666", "#E4E4E4"

_STYLE: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.xmargin": 0.0,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.1,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.handlelength": 1.6,
    "pdf.fonttype": 42,
    "svg.hashsalt": "slowtrend",
}
_DRAWING = threading.RLock()


@contextmanager
def styled() -> Iterator[None]:
    """Put matplotlib's defaults and our style in place of the user's settings, until the block ends.

    All threads share matplotlib's settings, fonts and parser of mathematics, so they take turns.
    """
    defaults = {key: rcParamsDefault[key] for key in rcParamsDefault if key != "backend"}
    with _DRAWING, rc_context(defaults | _STYLE):
        yield


class _StyledFigure(Figure):
    """Ticks are made as a figure is drawn, which a notebook does long after we have returned it."""

    def draw(self, renderer: RendererBase) -> None:
        with styled():
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with _DRAWING:  # saving changes matplotlib's settings too, and puts them back
            super().savefig(*arguments, **options)


@styled()
def new_figure(rows: int = 1, columns: int = 1, *, height: float, **options: Any) -> Any:
    """A figure as wide as the text, `height` inches tall, and its axes, as from `plt.subplots`."""
    figure = _StyledFigure(figsize=(options.pop("width", TEXT_WIDTH), height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def shade_recessions(axes: Any, recessions: Sequence[Sequence[float]]) -> None:
    """Shade (start, end) spans of decimal years, without moving the limits. Call it last."""
    first, last = axes.get_xlim()
    for start, end in recessions:
        if end > first and start < last:
            axes.axvspan(start, end, color=PALE, linewidth=0, zorder=0)
    axes.set_xlim(first, last)
    axes.xaxis.get_major_locator().set_params(integer=True, steps=[1, 2, 5, 10], nbins="auto")


def draw_band(
    axes: Axes,
    x: np.ndarray,
    lower: ArrayLike,
    upper: ArrayLike,
    colour: str = BLUE,
    **options: Any,
) -> None:
    axes.fill_between(
        x, lower, upper, **{"color": colour, "alpha": 0.22, "linewidth": 0, **options}
    )


def zero_line(axes: Axes, level: float = 0.0) -> None:
    axes.axhline(level, color=GREY, linewidth=0.5, zorder=1)


@styled()
def warm_up() -> None:
    """Load the fonts, the parser of mathematics and the writers, which the first figure waits for."""
    figure = Figure()
    figure.text(0, 0, "sup-$t$")
    for suffix in _FORMATS:
        figure.savefig(BytesIO(), format=suffix)


@styled()
def save_figure(
    figure: Figure,
    path: Path,
    *,
    simulated: bool = False,
    formats: Sequence[str] = _FORMATS,
    dpi: int = 200,
) -> None:
    """Write `path` with each of `formats` as its suffix, the same bytes for the same figure."""
    if simulated:
        look: Any = {"size": 34, "color": VERMILION, "alpha": 0.3, "weight": "bold", "rotation": 15}
        figure.text(0.5, 0.5, STAMP, ha="center", va="center", **look)
    engine = figure.get_layout_engine()
    title = {"Title": STAMP} if simulated else {}
    for suffix in formats:
        undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(suffix, {})
        with replacing(path.with_suffix(f".{suffix}")) as scratch:
            figure.savefig(scratch, format=suffix, dpi=dpi, metadata=undated | title)
        figure.set_layout_engine(None)  # the other formats keep this layout, and draw only once
    figure.set_layout_engine(engine)
