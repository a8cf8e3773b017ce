"""One result's briefing as HTML: its page, and what a notebook shows of it."""

import base64
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path

from PIL import Image

from slowtrend.measure.briefing import charts, drawing, parts, sentences
from slowtrend.measure.briefing.measures import LABELS, measures_of, yearly_inflation
from slowtrend.measure.briefing.record import Briefing
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.report.exhibit import Caption
from slowtrend.report.periods import in_words
from slowtrend.report.render import fill_in, render

_COLOURS = 64

# What the templates may call, beside the results that they are given.
HELPERS = {
    "charts": charts,
    "drawing": drawing,
    "parts": parts,
    "say": sentences,
    "in_words": in_words,
    "measures_of": measures_of,
    "yearly_inflation": yearly_inflation,
    "labels": LABELS,
    "models": TREND_MODELS,
}


def _embedded(png: Path) -> str:
    """A picture as an address, in few colours. Unlike an SVG, it does not grow with the sample."""
    content = BytesIO()
    with Image.open(png) as picture:
        picture.convert("RGB").quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(content, "png")
    return "data:image/png;base64," + base64.b64encode(content.getvalue()).decode()


def write_page(briefing: Briefing, figures: Sequence[Caption], out: Path) -> None:
    """The technical `figures` and the table of parameters must be saved beside `out` already."""
    pictures = [_embedded(out.parent / "figures" / f"{caption.key}.png") for caption in figures]
    render(
        "briefing/page.html.j2",
        out,
        simulated=briefing.simulated,
        briefing=briefing,
        figures=list(zip(figures, pictures, strict=True)),
        **HELPERS,
    )


def notebook_cell(briefing: Briefing) -> str:
    """The page's unfolded parts, with styles that reach nothing else."""
    template = "briefing/cell.html.j2"
    return fill_in(template, simulated=briefing.simulated, briefing=briefing, **HELPERS)
