"""The model's data, and the scales that its priors take from them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.data.surveys.record import Survey
from slowtrend.models.state_space import surveys


class History(NamedTuple):
    """Prices and answers over the model's T quarters. Any value may be NaN.

    Attributes:
        inflation: (T,) percent a year.
        lead: how many quarters were put before the user's first, because answers refer to them.
    """

    inflation: np.ndarray
    survey: Survey
    lead: int = 0

    @classmethod
    def of(cls, inflation: ArrayLike, survey: Survey, earlier: ArrayLike = ()) -> "History":
        """From inflation in the survey's quarters, and in those just before them if it is known."""
        rows = np.arange(len(survey.quarters))
        reached = [(rows + c.spans[:, 0])[~np.isnan(c.values)] for c in survey.columns]
        lead = -int(min(reach.min(initial=0) for reach in reached))
        prices = np.concatenate([np.full(lead, np.nan), earlier, inflation])
        first = quarter_label(quarter_index(survey.quarters[0]) - lead)
        return cls(prices[-len(rows) - lead :], survey.window(first, keep_empty=True), lead)


class Scales(surveys.Scales):
    """The scales of a quarterly model."""

    @classmethod
    def of(cls, history: History) -> "Scales":
        """Refuses prices that hardly ever change, which would give no scale."""
        answers = [column.values for column in history.survey.columns]
        model = f"{history.survey.name}: the joint model"
        return cls(*surveys.scales_of(history.inflation, answers, model, "the survey's quarters"))
