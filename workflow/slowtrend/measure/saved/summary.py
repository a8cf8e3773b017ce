"""`summary.json`: the headline of a saved estimate, and how it was made."""

from collections.abc import Mapping, Sequence
from typing import NotRequired, TypedDict

import numpy as np

from slowtrend.measure.findings import Choices, Current, Findings
from slowtrend.measure.observed import Role
from slowtrend.models.interface import Outlier

FORMAT_VERSION = 1  # folders without one are of the releases c1b8f4e and fef7af0


class Question(TypedDict):
    """A column of the survey, with its newest answer and the model's fit to that."""

    heading: str
    meaning: str
    answers: int
    newest: float | None
    fitted: float | None


class Summary(TypedDict):
    """What `summary.json` holds. Its rates are in ordinary percent a year.

    Attributes:
        current: the leading measure's newest value. `measures` has that of every measure.
        logged: whether the tables in the model's units are continuously compounded.
        cautions: those of the `warnings` that bear on the current trend.
        news: the change in the trend since the period `previous`, as (source, points).
        folder: is not stored, and is added by a page that reads the file.
    """

    format_version: int
    name: str
    model: str
    first: str
    observations: int
    simulated: bool
    data_checksum: str
    logged: bool
    current: Current
    measures: Mapping[str, Current]
    settings: Choices
    notes: Sequence[str]
    warnings: Sequence[str]
    cautions: Sequence[str]
    objections: Sequence[str]
    headline: str
    method: str
    target_note: str
    last_prices: str | None
    last_survey: str | None
    figures: Sequence[str]
    previous: str
    news: Sequence[tuple[str, float]] | None
    outliers: Sequence[Outlier] | None
    questions: Sequence[Question]
    folder: NotRequired[str]


def summary_of(result: Findings, figures: Sequence[str] = (), target_note: str = "") -> Summary:
    sample, periods = result.sample, result.trend.index
    return Summary(
        format_version=FORMAT_VERSION,
        name=sample.name,
        model=result.model,
        first=periods[0],
        observations=len(periods),
        simulated=sample.simulated,
        data_checksum=sample.checksum,
        logged=result.logged,
        current=result.current,
        measures=result.currents,
        settings=result.settings,
        notes=result.notes,
        warnings=result.warnings,
        cautions=result.cautions,
        objections=result.objections,
        headline=repr(result),
        method=result.method,
        target_note=target_note,
        last_prices=_last_period(result, "prices"),
        last_survey=_last_period(result, "survey"),
        figures=figures,
        previous=periods[-2],
        news=result.news,
        outliers=result.explanation.outliers if result.explanation else None,
        questions=_questions(result),
    )


def _last_period(result: Findings, role: Role) -> str | None:
    ends = [x.values.last_valid_index() for x in result.observed if x.role == role]
    return str(max(ends)) if ends else None


def _questions(result: Findings) -> list[Question]:
    if result.explanation is None:
        return []
    answers = {answer.heading: answer for answer in result.explanation.answers}
    questions = []
    for series in result.observed:
        if series.role != "survey":
            continue
        answer = answers.get(series.heading)
        questions.append(
            Question(
                heading=series.heading,
                meaning=series.meaning,
                answers=int(np.isfinite(series.values).sum()),
                newest=result.in_percent(answer.value) if answer else None,
                fitted=result.in_percent(answer.fitted) if answer else None,
            )
        )
    return questions
