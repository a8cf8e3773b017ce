"""What each chart of a briefing shows. `drawing.py` draws them."""

from collections.abc import Mapping, Sequence
from itertools import cycle, product

import pandas as pd

from slowtrend.measure.briefing import parts
from slowtrend.measure.briefing.drawing import INK, Chart, Style, Trace
from slowtrend.measure.briefing.measures import Measure, measures_of, yearly_inflation
from slowtrend.measure.briefing.record import Briefing
from slowtrend.measure.briefing.sentences import subject, target_rate
from slowtrend.report.periods import in_words
from slowtrend.report.style import BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION
from slowtrend.report.text import percent

COLOURS = {"trend": "#0b5a9d", "underlying": "#0b5a9d", "anchor": "#c96a00"}
REFUSAL = "DO NOT QUOTE"
_INFLATION, _FORECAST = "#8b94a1", "#5b6675"
_OTHERS = ("#aab2bd", "#d5dae0", "#6f7885")  # for the lines of a split that are no one component
_PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
_LINE_STYLES: tuple[Style, ...] = ("line", "dashed", "thin")
_QUARTERS_AHEAD = 8
_MOST_SURVEYS = 5
_PERCENT = "Percent a year"


def _trace(measure: Measure, path: pd.DataFrame) -> Trace:
    return Trace(measure.label, path["median"], COLOURS[measure.key], band=path)


def _with_warnings(chart: Chart, briefing: Briefing) -> Chart:
    if briefing.objections:
        return chart._replace(alarm=REFUSAL)
    if briefing.cautions:
        return chart._replace(caution="See the caution in the briefing.")
    return chart


def _against_target(briefing: Briefing, key: str, title: str, traces: Sequence[Trace]) -> Chart:
    chart = Chart(
        key,
        title,
        _PERCENT,
        [trace for trace in traces if len(trace.values)],
        level=briefing.target,
        level_label=f"Target, {target_rate(briefing.target)}",
    )
    return _with_warnings(chart, briefing)


def _inflation(briefing: Briefing) -> Trace:
    return Trace("Inflation on a year earlier", yearly_inflation(briefing), _INFLATION, "thin")


def overview(briefing: Briefing) -> Chart:
    """The first screen's chart: each measure given the data to each date, and the forecast."""
    traces = [_trace(measure, measure.filtered) for measure in measures_of(briefing)]
    traces.append(_inflation(briefing))
    if not briefing.objections:
        ahead = briefing.forecast.set_index("quarter").head(_QUARTERS_AHEAD)
        band = ahead.rename(columns={"q16": "lower", "q84": "upper"})
        label = "Forecast, quarterly at an annual rate"
        traces.append(Trace(label, ahead["median"], _FORECAST, "dotted", band))
    note = f"Shading shows {percent(briefing.coverage)} ranges."
    if percent(briefing.coverage) != "68%":
        note = f"Shading shows {percent(briefing.coverage)} ranges, and 68% for the forecast."
    chart = _against_target(briefing, "briefing", "Inflation and its outlook", traces)
    return chart._replace(note=note)


def history(briefing: Briefing) -> Chart:
    traces = [_trace(measure, measure.smoothed) for measure in measures_of(briefing)]
    traces.append(_inflation(briefing))
    note = f"Each estimate uses all the data. Shading shows {percent(briefing.coverage)} ranges."
    if briefing.recessions:
        note += " Grey columns are recessions."
    chart = _against_target(briefing, "history", "The long history, with hindsight", traces)
    return chart._replace(note=note, spans=(20,), opens_on=None, recessions=briefing.recessions)


def components(briefing: Briefing) -> Chart | None:
    if briefing.split is None:
        return None
    table = parts.largest_contributions(briefing)
    count = parts.components_shown(briefing)
    colours = [*_PALETTE[:count], *_OTHERS]
    traces = [
        Trace(str(name), table[name], colour, "area") for name, colour in zip(table, cycle(colours))
    ]
    traces.append(Trace("Total", table.sum(axis=1), INK))
    title = f"Change in underlying inflation since {in_words(briefing.split['base'])}"
    chart = Chart("components", title, "Percentage points", traces, spans=(3, 10), opens_on=None)
    return _with_warnings(chart, briefing)


def surveys(briefing: Briefing) -> Chart | None:
    """The anchor among the answers. Of many questions, biased ones and the last listed are drawn."""
    anchors = [measure for measure in measures_of(briefing) if measure.role == "anchor"]
    if briefing.answers.empty or not anchors:
        return None
    rows = parts.survey_rows(briefing)
    chosen = sorted(rows, key=lambda row: row.offset is not None)[-_MOST_SURVEYS:]
    anchor = anchors[0]
    traces = [_trace(anchor, anchor.filtered)]
    colours = (GREEN, PURPLE, SKY, _INFLATION, "#8a7a1e")  # apart from those of the measures
    for row, colour in zip([row for row in rows if row in chosen], colours, strict=False):
        own = briefing.answers[briefing.answers["heading"] == row.heading].set_index("period")
        traces.append(Trace(row.heading, own["answer"], colour, "thin"))
    chart = _against_target(briefing, "surveys", f"The surveys and {subject(anchor)}", traces)
    if len(chosen) < len(rows):
        chart = chart._replace(note=f"{len(chosen)} of the {len(rows)} questions are drawn.")
    return chart._replace(spans=(3, 10))


def all_of(briefing: Briefing) -> list[Chart]:
    charts = overview(briefing), components(briefing), surveys(briefing), history(briefing)
    return [chart for chart in charts if chart is not None]


def comparison(briefings: Mapping[str, Briefing]) -> Chart | None:
    """Each named result's leading measure less its own target, if it may be quoted."""
    looks = cycle(product(_LINE_STYLES, _PALETTE))
    traces = []
    for name, briefing in briefings.items():
        if not briefing.objections:
            lead = measures_of(briefing)[0]
            style, colour = next(looks)
            gap = lead.filtered["median"] - briefing.target
            traces.append(Trace(f"{name}: {lead.role}", gap, colour, style))
    if not traces:
        return None
    return Chart("comparison", "Distance from each one's own target", "Percentage points", traces)
