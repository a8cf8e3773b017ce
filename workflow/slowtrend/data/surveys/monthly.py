"""Surveys month by month: each answer with the month in which it was given, and its target.

Months count as 12 * year + month - 1. Someone who answers in a month has seen the prices of the
month before it, and no later ones. A survey that is dated by its quarter stands in the quarter's
first month. That fits the Philadelphia Fed's and the ECB's, whose forecasters have seen the last
month of the quarter before.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from slowtrend.data.surveys.answers import (
    Answer,
    Question,
    Reading,
    assemble,
    averaging_in_months,
    check_rates,
)
from slowtrend.data.surveys.horizons import Horizon
from slowtrend.data.surveys.record import Survey
from slowtrend.data.surveys.targets import Target
from slowtrend.data.tables.choose import listed, matching
from slowtrend.data.tables.columns import listed_name
from slowtrend.errors import InputError


@dataclass(frozen=True, eq=False)
class MonthlyColumn:
    """One question, in the N months in which it was answered. Days and people are averaged.

    Attributes:
        heading: free text, escaped wherever it is shown; no two columns share one.
        meaning: a phrase that follows "a forecast of".
        code: the horizon's code, such as "y1", or "" if no one code fits every answer.
        source: the file and sheet. The columns of one survey share it.
        months: (N,) increasing.
        targets: (N,) what each answer forecasts; see `Target.monthly_weights`.
        values: (N,) ordinary percent a year, none of them missing.
        places: (N,) the file and row of each answer, or of the last of those averaged.
        position: the column's in its file, counted from 1, or 0 if it has none.
        labels: all that the file says of it, such as its id.
    """

    heading: str
    meaning: str
    code: str
    source: str
    months: np.ndarray
    targets: tuple[Target, ...]
    values: np.ndarray
    places: tuple[str, ...]
    position: int = 0
    labels: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return listed_name(self.heading, "", self.position)

    @classmethod
    def from_question(cls, question: Question, source: str) -> "MonthlyColumn":
        by_month: dict[int, list[Answer]] = defaultdict(list)
        for answer in question.answers:
            by_month[answer.month].append(answer)
        months = sorted(by_month)
        return cls(
            question.heading,
            question.meaning,
            question.code,
            source,
            np.array(months),
            tuple(by_month[month][-1].target for month in months),
            np.array([fmean(answer.value for answer in by_month[month]) for month in months]),
            tuple(by_month[month][-1].place for month in months),
            question.series.position if question.series else 0,
            question.series.labels if question.series else (question.heading,),
        )

    def between(self, first: int, last: int) -> "MonthlyColumn":
        """The answers given from the month `first` to the month `last`, which may be none."""
        kept = slice(*np.searchsorted(self.months, [first, last + 1]))
        return replace(
            self,
            months=self.months[kept],
            targets=self.targets[kept],
            values=self.values[kept],
            places=self.places[kept],
        )


@dataclass(frozen=True, eq=False)
class MonthlySurvey:
    """The questions of one or more surveys, whatever their frequencies.

    Attributes:
        columns: in the order of the files.
        quarterly: the same answers, averaged into quarters.
        notes: each choice or omission made on the way, as a sentence for the reader.
        warnings: doubts that the reader should look into, as sentences.
        published: `columns`, and any changes on the month before that they were made from.
        unused: the names of the files' other series. If there are any, the last note is on them.
    """

    columns: tuple[MonthlyColumn, ...]
    quarterly: Survey
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    published: tuple[MonthlyColumn, ...] = ()
    unused: tuple[str, ...] = ()

    def named(self, text: str) -> list[MonthlyColumn]:
        """The columns that answer to a name as for `--horizon`, or to their code, or their file."""
        wanted = text.strip()
        found = (
            matching(self.columns, wanted, whole=True)
            or [column for column in self.columns if wanted.lower() == column.code]
            or matching(self.columns, wanted)
            or [column for column in self.columns if wanted.lower() in column.source.lower()]
        )
        if not wanted or not found:
            raise InputError(
                f"no forecast is called {text!r}. Those read are {listed(self.columns)}"
            )
        return found


def gather_answers(name: str, readings: Sequence[Reading], check_units: bool) -> MonthlySurvey:
    """The readings' questions side by side, in percent a year."""
    annual = list(map(_at_annual_rates, readings))
    if check_units:
        for reading in annual:
            check_rates(reading)
    quarterly = assemble(name, annual)
    columns = _columns(annual)
    # A change on the month before is shown as it was published, and not at an annual rate.
    monthly = list(filter(_is_monthly_change, _columns(readings)))
    headings = {column.heading for column in monthly}
    published = [*monthly, *(column for column in columns if column.heading not in headings)]
    notes = [note for each in annual for note in (*each.notes, *averaging_in_months(each))]
    return MonthlySurvey(
        tuple(columns),
        quarterly,
        tuple(dict.fromkeys(notes)),
        quarterly.warnings,
        tuple(published),
    )


def _columns(readings: Sequence[Reading]) -> list[MonthlyColumn]:
    columns = []
    for reading in readings:
        columns += [MonthlyColumn.from_question(each, reading.place) for each in reading.questions]
    return columns


def _is_monthly_change(question: Question | MonthlyColumn) -> bool:
    return question.code.startswith("mom")


def _at_annual_rates(reading: Reading) -> Reading:
    """Changes on the month before are chained into twelve months, which have no seasons.

    With fewer than twelve of them, each is compounded to an annual rate.
    """
    monthly = list(filter(_is_monthly_change, reading.questions))
    if not monthly:
        return reading
    rest = [question for question in reading.questions if not _is_monthly_change(question)]
    chained = _chained(monthly, Horizon("m", 12)) or _chained(monthly, Horizon("m", 11))
    if chained:
        note = f"The forecasts of single months were chained into {chained.code}, which models use."
        return replace(reading, questions=[chained, *rest], notes=[*reading.notes, note])
    compounded = [
        question._replace(answers=list(map(_compounded, question.answers))) for question in monthly
    ]
    note = "The forecasts of single months were compounded to annual rates."
    return replace(reading, questions=[*compounded, *rest], notes=[*reading.notes, note])


def _compounded(answer: Answer) -> Answer:
    return answer._replace(value=100 * ((1 + answer.value / 100) ** 12 - 1))


def _chained(monthly: Sequence[Question], horizon: Horizon) -> Question | None:
    """The twelve months that end at `horizon`, if most surveys ask about every one of them."""
    columns = {question.code: MonthlyColumn.from_question(question, "") for question in monthly}
    codes = [f"mom{ahead}" for ahead in range(horizon.number - 11, horizon.number + 1)]
    if not all(code in columns for code in codes):
        return None
    changes = [dict(zip(columns[code].months, columns[code].values, strict=True)) for code in codes]
    nearest = columns[codes[0]]
    answers = []
    for month, place in zip(nearest.months.tolist(), nearest.places, strict=True):
        if all(month in each for each in changes):
            growth = math.prod(1 + each[month] / 100 for each in changes)
            answers.append(Answer(month, horizon.target(month), 100 * (growth - 1), place))
    if 2 * len(answers) < len(nearest.months):
        return None
    return Question(horizon.code, horizon.meaning, horizon.code, horizon.target, answers)
