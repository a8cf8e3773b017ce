"""An estimate on disk."""

from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from slowtrend.common.files import write_json
from slowtrend.measure import plots
from slowtrend.measure.findings import Findings
from slowtrend.measure.page import CAPTIONS, Question, Summary, write_report
from slowtrend.models.trend_models import FILES, TREND_MODELS
from slowtrend.posterior.estimates import COLUMNS
from slowtrend.report import series_as_read
from slowtrend.report.csv_file import write_csv
from slowtrend.report.exhibit import Caption, Table
from slowtrend.report.forking import meanwhile
from slowtrend.report.render import save_exhibits
from slowtrend.report.text import csv_text, interval, number, number_or_dash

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


def _last(result: Findings, values: np.ndarray) -> str | None:
    """The last of the T quarters in which (T, ...) values hold anything."""
    known = np.flatnonzero(np.isfinite(values).reshape(len(values), -1).any(axis=1))
    return result.sample.quarters[1 + known[-1]] if known.size else None


def _summary(result: Findings, figures: list[str], target_note: str) -> Summary:
    sample, survey, explanation = result.sample, result.survey, result.explanation
    answers = {answer.heading: answer for answer in explanation.answers} if explanation else {}
    return Summary(
        name=sample.name,
        model=result.model,
        first=sample.quarters[1],
        observations=sample.observations,
        simulated=sample.simulated,
        data_checksum=sample.checksum,
        current=result.current,
        settings=result.settings,
        notes=result.notes,
        warnings=result.warnings,
        objections=result.objections,
        headline=repr(result),
        method=result.method,
        target_note=target_note,
        last_prices=_last(result, sample.inflation[1:]),
        last_survey=_last(result, survey.values if survey else sample.forecasts[1:]),
        figures=figures,
        previous=sample.quarters[-2],
        news=explanation.news if explanation else None,
        outliers=explanation.outliers if explanation else None,
        questions=[
            Question(
                heading=column.heading,
                meaning=column.meaning,
                answers=int(np.isfinite(column.values).sum()),
                newest=answers[column.heading].value if column.heading in answers else None,
                fitted=answers[column.heading].fitted if column.heading in answers else None,
            )
            for column in (survey.columns if survey else ())
        ],
    )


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
    sample = result.sample
    kinds = {"filtered": result.states, "smoothed": result.smoothed}
    frames = (
        result.estimates[COLUMNS].assign(sample=csv_text(sample.name)),
        result.states[["quarter", "state", "median", "lower", "upper"]],
        pd.concat(frame.assign(kind=kind) for kind, frame in kinds.items()),
        result.forecast,
        result.probability_above().reset_index(),
    )
    for name, frame in zip(FILES, frames, strict=True):
        write_csv(folder / name, frame)
    figures = dict(_figures(result, recessions, long_run_forecast))
    exhibits = {"parameters": _parameters(result), **figures}
    draw = partial(save_exhibits, folder=folder, simulated=sample.simulated)
    shared_out = [(key, exhibits.pop(key)) for key in ("trend", "forecast") if fork]
    with meanwhile(partial(draw, shared_out)) if fork else nullcontext():
        draw(exhibits.items())
    write_json(folder / "summary.json", _summary(result, list(figures), target_note))
    write_report([folder], folder / "report.html")
