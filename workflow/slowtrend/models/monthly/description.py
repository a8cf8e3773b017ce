"""The monthly model, in the terms that the shared filter takes. docs/monthly-model.md explains it.

    headline = trend +   gap + unseen + core_noise + noise
    core     = trend + α gap + unseen + core_noise + core_offset

The trend is the anchor, and underlying inflation is trend + gap + unseen. With no survey the gap
takes in the unseen part, and with no core prices the noise takes in theirs.
"""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.models.monthly.history import History
from slowtrend.models.state_space.description import (
    Component,
    Description,
    Loading,
    Series,
    Shock,
    Volatility,
)
from slowtrend.models.state_space.observations import Observations, assemble, schedule
from slowtrend.models.state_space.states import sums_of
from slowtrend.models.state_space.surveys import (
    Scales,
    rounding_components,
    sticky_forecast,
    survey_series,
)

MONTHS_A_QUARTER = 3
_OF_NOISE = 0.8  # the whitening of a volatility that three prices a quarter show

# The prior sds of the states just before the first month, in spreads.
INITIAL_SDS = {
    "trend": 3.0,
    "trend_lag": 0.5,
    "gap": 1.5,
    "gap_lag": 0.5,
    "unseen": 0.5,
    "core_noise": 0.5,
    "noise": 1.0,
    "core_offset": 0.5,
    "offset": 1.5,
}

# Forecasters see a share κ of the headline's noise, and know how fast it fades.
FORECAST = (*sticky_forecast(), Loading("noise", times="kappa", decay="psi"))


class Layout(NamedTuple):
    """A history as the filter takes it. `spares` gives the state of a missing price, by period."""

    description: Description
    data: Observations
    spares: dict[int, int]

    def measure(self, *states: str) -> np.ndarray:
        """The (S,) sum of those of the named states that the model has."""
        present = [part.name for part in self.description.components if part.name in states]
        return sums_of(self.description, self.data, present)[0]

    @property
    def underlying(self) -> np.ndarray:
        return self.measure("trend", "gap", "unseen")


def lay_out(history: History, scales: Scales, held: int = 0) -> Layout:
    """The model with its data. Each missing price stays in a state for at least `held` months."""
    description = describe(history, scales)
    plan = schedule(description, history.prices, history.replies(), held)
    return Layout(description, assemble(description, plan), plan.spares)


def describe(history: History, scales: Scales) -> Description:
    """The model for the series that this history has."""
    parts = _price_components(history, scales)
    names = [part.name for part in parts]
    common = [Loading(name) for name in ("trend", "unseen", "core_noise") if name in names]
    prices = [Series([*common, Loading("gap"), Loading("noise")])]
    if history.has_core:
        gap = Loading("gap", times="alpha" if history.questions else None)
        prices.insert(0, Series([*common, gap, Loading("core_offset")]))
    errors, columns = _surveys(history, scales)
    components, series = [*parts, *errors], [*columns, *prices]
    shocks = [part.shock for part in components if part.shock]
    volatilities = list(dict.fromkeys(shock.volatility for shock in shocks if shock.volatility))
    return Description(
        _parameters(components, series, volatilities),
        components,
        volatilities,
        series,
        MONTHS_A_QUARTER,
    )


def _price_components(history: History, scales: Scales) -> list[Component]:
    surveyed = bool(history.questions)
    sds = {name: sd * scales.spread for name, sd in INITIAL_SDS.items()}
    of_trend, of_gap = _lasting_volatilities(history)
    to_trend = Shock("sd_trend", of_trend)
    to_gap, to_unseen = Shock("sd_gap", of_gap), Shock("sd_unseen", of_gap)
    if history.has_core:  # a share of each surprise in core prices lasts, unless it is an outlier
        to_unseen = Shock("sd_core", Volatility("step_core", _OF_NOISE), "share_unseen")
    to_core = Shock("sd_core", Volatility("step_core", _OF_NOISE, fat_tailed=True))
    to_noise = Shock("sd_noise", Volatility("step_noise", _OF_NOISE, fat_tailed=True))
    parts = [
        Component("trend", 1.0, to_trend, sds["trend"], scales.centre),
        Component("gap", ("rho",), to_gap, sds["gap"]),
        Component("noise", ("psi",), to_noise, sds["noise"]),
    ]
    if surveyed:
        parts += [
            Component("trend_lag", ("lambda",), to_trend, sds["trend_lag"]),
            Component("gap_lag", ("lambda", "rho"), to_gap, sds["gap_lag"]),
            Component("unseen", ("rho_unseen",), to_unseen, sds["unseen"]),
        ]
    if history.has_core:
        parts += [
            Component("core_noise", ("psi_core",), to_core, sds["core_noise"]),
            Component("core_offset", 1.0, None, sds["core_offset"]),
        ]
    return parts


def _lasting_volatilities(history: History) -> tuple[Volatility, Volatility]:
    """The trend's volatility and the gap's.

    Only a survey tells these apart from each other and from the noise in core prices. A lasting
    part with a volatility of its own would otherwise take over that noise for years at a time.
    """
    if history.questions:
        return Volatility("step_trend", 0.25), Volatility("step_gap", 0.45)
    shared = Volatility("step_core", _OF_NOISE) if history.has_core else Volatility("step_gap", 0.3)
    return shared, shared


def _surveys(history: History, scales: Scales) -> tuple[list[Component], list[Series]]:
    """The states that only the answers have, and each question's series."""
    answers = sum(question.values.size for question in history.questions)
    answers_a_quarter = MONTHS_A_QUARTER * answers / len(history.prices)
    of_survey = Volatility("step_survey", 0.55 * math.sqrt(answers_a_quarter))
    components, series = [], []
    for j, question in enumerate(history.questions, 1):
        components.append(Component(f"error_{j}", (f"phi_{j}",), Shock(f"sd_error_{j}", of_survey)))
        loadings = [*FORECAST, Loading(f"error_{j}")]
        if question.biased:  # households stay above inflation for decades, and watch fuel prices
            first_sd = INITIAL_SDS["offset"] * scales.spread
            components.append(Component(f"offset_{j}", 1.0, Shock(f"sd_offset_{j}"), first_sd))
            loadings += [Loading(f"offset_{j}"), Loading("noise", times=f"beta_{j}")]
        series.append(survey_series(loadings, scales, j - 1))
    return components + rounding_components(scales, MONTHS_A_QUARTER), series


def _parameters(
    components: list[Component], series: list[Series], volatilities: list[Volatility]
) -> list[str]:
    """Every parameter that is named anywhere, once."""
    named: list[str | float | None] = []
    for part in components:
        if isinstance(part.persistence, tuple):
            named += part.persistence
    for each in series:
        named += [loading.times for loading in each.loadings]
    named += [volatility.step for volatility in volatilities]
    for part in components:
        if part.shock:
            named += [part.shock.sd, part.shock.share]
    return list(dict.fromkeys(name for name in named if isinstance(name, str)))
