"""Several saved results on one page, each against its own target."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from slowtrend.errors import InputError
from slowtrend.measure.briefing import charts, sentences
from slowtrend.measure.briefing.drawing import save_slide
from slowtrend.measure.briefing.measures import stale_among
from slowtrend.measure.briefing.opening import open_briefing
from slowtrend.measure.briefing.page import HELPERS
from slowtrend.measure.briefing.record import Briefing
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.report.destination import check_folder, result_folder
from slowtrend.report.render import render


class Entry(NamedTuple):
    """A result among several.

    Attributes:
        others: the same sample under other models.
        links: by model, the address of that result's own page.
        track_record: the findings of the sample's backtest.
        earlier_runs: `run, period, measure, median, lower, upper, quotable`, newest first.
    """

    briefing: Briefing
    others: Sequence[Briefing] = ()
    links: Mapping[str, str] | None = None
    track_record: Sequence[str] = ()
    earlier_runs: pd.DataFrame | None = None


def compare(folders: Sequence[Path], out: Path) -> str:
    """Write `report.html` and its chart in `out`, and return the page's opening sentences."""
    for folder in folders:
        if folder.resolve() == out.resolve():
            raise InputError(f"{folder}: the comparison would replace it; choose another --out")
    briefings = [open_briefing(folder) for folder in folders]
    check_folder(out)
    named = dict(zip(_distinct_names(briefings, folders), briefings, strict=True))
    with result_folder(out, "compare") as scratch:
        write_comparison(
            {name: Entry(each) for name, each in named.items()}, scratch / "report.html"
        )
    return sentences.comparison(named)


def _distinct_names(briefings: Sequence[Briefing], folders: Sequence[Path]) -> list[str]:
    """Results of the same name are told apart by their models, their folders, or their places."""
    names = [briefing.name for briefing in briefings]
    by_model = [TREND_MODELS[briefing.model].label for briefing in briefings]
    by_folder = [folder.resolve().name for folder in folders]
    for tags in (by_model, by_folder):
        tagged = [
            f"{name} ({tag})" if names.count(name) > 1 else name
            for name, tag in zip(names, tags, strict=True)
        ]
        if len(set(tagged)) == len(tagged):
            return tagged
    return [f"{place}. {name}" for place, name in enumerate(names, start=1)]


def write_comparison(entries: Mapping[str, Entry], out: Path, left_out: Sequence[str] = ()) -> None:
    """Write a page that opens with one table and one chart, and that chart's PNG under figures/.

    Args:
        left_out: a sentence on each sample that could not be estimated.
    """
    briefings = {name: entry.briefing for name, entry in entries.items()}
    simulated = any(briefing.simulated for briefing in briefings.values())
    chart = charts.comparison(briefings)
    if chart:
        save_slide(chart, "", out.parent, simulated=simulated)
    render(
        "briefing/comparison.html.j2",
        out,
        simulated=simulated,
        entries=entries,
        opening=sentences.comparison(briefings),
        chart=chart,
        stale=stale_among(briefings),
        left_out=left_out,
        **HELPERS,
    )
