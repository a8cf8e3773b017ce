"""One result's briefing as HTML: its page, and what a notebook shows of it."""

from collections.abc import Sequence
from pathlib import Path

from slowtrend.measure.briefing import charts, drawing, parts, sentences
from slowtrend.measure.briefing.measures import LABELS, measures_of, yearly_inflation
from slowtrend.measure.briefing.record import Briefing
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.report.exhibit import Caption
from slowtrend.report.periods import in_words
from slowtrend.report.render import fill_in, render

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


def write_page(briefing: Briefing, figures: Sequence[Caption], out: Path) -> None:
    """The technical `figures` and the table of parameters must be saved beside `out` already."""
    render(
        "briefing/page.html.j2",
        out,
        simulated=briefing.simulated,
        briefing=briefing,
        figures=figures,
        **HELPERS,
    )


def notebook_cell(briefing: Briefing) -> str:
    """The page's unfolded parts, with styles that reach nothing else."""
    template = "briefing/cell.html.j2"
    return fill_in(template, simulated=briefing.simulated, briefing=briefing, **HELPERS)
