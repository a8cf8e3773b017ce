"""Prices and survey answers month by month.

A month is the integer 12 * year + month - 1, so that `month // 3` is a `quarter_index`. A monthly
rate is 1200 times the change in the log of prices, and an answer is in the same log units.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.surveys.targets import Target
from slowtrend.errors import InputError


def month_index(label: str) -> int:
    """The month that a label such as "2026-04" names."""
    match = re.fullmatch(r"(\d{4})[-M](0?[1-9]|1[0-2])", str(label).strip().upper())
    if not match:
        raise InputError(f"{label!r} is not a month; write it like 1981-10")
    return 12 * int(match[1]) + int(match[2]) - 1


def month_label(month: int) -> str:
    """The inverse of `month_index`."""
    return f"{month // 12:04d}-{month % 12 + 1:02d}"


def month_of(period: pd.Period) -> int:
    """The month of a monthly period."""
    return int(12 * period.year + period.month - 1)


def monthly_periods(first: int, last: int) -> pd.PeriodIndex:
    """The months from `first` to `last`, as pandas has them."""
    return pd.PeriodIndex.from_ordinals(np.arange(first, last + 1) - 12 * 1970, freq="M")


class Question(NamedTuple):
    """The N answers to one question of a survey, oldest first. None is missing.

    An answer of month m was given when the prices of month m - 1 were out, and those of m were not.
    A quarterly survey stands in its quarter's first month.

    Attributes:
        heading: free text, escaped wherever it is shown; no two questions share one.
        meaning: a phrase that follows "a forecast of".
        months: (N,) when each answer was given.
        targets: what each one forecasts; see `Target.monthly_weights`.
        values: (N,) percent a year.
        code: the horizon's code, such as "y1", or "" if no one code fits every answer.
        biased: whether the user said that the answers' level is not to be trusted.
    """

    heading: str
    meaning: str
    months: np.ndarray
    targets: tuple[Target, ...]
    values: np.ndarray
    code: str = ""
    biased: bool = False

    def between(self, first: int, last: int) -> "Question":
        """The answers given in the months from `first` to `last`. There may be none."""
        kept = np.flatnonzero((self.months >= first) & (self.months <= last))
        targets = tuple(self.targets[n] for n in kept)
        return self._replace(months=self.months[kept], targets=targets, values=self.values[kept])


class Monthly(NamedTuple):
    """M consecutive months of seasonally adjusted rates, any of which may be NaN, and the surveys.

    Attributes:
        first: the first month.
        headline: (M,) percent a year.
        core: (M,) the same for core prices, or None if there are none.
        questions: each has an answer in these months. There are none without a survey.
        earlier: the headline rates of the months just before the first, as far as they are known.
    """

    first: int
    headline: np.ndarray
    core: np.ndarray | None = None
    questions: tuple[Question, ...] = ()
    earlier: np.ndarray = np.empty(0)

    @property
    def last(self) -> int:
        return self.first + len(self.headline) - 1

    @property
    def labels(self) -> tuple[str, ...]:
        """The M months as text, such as "2026-04"."""
        return tuple(month_label(month) for month in range(self.first, self.last + 1))

    @property
    def last_published(self) -> int:
        """The last month that has a headline rate. A survey may be newer."""
        return self.first + int(np.flatnonzero(np.isfinite(self.headline))[-1])

    @property
    def unfinished_quarter(self) -> int:
        """The quarter of the next month to be published, with which forecasts start."""
        return (self.last_published + 1) // 3

    def headline_in(self, first: int, last: int) -> np.ndarray:
        """The headline rates from `first` to `last`, earlier ones included, and NaN where unknown."""
        rates = np.append(self.earlier, self.headline)
        return _stretch(rates, self.first - self.earlier.size, first, last)

    def outcome(self, target: Target) -> float:
        """The target's value in headline prices, or NaN if one of its months is missing."""
        first, weights = target.monthly_weights()
        return float(weights @ self.headline_in(first, first + weights.size - 1))

    def between(self, first: int, last: int) -> "Monthly":
        """Exactly the months from `first` to `last`. What has no value in them is left out."""
        core = None if self.core is None else _stretch(self.core, self.first, first, last)
        if core is not None and np.isnan(core).all():
            core = None
        questions = [question.between(first, last) for question in self.questions]
        return Monthly(
            first=first,
            headline=self.headline_in(first, last),
            core=core,
            questions=tuple(question for question in questions if question.values.size),
            earlier=self.headline_in(self.first - self.earlier.size, first - 1),
        )


def _stretch(values: np.ndarray, start: int, first: int, last: int) -> np.ndarray:
    """The months from `first` to `last` of values that begin in `start`, with NaN beyond them."""
    rows = np.arange(first, last + 1) - start
    inside = (rows >= 0) & (rows < values.size)
    return np.where(inside, values[rows.clip(0, values.size - 1)], np.nan)
