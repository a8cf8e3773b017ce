"""The model's data, and the scales that its priors take from them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.data.surveys.record import Survey
from slowtrend.errors import InputError

FEWEST_CHANGES = 4
_FIRST_PRICES = 8
LEAST_ROUNDING = 0.02  # of the spread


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


class Scales(NamedTuple):
    """All that the model takes from the data before it fits them, in the data's units.

    Attributes:
        centre: the median of the first prices.
        spread: the median size of a change in inflation.
        rounding: (J,) the sd of each column's rounding error. It is never zero, so an answer that
            stays the same for years cannot make the likelihood infinite.
    """

    centre: float
    spread: float
    rounding: np.ndarray

    @classmethod
    def of(cls, history: History) -> "Scales":
        prices = history.inflation[~np.isnan(history.inflation)]
        changes = np.abs(np.diff(prices))
        changes = changes[changes > 1e-9 * np.abs(prices).max(initial=0.0)]
        if changes.size < FEWEST_CHANGES:
            raise InputError(
                f"{history.survey.name}: the joint model needs inflation to change at least "
                f"{FEWEST_CHANGES} times in the survey's quarters, and it changes {changes.size} "
                "times. Check that the prices cover those quarters"
            )
        spread = float(np.median(changes))
        ticks = np.array([_tick(column.values) for column in history.survey.columns])
        rounding = np.maximum(ticks / np.sqrt(12), LEAST_ROUNDING * spread)
        return cls(float(np.median(prices[:_FIRST_PRICES])), spread, rounding)


def _tick(values: np.ndarray) -> float:
    """The smallest step between answers, if most repeat another, as rounded ones do; else zero."""
    gaps = np.diff(np.sort(values[~np.isnan(values)]))
    steps = gaps[gaps > 1e-9 * gaps.max(initial=0.0)]
    return float(steps.min()) if 2 <= steps.size <= gaps.size / 2 else 0.0
