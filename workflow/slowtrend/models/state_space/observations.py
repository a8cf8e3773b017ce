"""The data as one list of scalar observations: in each period the answers, and then the prices.

An answer's weights on past prices that are known are taken off its value. A missing price that a
later answer needs is copied into a spare state, which is free again once no answer needs it.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from slowtrend.data.surveys.targets import Weights
from slowtrend.models.state_space.description import Description
from slowtrend.models.state_space.form import LOADINGS, Form, Kind, form_of

HEADLINE = -1  # the position of the headline rate among a description's series


class Reply(NamedTuple):
    """A survey's answer, given before the prices of its period were out.

    Attributes:
        column: the position of its series.
        target: its weights on the headline rates. Periods count from the model's first.
        value: NaN asks the filter to predict the answer, and to learn nothing from it.
    """

    column: int
    period: int
    target: Weights
    value: float


class Observations(NamedTuple):
    """N observations over T periods, of P kinds, with the model that explains them.

    Attributes:
        states: S, spare ones included.
        bounds: (T + 1,) where each period's observations start.
        values: (N,). One that is NaN is predicted and not used.
        kinds: (N,).
        sources: (P,) the position of the series; negative, from the end, for a price series.
        support: (P, S) the states that a kind loads on, of which there are `counts` (P,).
        rounding: (P,) the variance of the series' independent error.
        copies: (P,) the spare state, for a kind that copies a missing price; otherwise 0.
    """

    states: int
    bounds: np.ndarray
    values: np.ndarray
    kinds: np.ndarray
    sources: np.ndarray
    support: np.ndarray
    counts: np.ndarray
    rounding: np.ndarray
    copies: np.ndarray
    form: Form


class Schedule(NamedTuple):
    """The observations before they meet the model. `spares` gives a missing price's state, by period."""

    kinds: list[Kind]
    numbers: list[int]
    values: list[float]
    bounds: list[int]
    spares: dict[int, int]


def observations(
    description: Description, prices: np.ndarray, replies: Sequence[Reply]
) -> Observations:
    """Lay out (T, price series) `prices`, whose last column is the headline, and the answers."""
    return assemble(description, schedule(description, prices, replies))


def schedule(
    description: Description, prices: np.ndarray, replies: Sequence[Reply], held: int = 0
) -> Schedule:
    """Put the observations in order. Each missing price stays in its state for at least `held` periods."""
    headline = prices[:, HEADLINE]
    spares = _spare_states(headline, replies, len(description.components), held)
    by_period: list[list[Reply]] = [[] for _ in prices]
    for reply in replies:
        by_period[reply.period].append(reply)
    kinds: dict[Kind, int] = {}
    numbers, values, bounds = [], [], [0]

    def add(kind: Kind, value: float) -> None:
        numbers.append(kinds.setdefault(kind, len(kinds)))
        values.append(value)

    for period, rates in enumerate(prices):
        for reply in by_period[period]:
            known, unknown, ahead = split_target(reply.target, period, headline, spares)
            add(Kind(reply.column, tuple(ahead.tolist()), unknown), reply.value - known)
        for source, rate in enumerate(rates, -len(rates)):
            if not np.isnan(rate):
                add(Kind(source, (1.0,)), rate)
        if period in spares:
            add(Kind(HEADLINE, (1.0,), copy=spares[period]), np.nan)
        bounds.append(len(values))
    return Schedule(list(kinds), numbers, values, bounds, spares)


def assemble(description: Description, plan: Schedule) -> Observations:
    """Join a schedule to the model."""
    states = max(plan.spares.values(), default=len(description.components) - 1) + 1
    form = form_of(description, plan.kinds, states)
    loaded = form.constants != 0
    loaded.flat[form.terms[:, 0]] = True
    loaded = loaded[LOADINGS:, :states]
    return Observations(
        states=states,
        bounds=np.array(plan.bounds),
        values=np.array(plan.values, dtype=float),
        kinds=np.array(plan.numbers),
        sources=np.array([kind.source for kind in plan.kinds]),
        support=np.argsort(~loaded, axis=1, kind="stable"),
        counts=loaded.sum(axis=1),
        rounding=np.array([description.series[kind.source].noise_sd ** 2 for kind in plan.kinds]),
        copies=np.array([kind.copy for kind in plan.kinds]),
        form=form,
    )


def split_target(
    target: Weights, period: int, headline: np.ndarray, spares: Mapping[int, int]
) -> tuple[float, tuple[tuple[int, float], ...], np.ndarray]:
    """Split a target into what lies before `period` and what does not.

    Returns:
        The weighted sum of the earlier prices that are known; (spare state, weight) for those that
        are missing; and the weights on `period` and later ones.
    """
    past = max(period - target.first, 0)
    known, unknown = 0.0, []
    for earlier, weight in enumerate(target.values[:past].tolist(), target.first):
        if weight == 0:
            continue
        if np.isnan(headline[earlier]):
            unknown.append((spares[earlier], weight))
        else:
            known += weight * headline[earlier]
    ahead = np.append(np.zeros(max(target.first - period, 0)), target.values[past:])
    return known, tuple(unknown), ahead if ahead.size else np.zeros(1)


def _spare_states(
    headline: np.ndarray, replies: Sequence[Reply], first_state: int, held: int
) -> dict[int, int]:
    """For each period whose missing price is needed later, the state that holds it."""
    missing = np.isnan(headline)
    needed_until = {period: period + held for period in np.flatnonzero(missing).tolist() if held}
    for reply in replies:
        periods = reply.target.first + np.flatnonzero(reply.target.values)
        if periods[0] < 0:
            raise ValueError("an answer refers to a period before the first; use History.of")
        past = periods[periods < reply.period]
        for period in past[missing[past]].tolist():
            needed_until[period] = max(needed_until.get(period, 0), reply.period)
    spares: dict[int, int] = {}
    for period in sorted(needed_until):
        busy = {state for earlier, state in spares.items() if needed_until[earlier] >= period}
        spares[period] = min(set(range(first_state, first_state + len(busy) + 1)) - busy)
    return spares
