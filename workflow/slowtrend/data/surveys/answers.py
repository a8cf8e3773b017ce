"""Answers as a file gives them, and their averaging into one value a question and quarter."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from slowtrend.data import units
from slowtrend.data.quarters import describe_quarters, quarter_label
from slowtrend.data.surveys.record import Survey, SurveyColumn
from slowtrend.data.surveys.targets import Target
from slowtrend.errors import InputError


class Answer(NamedTuple):
    """`month` is the survey's: a quarter stands as its first. `place` is the file and row."""

    month: int
    target: Target
    value: float
    place: str


class Question(NamedTuple):
    """A column to be. `target` gives what it would ask in a month that has no answer."""

    heading: str
    meaning: str
    code: str
    target: Callable[[int], Target]
    answers: list[Answer]


@dataclass
class Reading:
    """What one table, or one set of round files, holds.

    Attributes:
        place: the file and sheet, for messages.
        variable: the US survey's name for the prices that it forecasts, if it says.
    """

    place: str
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    variable: str | None = None


def check_rates(reading: Reading) -> None:
    """Refuse answers that are not percent a year, and warn of those far from the rest."""
    for question in reading.questions:
        answers = sorted(question.answers, key=lambda answer: answer.month)
        values = np.array([answer.value for answer in answers])
        if fault := units.misfit(values):
            answer = answers[fault[0]]
            raise InputError(
                f"{answer.place}: {answer.value:g} under {question.heading!r} {fault[1]}. "
                "If the values are right, pass --trust-units (check_units=False)"
            )
        if far := [answers[position] for position in units.outliers(values)]:
            others = f" and {len(far) - 1} more" if len(far) > 1 else ""
            reading.warnings.append(
                f"Answers far from the rest of {question.heading!r} were kept: "
                f"{far[0].value:g} ({far[0].place}){others}."
            )


def assemble(name: str, readings: Sequence[Reading]) -> Survey:
    """The readings' questions side by side, from the first answer to the last."""
    questions = [question for reading in readings for question in reading.questions]
    months = {answer.month for question in questions for answer in question.answers}
    quarters = range(min(months) // 3, max(months) // 3 + 1)
    notes = [note for reading in readings for note in (*reading.notes, *_averaging(reading))]
    if silent := sorted(set(quarters) - {month // 3 for month in months}):
        notes.append(f"There is no survey for {describe_quarters(silent)}.")
    warnings = (warning for reading in readings for warning in reading.warnings)
    return Survey(
        name,
        tuple(map(quarter_label, quarters)),
        tuple(_column(question, quarters) for question in questions),
        tuple(dict.fromkeys(notes)),
        tuple(dict.fromkeys(warnings)),
    )


def _column(question: Question, quarters: range) -> SurveyColumn:
    """Each month's survey counts alike in its quarter, and its target does too."""
    asked: dict[tuple[int, Target], list[float]] = defaultdict(list)
    for answer in question.answers:
        asked[answer.month, answer.target].append(answer.value)
    means: dict[int, list[float]] = defaultdict(list)
    targets: dict[int, list[Target]] = defaultdict(list)
    for (month, target), values in asked.items():
        means[month // 3].append(fmean(values))
        targets[month // 3].append(target)
    usual_month = round(fmean(month % 3 for month, _ in asked))
    column = SurveyColumn.from_targets(
        question.heading,
        question.meaning,
        [fmean(means.get(quarter, [np.nan])) for quarter in quarters],
        quarters[0],
        [targets.get(q) or [question.target(3 * q + usual_month)] for q in quarters],
        question.code,
    )
    in_order = sorted(question.answers, key=lambda answer: answer.month)
    places = {answer.month // 3: answer.place for answer in in_order}
    return replace(column, places=tuple(places.get(quarter, "") for quarter in quarters))


def _averaging(reading: Reading) -> list[str]:
    counts = [Counter(a.month for a in question.answers) for question in reading.questions]
    sizes = [size for count in counts for size in count.values()]
    months = Counter(month // 3 for month in set().union(*counts))
    notes = []
    if max(sizes, default=0) > 1:
        notes.append(
            "Several answers to one question were averaged: "
            f"{int(np.median(sizes))} in a typical survey, and at most {max(sizes)}."
        )
    if max(months.values(), default=0) > 1:
        note = "A quarter's survey is the mean of its months."
        if months[last := max(months)] < max(months.values()):
            note += f" {quarter_label(last)} has {months[last]} so far."
        notes.append(note)
    return notes
