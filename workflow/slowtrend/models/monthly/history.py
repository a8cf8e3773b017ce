"""The monthly model's data, over months that reach back as far as the answers do."""

from typing import NamedTuple

import numpy as np

from slowtrend.data.monthly import Monthly, Question, month_label
from slowtrend.data.surveys.targets import Target, Weights
from slowtrend.models.state_space.observations import HEADLINE, Reply
from slowtrend.models.state_space.surveys import Scales, scales_of

CORE = -2  # the position of core prices among the series, just before the headline


class History(NamedTuple):
    """Prices and answers over the model's T months. Any value may be NaN.

    Attributes:
        first: the first month, which starts a quarter, so that volatilities step with the quarters.
        prices: (T, 2) core and then headline rates; or (T, 1), the headline alone.
        lead: how many months were put before the user's first.
    """

    first: int
    prices: np.ndarray
    questions: tuple[Question, ...]
    lead: int

    @classmethod
    def of(cls, monthly: Monthly) -> "History":
        """Put before the user's months those that an answer refers to, with their prices if known."""
        first = monthly.first
        for question in monthly.questions:
            first = min(first, *(target.monthly_weights().first for target in question.targets))
        first -= first % 3
        lead = monthly.first - first
        series = [monthly.headline_in(first, monthly.last)]
        if monthly.core is not None:
            series.insert(0, np.append(np.full(lead, np.nan), monthly.core))
        return cls(first, np.column_stack(series), monthly.questions, lead)

    @property
    def headline(self) -> np.ndarray:
        return self.prices[:, HEADLINE]

    @property
    def has_core(self) -> bool:
        return self.prices.shape[1] > 1

    def label(self, period: int) -> str:
        """The month at a position, such as "2026-04"."""
        return month_label(self.first + period)

    def weights(self, target: Target) -> Weights:
        """A target's weights on monthly rates, counting from the model's first month."""
        first, values = target.monthly_weights()
        return Weights(first - self.first, values)

    def replies(self) -> list[Reply]:
        """Every answer that has a value, question by question."""
        found = []
        for number, question in enumerate(self.questions):
            answers = zip(question.months.tolist(), question.targets, question.values, strict=True)
            for month, target, value in answers:
                if not np.isnan(value):
                    found.append(Reply(number, month - self.first, self.weights(target), value))
        return found

    def until(self, period: int) -> "History":
        """The same history, cut or padded to end with the month at that position."""
        prices = np.full((period + 1, self.prices.shape[1]), np.nan)
        prices[: len(self.prices)] = self.prices[: period + 1]
        questions = [each.between(self.first, self.first + period) for each in self.questions]
        return self._replace(prices=prices, questions=tuple(questions))

    def scales(self, name: str) -> Scales:
        """Refuses prices that hardly ever change, which would give no scale."""
        answers = [question.values for question in self.questions]
        return scales_of(
            self.headline, answers, f"{name}: the monthly model", "the months to explain"
        )
