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
from slowtrend.data.tables.series import DatedSeries
from slowtrend.errors import InputError, Undecided

LARGEST_FRACTION = 0.2  # nine in ten forecasts are under this only if they are not percent
_LEVELS = (
    "and the values after it look like price levels, not rates. Name the column of the level that "
    "they grow from, with --horizon 'NAME=base', or base2 if it is of two months before the survey"
)


class Answer(NamedTuple):
    """`month` is the survey's: a quarter stands as its first. `place` is the file and row."""

    month: int
    target: Target
    value: float
    place: str


class Question(NamedTuple):
    """What a survey asks again each time, and all the answers.

    Attributes:
        target: gives what it would ask in a month that has no answer.
        series: where it stands in its file, if it is one series there.
    """

    heading: str
    meaning: str
    code: str
    target: Callable[[int], Target]
    answers: list[Answer]
    series: DatedSeries | None = None


@dataclass
class Reading:
    """What one table, or one set of round files, holds.

    Attributes:
        place: the file and sheet, for messages.
        variable: the US survey's name for the prices that it forecasts, if it says.
        is_daily: whether most months have several dates.
        unused: the series beside these that were not read as forecasts.
    """

    place: str
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    variable: str | None = None
    is_daily: bool = False
    unused: list[DatedSeries] = field(default_factory=list)


def check_rates(reading: Reading) -> None:
    """Refuse answers that are not percent a year, and warn of those far from the rest."""
    for question in reading.questions:
        answers = sorted(question.answers, key=lambda answer: answer.month)
        values = np.array([answer.value for answer in answers])
        if fault := units.misfit(values):
            raise _not_rates(question, answers[fault[0]], fault[1], values)
        if far := [answers[position] for position in units.outliers(values)]:
            others = f" and {len(far) - 1} more" if len(far) > 1 else ""
            reading.warnings.append(
                f"Answers far from the rest of {question.heading!r} were kept: "
                f"{far[0].value:g} ({far[0].place}){others}."
            )


def _not_rates(question: Question, answer: Answer, cause: str, values: np.ndarray) -> InputError:
    where = f"{answer.place}: {answer.value:g} under {question.heading!r}"
    otherwise = "If they are percent a year already, pass --trust-units (check_units=False)"
    if len(values) > 1 and units.looks_like_levels(values):
        return Undecided(f"{where} {_LEVELS}. {otherwise}", ["--horizon", "NAME=base"])
    if np.quantile(np.abs(values), 0.9) < LARGEST_FRACTION:
        return Undecided(
            f"{where} and the values after it look like fractions. If 0.025 stands for 2.5%, give "
            f"--horizon values=fractions. {otherwise}",
            ["--horizon", "values=fractions"],
        )
    return InputError(
        f"{where} {cause}. If the values are right, pass --trust-units (check_units=False)"
    )


def assemble(name: str, readings: Sequence[Reading]) -> Survey:
    """The readings' questions side by side, from the first answer to the last."""
    questions = [question for reading in readings for question in reading.questions]
    months = {answer.month for question in questions for answer in question.answers}
    quarters = range(min(months) // 3, max(months) // 3 + 1)
    notes = []
    for reading in readings:
        notes += [*reading.notes, *averaging_in_months(reading), *_averaging_in_quarters(reading)]
    if silent := sorted(set(quarters) - {month // 3 for month in months}):
        notes.append(f"There is no survey for {describe_quarters(silent)}.")
    warnings = (warning for reading in readings for warning in reading.warnings)
    return Survey(
        name,
        tuple(map(quarter_label, quarters)),
        tuple(_column(question, quarters) for question in questions),
        tuple(dict.fromkeys(notes)),
        tuple(dict.fromkeys(warnings)),
        tuple(dict.fromkeys(reading.place for reading in readings)),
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


def averaging_in_months(reading: Reading) -> list[str]:
    """A note, if a question has several answers in a month."""
    sizes: list[int] = []
    for question in reading.questions:
        sizes += Counter(answer.month for answer in question.answers).values()
    if max(sizes, default=0) <= 1:
        return []
    if reading.is_daily:
        return ["A month's survey is the mean of its days."]
    return [
        "Several answers to one question were averaged: "
        f"{int(np.median(sizes))} in a typical survey, and at most {max(sizes)}."
    ]


def _averaging_in_quarters(reading: Reading) -> list[str]:
    months = {answer.month for question in reading.questions for answer in question.answers}
    counts = Counter(month // 3 for month in months)
    if max(counts.values(), default=0) <= 1:
        return []
    note, last = "A quarter's survey is the mean of its months.", max(counts)
    if counts[last] < max(counts.values()):
        note += f" {quarter_label(last)} has {counts[last]} so far."
    return [note]
