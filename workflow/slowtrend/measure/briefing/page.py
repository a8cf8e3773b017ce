"""The briefing as HTML: one result's page, several results on one page, and a notebook's cell."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from slowtrend.measure.briefing import charts, drawing, parts, sentences
from slowtrend.measure.briefing.measures import LABELS, measures_of, yearly_inflation
from slowtrend.measure.briefing.record import Briefing
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.report import periods
from slowtrend.report.exhibit import Caption
from slowtrend.report.render import fill_in, render

_STALE = 12  # months behind the newest estimate on the page

# What the templates may call, beside the results that they are given.
_HELPERS = {
    "charts": charts,
    "drawing": drawing,
    "parts": parts,
    "say": sentences,
    "in_words": periods.in_words,
    "measures_of": measures_of,
    "yearly_inflation": yearly_inflation,
    "labels": LABELS,
    "models": TREND_MODELS,
}


class Entry(NamedTuple):
    """A result among several.

    Attributes:
        others: the same sample under other models.
        links: by model, the address of that result's own page.
        track_record: the findings of the sample's backtest.
        earlier_runs: `run, period, measure, median, lower, upper, quotable`, oldest first.
    """

    briefing: Briefing
    others: Sequence[Briefing] = ()
    links: Mapping[str, str] | None = None
    track_record: Sequence[str] = ()
    earlier_runs: pd.DataFrame | None = None


def write_page(briefing: Briefing, figures: Sequence[Caption], out: Path) -> None:
    """The diagnostic `figures` and the table of parameters must be saved beside `out` already."""
    render(
        "briefing/page.html.j2",
        out,
        simulated=briefing.simulated,
        briefing=briefing,
        figures=figures,
        **_HELPERS,
    )


def notebook_cell(briefing: Briefing) -> str:
    """The first screen and the parts under it, with styles that reach nothing else."""
    template = "briefing/cell.html.j2"
    return fill_in(template, simulated=briefing.simulated, briefing=briefing, **_HELPERS)


def distinct_names(briefings: Sequence[Briefing]) -> list[str]:
    """Their names, with the model and then a number added to those that would be the same."""
    names = [briefing.name for briefing in briefings]
    with_models = []
    for briefing in briefings:
        if names.count(briefing.name) > 1:
            with_models.append(f"{briefing.name} ({TREND_MODELS[briefing.model].label})")
        else:
            with_models.append(briefing.name)
    seen: Counter[str] = Counter()
    distinct = []
    for name in with_models:
        seen[name] += 1
        distinct.append(f"{name} {seen[name]}" if with_models.count(name) > 1 else name)
    return distinct


def write_comparison(entries: Mapping[str, Entry], out: Path, left_out: Sequence[str] = ()) -> None:
    """Write a page that opens with one table and one chart of the named results.

    Args:
        left_out: a sentence on each sample that could not be estimated.
    """
    briefings = {name: entry.briefing for name, entry in entries.items()}
    ends = {
        name: periods.last_month(measures_of(briefing)[0].period)
        for name, briefing in briefings.items()
    }
    render(
        "briefing/comparison.html.j2",
        out,
        simulated=any(briefing.simulated for briefing in briefings.values()),
        entries=entries,
        opening=sentences.comparison(briefings),
        chart=charts.comparison(briefings),
        stale=[name for name, end in ends.items() if end <= max(ends.values()) - _STALE],
        left_out=left_out,
        **_HELPERS,
    )
