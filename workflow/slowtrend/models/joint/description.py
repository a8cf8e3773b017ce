"""The joint model, in the terms that the shared filter takes. docs/joint-model.md has the equations."""

import math

import numpy as np

from slowtrend.data.surveys.targets import Weights
from slowtrend.models.joint.history import History, Scales
from slowtrend.models.joint.priors import parameter_names
from slowtrend.models.state_space.description import (
    Component,
    Description,
    Loading,
    Series,
    Shock,
    Volatility,
)
from slowtrend.models.state_space.observations import Observations, Reply, observations
from slowtrend.models.state_space.surveys import (
    rounding_components,
    sticky_forecast,
    survey_series,
)

# The prior sds of the first five states just before the first quarter, in spreads.
INITIAL_SDS = (6.0, 1.0, 3.0, 1.0, 1.0)

# Forecasters see a share κ of their own quarter's noise, and expect none of it to last.
FORECAST = (*sticky_forecast(), Loading("noise", times="kappa", decay=0.0))


def describe(scales: Scales, answers_a_quarter: float = 1.0) -> Description:
    """The states are in the order of `layout`, and so are the parameters and the volatilities."""
    columns = len(scales.rounding)
    of_trend = Volatility("step_trend", 0.25)
    of_gap = Volatility("step_gap", 0.4)
    of_noise = Volatility("step_noise", 0.45, fat_tailed=True)
    of_survey = Volatility("step_survey", 0.55 * math.sqrt(answers_a_quarter))
    to_trend, to_gap = Shock("sd_trend", of_trend), Shock("sd_gap", of_gap)
    trend, trend_lag, gap, gap_lag, noise = (sd * scales.spread for sd in INITIAL_SDS)
    components = [
        Component("trend", 1.0, to_trend, trend, scales.centre),
        Component("trend_lag", ("lambda",), to_trend, trend_lag),
        Component("gap", ("rho",), to_gap, gap),
        Component("gap_lag", ("lambda", "rho"), to_gap, gap_lag),
        Component("noise", ("psi",), Shock("sd_noise", of_noise), noise),
    ]
    series = []
    for j in range(1, columns + 1):
        components.append(Component(f"error_{j}", (f"phi_{j}",), Shock(f"sd_error_{j}", of_survey)))
        series.append(survey_series([*FORECAST, Loading(f"error_{j}")], scales, j - 1))
    components += rounding_components(scales, periods_a_quarter=1)
    series.append(Series([Loading("trend"), Loading("gap"), Loading("noise")]))
    volatilities = (of_trend, of_gap, of_noise, of_survey)
    return Description(parameter_names(columns), components, volatilities, series)


def replies(history: History) -> list[Reply]:
    """Every answer, column by column."""
    found = []
    for number, column in enumerate(history.survey.columns):
        for t in np.flatnonzero(np.isfinite(column.values)).tolist():
            target = Weights(t + int(column.offsets[0]), column.weights[t])
            found.append(Reply(number, t, target, column.values[t]))
    return found


def lay_out(history: History, scales: Scales) -> tuple[Description, Observations]:
    """The model, and the data as its filter takes them."""
    description = describe(
        scales, np.isfinite(history.survey.values).sum() / len(history.inflation)
    )
    return description, observations(description, history.inflation[:, None], replies(history))
