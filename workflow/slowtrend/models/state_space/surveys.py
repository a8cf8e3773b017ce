"""What the models share about surveys: the data's scales, rounding, and forecasters' sticky views."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from slowtrend.errors import InputError
from slowtrend.models.state_space.description import Component, Loading, Series, Shock

FEWEST_CHANGES = 4
LEAST_ROUNDING = 0.02  # of the spread
ROUNDING_PERSISTENCE = 0.95  # over a quarter, of the error in an answer that seldom changes
_FINEST_TICK = 0.1  # to which answers that never change are taken to be rounded, if no others are
_FIRST_PRICES = 8


class Scales(NamedTuple):
    """All that a model takes from the data before it fits them, in the data's units.

    Attributes:
        centre: the median of the first prices.
        spread: the median size of a change in inflation.
        rounding: (J,) the sd of each column's rounding error. It is never zero, so an answer that
            stays the same for years cannot make the likelihood infinite.
        lasting: (J,) the sd of a further rounding error that lasts; None if no column has one.
    """

    centre: float
    spread: float
    rounding: np.ndarray
    lasting: np.ndarray | None = None


def scales_of(prices: np.ndarray, columns: Iterable[np.ndarray], model: str, span: str) -> Scales:
    """The scales of the headline `prices` and of each column's answers, in order of time.

    Args:
        model, span: for a refusal, such as "us.csv: the joint model" and "the survey's quarters".
    """
    prices = prices[~np.isnan(prices)]
    changes = np.abs(np.diff(prices))
    changes = changes[changes > 1e-9 * np.abs(prices).max(initial=0.0)]
    if changes.size < FEWEST_CHANGES:
        raise InputError(
            f"{model} needs inflation to change at least {FEWEST_CHANGES} times in {span}, and it "
            f"changes {changes.size} times. Check that the prices cover {span}"
        )
    spread = float(np.median(changes))
    centre = float(np.median(prices[:_FIRST_PRICES]))
    return Scales(centre, spread, *_rounding_errors(columns, spread))


def _rounding_errors(
    columns: Iterable[np.ndarray], spread: float
) -> tuple[np.ndarray, np.ndarray | None]:
    """`Scales.rounding` and `Scales.lasting`, from each column's answers.

    Rounding to a tick makes an error with an sd of tick / √12. If a forecast moves by several
    ticks between surveys, these errors are independent, and many answers average them away. If it
    stays within one tick for years, the same error is repeated, and they do not. So the more often
    an answer repeats the one before, the more of its error is also taken to last.
    """
    answered = [values[~np.isnan(values)] for values in columns]
    ticks = [_tick(answers) for answers in answered]
    usual_tick = min((tick for tick in ticks if tick), default=_FINEST_TICK)
    least, rounding, lasting = LEAST_ROUNDING * spread, [], []
    for answers, tick in zip(answered, ticks, strict=True):
        sd = (usual_tick if tick is None else tick) / math.sqrt(12)
        repeats = 1 - _changes(answers) / max(answers.size - 1, 1)
        rounding.append(max(sd, least))
        lasting.append(sd * repeats if sd * repeats > least else 0.0)
    return np.array(rounding), np.array(lasting) if any(lasting) else None


def _changes(answers: np.ndarray) -> int:
    return int((~np.isclose(answers[1:], answers[:-1], rtol=1e-9, atol=0.0)).sum())


def _tick(answers: np.ndarray) -> float | None:
    """The smallest step between answers, if most repeat another, as rounded ones do; else zero.

    It is None if they repeat, but change too seldom to show a step.
    """
    gaps = np.diff(np.sort(answers))
    steps = gaps[gaps > 1e-9 * gaps.max(initial=0.0)]
    if not gaps.size or steps.size > gaps.size / 2:
        return 0.0
    return float(steps.min()) if _changes(answers) >= 2 else None


def rounding_components(scales: Scales, periods_a_quarter: int) -> list[Component]:
    """A state of unit variance for the lasting rounding error, if there is one.

    The columns share it, because they all round much the same level.
    """
    if scales.lasting is None:
        return []
    persistence = ROUNDING_PERSISTENCE ** (1 / periods_a_quarter)
    return [Component("rounding", persistence, Shock(math.sqrt(1 - persistence**2)))]


def survey_series(loadings: Sequence[Loading], scales: Scales, column: int) -> Series:
    """A column whose answers measure `loadings`, and are then rounded."""
    if scales.lasting is not None:
        loadings = [*loadings, Loading("rounding", scales.lasting[column])]
    return Series(loadings, scales.rounding[column])


def rounding_notes(scales: Scales, headings: Sequence[str]) -> list[str]:
    """A sentence for each column that was found to be rounded."""
    notes = []
    for column, heading in enumerate(headings):
        if scales.rounding[column] <= LEAST_ROUNDING * scales.spread:
            continue
        note = f"{heading} was taken to be rounded to {scales.rounding[column] * math.sqrt(12):.2g}"
        if scales.lasting is not None and scales.lasting[column] > 0:
            note += ", with an error that lasts while the answer stays the same"
        notes.append(note + ".")
    return notes


def sticky_forecast() -> tuple[Loading, ...]:
    """The forecasters' views, Fτ + ρ^h Fε, of the states `trend` and `gap`; see `description`."""
    return (
        Loading("trend", decay=1.0),
        Loading("trend_lag", -1.0, times="lambda", decay=1.0),
        Loading("gap", decay="rho"),
        Loading("gap_lag", -1.0, times="lambda", decay="rho"),
    )
