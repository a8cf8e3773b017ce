"""A `Description` as arrays, which compiled code can read.

The system is a table with a column for each state. Its rows are the AR(1) coefficients, the
shocks' variances, the initial variances, and then the loadings of each kind of observation. Every
entry is a constant plus some polynomials in θ, so one chain rule serves any model.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from slowtrend.models.state_space.description import Description, Loading

BLOCK = 16  # rows of a covariance are padded to whole vectors of this many doubles
HEAD = 8  # a shorter vector, which holds the states whose loadings depend on θ
DECAY, SHOCKS, INITIAL, LOADINGS = range(4)  # rows of the table
NONE = -1  # in place of the position of a parameter or a volatility


class Kind(NamedTuple):
    """Observations of one kind share their loadings.

    Attributes:
        source: the position of their series.
        ahead: their weights on their own period and later ones.
        spares: (state, weight) for each spare state that they load on; see `observations`.
        copy: the spare state into which a missing price is copied, or 0.
    """

    source: int
    ahead: tuple[float, ...]
    spares: tuple[tuple[int, float], ...] = ()
    copy: int = 0


class Form(NamedTuple):
    """For S states, P kinds of observation, G volatilities and d parameters.

    Attributes:
        constants: (3 + P, padded S) the part of the table that does not depend on θ.
        terms: (k, 5) rows of (place, factor, base, start, stop). Each adds, to that place in the
            flattened table, θ[factor] times the polynomial in θ[base] whose coefficients are
            `coefficients[start:stop]`. A parameter that is `NONE` counts as one.
        stationary: (S,) whether a state starts with its stationary variance.
        initial_means: (padded S,).
        same_shock: (S, padded S) one where two states are moved by the same shock, else zero.
        volatility_of: (S,) the volatility of each state's shock, or `NONE`.
        path_of: (G,) the path that each volatility follows.
        steps: the parameter that is each path's step.
        fat_tailed: (K,) the volatilities whose shocks are Student's t.
        sd_of: (d,) for a parameter that is a first period's sd, its path; else `NONE`.
        stride: the number of periods for which the volatilities stay the same.
    """

    constants: np.ndarray
    terms: np.ndarray
    coefficients: np.ndarray
    stationary: np.ndarray
    initial_means: np.ndarray
    same_shock: np.ndarray
    volatility_of: np.ndarray
    path_of: np.ndarray
    steps: np.ndarray
    fat_tailed: np.ndarray
    sd_of: np.ndarray
    stride: int


class _Table:
    """Collects the constants and the terms of the system's table."""

    def __init__(self, parameters: Sequence[str], rows: int, width: int) -> None:
        self._positions = {name: position for position, name in enumerate(parameters)}
        self.constants = np.zeros((rows, width))
        self.terms: list[tuple[int, int, int, int, int]] = []
        self.coefficients: list[float] = []

    def add(
        self,
        row: int,
        state: int,
        coefficients: Sequence[float],
        base: str | float,
        factor: str | None = None,
    ) -> None:
        """Add `factor` times the polynomial in `base` to an entry."""
        if not isinstance(base, str):
            coefficients = [float(np.polynomial.polynomial.polyval(base, coefficients))]
            if factor is None:
                self.constants[row, state] += coefficients[0]
                return
        if row >= LOADINGS and state >= HEAD:
            raise ValueError(f"only the first {HEAD} states may have loadings that depend on θ")
        start = len(self.coefficients)
        self.coefficients.extend(coefficients)
        self.terms.append(
            (
                row * self.constants.shape[1] + state,
                NONE if factor is None else self._positions[factor],
                self._positions[base] if isinstance(base, str) else NONE,
                start,
                len(self.coefficients),
            )
        )


def form_of(description: Description, kinds: Sequence[Kind], states: int) -> Form:
    """The arrays for `states` states, of which those after the description's own are spare."""
    width = -(-states // BLOCK) * BLOCK
    table = _Table(description.parameters, LOADINGS + len(kinds), width)
    _add_dynamics(table, description, states)
    for row, kind in enumerate(kinds, LOADINGS):
        for loading in description.series[kind.source].loadings:
            _add_loading(table, row, description.state(loading.state), loading, kind.ahead)
        for state, weight in kind.spares:
            table.constants[row, state] = weight
        if kind.copy:  # the copy adds the price, less what the state held, to the state
            table.constants[row, kind.copy] = -1.0

    parameters, volatilities = list(description.parameters), list(description.volatilities)
    steps = list(dict.fromkeys(volatility.step for volatility in volatilities))
    shocks = [component.shock for component in description.components]
    stationary, initial_means = np.zeros(states, bool), np.zeros(width)
    same_shock, volatility_of = np.zeros((states, width)), np.full(states, NONE)
    sd_of = np.full(len(parameters), NONE)
    for state, component in enumerate(description.components):
        shock = component.shock
        stationary[state] = component.initial_sd is None
        initial_means[state] = component.initial_mean
        same_shock[state, : len(shocks)] = [shock is not None and shock == each for each in shocks]
        if shock and shock.volatility:
            volatility_of[state] = volatilities.index(shock.volatility)
            if isinstance(shock.sd, str):
                sd_of[parameters.index(shock.sd)] = steps.index(shock.volatility.step)
    return Form(
        constants=table.constants,
        terms=np.array(table.terms),
        coefficients=np.array(table.coefficients, dtype=float),
        stationary=stationary,
        initial_means=initial_means,
        same_shock=same_shock,
        volatility_of=volatility_of,
        path_of=np.array([steps.index(volatility.step) for volatility in volatilities]),
        steps=np.array([parameters.index(step) for step in steps]),
        fat_tailed=np.flatnonzero([volatility.fat_tailed for volatility in volatilities]).copy(),
        sd_of=sd_of,
        stride=description.stride,
    )


def _add_dynamics(table: _Table, description: Description, states: int) -> None:
    itself, its_square = (0.0, 1.0), (0.0, 0.0, 1.0)
    for state, component in enumerate(description.components):
        if isinstance(component.persistence, tuple):
            table.add(DECAY, state, itself, *component.persistence)
        else:
            table.add(DECAY, state, itself, component.persistence)
        if component.shock:
            table.add(SHOCKS, state, its_square, component.shock.sd, component.shock.share)
        if component.initial_sd is not None:
            table.add(INITIAL, state, its_square, component.initial_sd)
    table.constants[DECAY, len(description.components) : states] = 1.0


def _add_loading(
    table: _Table, row: int, state: int, loading: Loading, ahead: Sequence[float]
) -> None:
    if loading.decay is None:
        table.add(row, state, [loading.scale], 1.0, loading.times)
    else:
        weights = [loading.scale * weight for weight in ahead]
        table.add(row, state, weights, loading.decay, loading.times)
