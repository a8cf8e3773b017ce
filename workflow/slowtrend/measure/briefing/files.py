"""Writing a result's charts, table of parameters, workbook and record into its folder."""

from collections.abc import Mapping
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from slowtrend.measure import plots
from slowtrend.measure.briefing import charts
from slowtrend.measure.briefing.drawing import ALARM, save_slide
from slowtrend.measure.briefing.gather import briefing_of
from slowtrend.measure.briefing.record import write_briefing
from slowtrend.measure.briefing.workbook import write_workbook
from slowtrend.measure.findings import Findings
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.report import series_as_read
from slowtrend.report.exhibit import Caption, Table
from slowtrend.report.forking import meanwhile
from slowtrend.report.plotting import Figure
from slowtrend.report.render import save_tables
from slowtrend.report.style import save_figure, styled
from slowtrend.report.text import interval, number, number_or_dash

_FIGURE_DPI = 300  # about 1,500 pixels across


def write_exhibits(
    result: Findings,
    folder: Path,
    recessions: plots.Spans = (),
    long_run_forecast: Mapping[str, float] | None = None,
    target_note: str = "",
    *,
    fork: bool = False,
) -> list[str]:
    """Write all that the page is made from, and return the names of the technical figures.

    With `fork`, a second process draws those figures; see `report.forking`.
    """
    briefing = briefing_of(result, recessions, target_note)
    figures = _technical_figures(result, recessions, long_run_forecast)
    save_figures = partial(_save_figures, figures, folder, simulated=briefing.simulated)
    with meanwhile(save_figures) if fork else nullcontext():
        if not fork:
            save_figures()
        save_tables([_parameters(result)], folder / "tables", simulated=briefing.simulated)
        write_briefing(briefing, folder)
        write_workbook(briefing, folder / "trend.xlsx")
        for chart in charts.all_of(briefing):
            save_slide(chart, briefing.name, folder, simulated=briefing.simulated)
    return list(figures)


@styled()
def _technical_figures(
    result: Findings, recessions: plots.Spans, long_run_forecast: Mapping[str, float] | None
) -> dict[str, Figure]:
    figures = {
        "trend": plots.trend(result, recessions, long_run_forecast),
        "forecast": plots.fan(result),
        "states": plots.states(result, recessions),
    }
    if result.explanation and result.explanation.expected:
        figures["term_structure"] = plots.term_structure(result, result.explanation)
    if result.objections:
        for figure in figures.values():
            figure.suptitle(charts.REFUSAL, color=ALARM, weight="bold")
    if result.prices:
        figures.update(series_as_read.figures(result.prices))
    return figures


def _save_figures(figures: Mapping[str, Figure], folder: Path, *, simulated: bool) -> None:
    for key, figure in figures.items():
        path, formats = folder / "figures" / key, ("png", "pdf", "svg")
        save_figure(figure, path, simulated=simulated, formats=formats, dpi=_FIGURE_DPI)


def _parameters(result: Findings) -> Table:
    rows = [
        [
            result.names[name],
            number(row["median"]),
            interval(row["lower"], row["upper"]),
            number_or_dash(row["rhat"]),
            number_or_dash(row["ess_bulk"], 0),
        ]
        for name, row in result.summary().loc[list(result.draws)].iterrows()
    ]
    title = f"Parameters of {TREND_MODELS[result.model].label} on {result.sample.name}"
    columns = ["", "Median", "90% interval", "R-hat", "ESS"]
    caption = Caption("parameters", "", title)
    return Table(caption, columns, rows, align="pcccc", text_share=0.4, warnings=[*result.warnings])
