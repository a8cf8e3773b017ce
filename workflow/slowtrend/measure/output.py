"""An estimate on disk."""

from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from slowtrend.common.files import write_json
from slowtrend.measure import plots
from slowtrend.measure.findings import Findings
from slowtrend.measure.page import CAPTIONS, write_report
from slowtrend.measure.saved.summary import summary_of
from slowtrend.measure.saved.tables import write_tables
from slowtrend.models.trend_models import FILES, TREND_MODELS
from slowtrend.report import series_as_read
from slowtrend.report.exhibit import Caption, Table
from slowtrend.report.forking import meanwhile
from slowtrend.report.render import save_exhibits
from slowtrend.report.text import interval, number, number_or_dash

__all__ = ["CAPTIONS", "FILES", "save", "write_report"]


def _parameters(result: Findings) -> Table:
    rows = [
        [
            result.names[name],
            number(x["median"]),
            interval(x["lower"], x["upper"]),
            number_or_dash(x["rhat"]),
            number_or_dash(x["ess_bulk"], 0),
        ]
        for name, x in result.summary().loc[list(result.draws)].iterrows()
    ]
    title = f"Parameters of {TREND_MODELS[result.model].label} on {result.sample.name}"
    columns = ["", "Median", "90% interval", "R-hat", "ESS"]
    caption = Caption("parameters", "", title)
    return Table(caption, columns, rows, align="pcccc", text_share=0.4, warnings=[*result.warnings])


def _figures(
    result: Findings, recessions: plots.Spans, long_run_forecast: Mapping[str, float] | None
) -> Iterator[tuple[str, Any]]:
    yield "trend", plots.trend(result, recessions, long_run_forecast)
    yield "forecast", plots.fan(result)
    yield "states", plots.states(result, recessions)
    if result.explanation:
        yield "term_structure", plots.term_structure(result, result.explanation)
    if result.prices:
        yield from series_as_read.figures(result.prices)


def save(
    result: Findings,
    folder: Path,
    recessions: plots.Spans = (),
    long_run_forecast: Mapping[str, float] | None = None,
    target_note: str = "",
    *,
    fork: bool = False,
) -> None:
    """With `fork`, a second process draws two of the figures; see `report.forking`."""
    write_tables(result, folder)
    figures = dict(_figures(result, recessions, long_run_forecast))
    exhibits = {"parameters": _parameters(result), **figures}
    draw = partial(save_exhibits, folder=folder, simulated=result.sample.simulated)
    shared_out = [(key, exhibits.pop(key)) for key in ("trend", "forecast") if fork]
    with meanwhile(partial(draw, shared_out)) if fork else nullcontext():
        draw(exhibits.items())
    write_json(folder / "summary.json", summary_of(result, list(figures), target_note))
    write_report([folder], folder / "report.html")
