"""A model's data as plain dated series, whatever their frequency and whichever the model.

The checks before a fit, the saved copy of the data and the account of what moved the trend all
work on these series, so none of them needs to know how a model holds its data.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.monthly import Monthly, monthly_periods
from slowtrend.data.sample import HORIZONS
from slowtrend.data.surveys.record import Survey
from slowtrend.models.interface import Data

Role = Literal["prices", "core", "survey"]


class Observed(NamedTuple):
    """One series of prices, or one question of a survey.

    Attributes:
        values: percent a year in the model's units, NaN where missing. All the series of one
            model's data share one PeriodIndex.
        meaning: for a survey, a phrase that follows "a forecast of".
        biased: whether the user said that the answers' level is not to be trusted.
        places: the file and row of each value, or nothing if those are not known.
        unadjusted: the values before any seasonal pattern was taken out, if they were kept.
    """

    role: Role
    heading: str
    values: pd.Series
    meaning: str = ""
    biased: bool = False
    places: tuple[str, ...] = ()
    unadjusted: pd.Series | None = None

    @property
    def as_read(self) -> pd.Series:
        return self.values if self.unadjusted is None else self.unadjusted

    @property
    def key(self) -> tuple[str, str]:
        """What identifies the series from one run to the next."""
        return self.role, self.heading


def observed_in(
    data: Data, *, by_month: bool, unadjusted: Data | None = None
) -> tuple[Observed, ...]:
    """Return the prices, then any core prices, then the surveys' questions.

    Quarterly series start with the sample's first row, which only supplies lags. `unadjusted` is
    the same window of the same data, before seasonal adjustment.
    """
    if unadjusted is not None:
        raw = {each.key: each.values for each in observed_in(unadjusted, by_month=by_month)}
        adjusted = observed_in(data, by_month=by_month)
        return tuple(each._replace(unadjusted=raw[each.key]) for each in adjusted)
    if by_month:
        assert data.monthly is not None
        return _observed_by_month(data.monthly)
    sample = data.sample
    quarters = pd.PeriodIndex(sample.quarters, freq="Q")
    found = [Observed("prices", "inflation", pd.Series(sample.inflation, quarters))]
    survey = data.survey or Survey.from_sample(sample)
    for column in survey.window(sample.quarters[0], sample.quarters[-1]).columns:
        answers = pd.Series(column.values, quarters)
        found.append(
            Observed("survey", column.heading, answers, column.meaning, places=column.places)
        )
    return tuple(found)


def _observed_by_month(monthly: Monthly) -> tuple[Observed, ...]:
    periods = monthly_periods(monthly.first, monthly.last)
    found = [Observed("prices", "inflation", pd.Series(monthly.headline, periods))]
    if monthly.core is not None:
        found.append(Observed("core", "core inflation", pd.Series(monthly.core, periods)))
    for question in monthly.questions:
        answers = pd.Series(np.nan, periods)
        answers.iloc[question.months - monthly.first] = question.values
        found.append(
            Observed("survey", question.heading, answers, question.meaning, question.biased)
        )
    return tuple(found)


def with_observed(data: Data, observed: Sequence[Observed]) -> Data:
    """Return `data` with other values, in series shaped as `observed_in` gave them.

    A monthly question keeps the months in which it was answered, so its values may be NaN here.
    """
    values = {series.key: series.values.to_numpy(copy=True) for series in observed}
    prices = values["prices", "inflation"]
    if observed[0].values.index.freqstr == "M":
        monthly = data.monthly
        assert monthly is not None
        questions = []
        for question in monthly.questions:
            answers = values["survey", question.heading][question.months - monthly.first]
            questions.append(question._replace(values=answers))
        core = values.get(("core", "core inflation"))
        monthly = monthly._replace(headline=prices, core=core, questions=tuple(questions))
        return data._replace(monthly=monthly)

    sample = replace(data.sample, inflation=prices)
    if data.survey:
        columns = [values["survey", column.heading][1:] for column in data.survey.columns]
        survey = data.survey.with_values(np.column_stack(columns))
        return data._replace(sample=sample, survey=survey)
    missing = np.full(len(prices), np.nan)
    forecasts = np.column_stack([values.get(("survey", code), missing) for code in HORIZONS])
    return data._replace(sample=replace(sample, forecasts=forecasts))


def periods_a_year(values: pd.Series) -> int:
    return 12 if values.index.freqstr == "M" else 4
