"""The data as one list of scalar observations: in each quarter the answers, then the price.

An answer's weights on past prices that are known are taken off its value. A missing price that a
later answer needs is copied into a spare state, which is free again once no answer needs it.
"""

from typing import NamedTuple

import numpy as np

from slowtrend.models.joint.history import History, Scales
from slowtrend.models.joint.layout import BLOCK, CORE, GAP, NOISE, TREND

PRICE = -1  # in place of a column's number


class Observations(NamedTuple):
    """N observations over T quarters, of P kinds. Those of one kind share their loadings.

    Attributes:
        states: S, which `fixed` pads to whole blocks.
        bounds: (T + 1,) where each quarter's observations start.
        values: (N,). One that is NaN is predicted and not used.
        kinds: (N,).
        sources: (P,) the survey column, or `PRICE`.
        ahead: (P, H) an answer's weights on its own quarter and later ones.
        fixed: (P, padded S) the loadings that do not depend on θ.
        support: (P, S) the states that a kind loads on, of which there are `counts` (P,).
        rounding: (P,) the variance of the rounding error.
        copies: (P,) the spare state, for a kind that copies a missing price; otherwise 0.
    """

    states: int
    columns: int
    centre: float
    spread: float
    bounds: np.ndarray
    values: np.ndarray
    kinds: np.ndarray
    sources: np.ndarray
    ahead: np.ndarray
    fixed: np.ndarray
    support: np.ndarray
    counts: np.ndarray
    rounding: np.ndarray
    copies: np.ndarray


class _Kind(NamedTuple):
    source: int
    ahead: tuple[float, ...] = ()
    spares: tuple[tuple[int, float], ...] = ()  # (state, weight)
    copy: int = 0


def observations(history: History, scales: Scales) -> Observations:
    columns, prices = history.survey.columns, history.inflation
    spares = _spare_states(history)
    kinds: dict[_Kind, int] = {}
    bounds, values, numbers = [0], [], []

    def add(kind: _Kind, value: float) -> None:
        numbers.append(kinds.setdefault(kind, len(kinds)))
        values.append(value)

    for t, price in enumerate(prices):
        for source, column in enumerate(columns):
            if np.isnan(column.values[t]):
                continue
            weights, future = column.weights[t], column.offsets >= 0
            ahead = np.zeros(max(column.offsets[-1], 0) + 1)
            ahead[column.offsets[future]] = weights[future]
            used = ~future & (weights != 0)
            past = list(zip(t + column.offsets[used], weights[used], strict=True))
            known = sum(weight * prices[s] for s, weight in past if s not in spares)
            unknown = tuple((spares[s], weight) for s, weight in past if s in spares)
            add(_Kind(source, tuple(ahead), unknown), column.values[t] - known)
        if t in spares:
            add(_Kind(PRICE, copy=spares[t]), np.nan)
        elif not np.isnan(price):
            add(_Kind(PRICE), price)
        bounds.append(len(values))

    states = max(spares.values(), default=CORE + len(columns) - 1) + 1
    fixed = np.array([_fixed_loadings(kind, states) for kind in kinds])
    loaded = fixed[:, :states] != 0
    loaded[:, :CORE] = True
    sources = np.array([kind.source for kind in kinds])
    horizon = max(1, *(len(kind.ahead) for kind in kinds))
    return Observations(
        states=states,
        columns=len(columns),
        centre=float(scales.centre),
        spread=float(scales.spread),
        bounds=np.array(bounds),
        values=np.array(values, dtype=float),
        kinds=np.array(numbers),
        sources=sources,
        ahead=np.array([[*kind.ahead, *[0.0] * (horizon - len(kind.ahead))] for kind in kinds]),
        fixed=fixed,
        support=np.argsort(~loaded, axis=1, kind="stable"),
        counts=loaded.sum(axis=1),
        rounding=np.where(sources == PRICE, 0.0, scales.rounding[sources] ** 2),
        copies=np.array([kind.copy for kind in kinds]),
    )


def _spare_states(history: History) -> dict[int, int]:
    """For each quarter whose missing price an answer needs, the state that holds it."""
    needed_until: dict[int, int] = {}
    for column in history.survey.columns:
        used = (column.weights != 0) & (column.offsets < 0) & ~np.isnan(column.values)[:, None]
        for t, k in zip(*np.nonzero(used), strict=True):
            past = int(t + column.offsets[k])
            if past < 0:
                raise ValueError("an answer refers to a quarter before the first; use History.of")
            if np.isnan(history.inflation[past]):
                needed_until[past] = max(needed_until.get(past, 0), int(t))
    spares: dict[int, int] = {}
    first = CORE + len(history.survey.columns)
    for quarter in sorted(needed_until):
        busy = {state for held, state in spares.items() if needed_until[held] >= quarter}
        spares[quarter] = min(set(range(first, first + len(busy) + 1)) - busy)
    return spares


def _fixed_loadings(kind: _Kind, states: int) -> np.ndarray:
    loadings = np.zeros(-(-states // BLOCK) * BLOCK)
    loadings[[TREND, GAP, NOISE] if kind.source == PRICE else CORE + kind.source] = 1.0
    for state, weight in kind.spares:
        loadings[state] = weight
    if kind.copy:  # the copy adds the price, less what the state held, to the state
        loadings[kind.copy] = -1.0
    return loadings
