"""Surveys month by month: each answer with the month in which it was given, and its target.

Months count as 12 * year + month - 1. Someone who answers in a month has seen the prices of the
month before it, and no later ones. A survey that is dated by its quarter stands in the quarter's
first month. That fits the Philadelphia Fed's and the ECB's, whose forecasters have seen the last
month of the quarter before.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from slowtrend.data.surveys.answers import Answer, Question
from slowtrend.data.surveys.record import Survey
from slowtrend.data.surveys.targets import Target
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
    """

    heading: str
    meaning: str
    code: str
    source: str
    months: np.ndarray
    targets: tuple[Target, ...]
    values: np.ndarray
    places: tuple[str, ...]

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
    """

    columns: tuple[MonthlyColumn, ...]
    quarterly: Survey
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def named(self, text: str) -> list[MonthlyColumn]:
        """The columns that have this heading, code or file, or failing that, this part of one."""
        wanted = text.strip().casefold()
        names = [
            [name.casefold() for name in (column.heading, column.code, column.source)]
            for column in self.columns
        ]
        whole = [column for column, own in zip(self.columns, names, strict=True) if wanted in own]
        in_part = [
            column
            for column, own in zip(self.columns, names, strict=True)
            if any(wanted in name for name in own)
        ]
        if not wanted or not in_part:
            headings = ", ".join(repr(column.heading) for column in self.columns)
            raise InputError(f"no forecast is called {text!r}. Those read are {headings}")
        return whole or in_part
