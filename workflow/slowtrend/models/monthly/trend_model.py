"""The monthly model as `slowtrend.estimate` and `slowtrend.backtest` see it."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from slowtrend.data.monthly import Monthly
from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.data.surveys.targets import Target
from slowtrend.errors import InputError
from slowtrend.models.interface import (
    HORIZON,
    Data,
    Explanation,
    Mixture,
    MonthlyForecaster,
    Options,
    Outlook,
    Parameter,
    Posterior,
    State,
)
from slowtrend.models.monthly.description import Layout, lay_out
from slowtrend.models.monthly.explain import extrapolation_warnings, newest_answers, news, outliers
from slowtrend.models.monthly.fit import EFFORT, Fit, fit_history, problem_of
from slowtrend.models.monthly.forecast import expectations, forecast, months_back
from slowtrend.models.monthly.history import History
from slowtrend.models.monthly.priors import label
from slowtrend.models.state_space.estimates import (
    Estimates,
    collapse_warnings,
    estimate_states,
    method,
)
from slowtrend.models.state_space.particle import add_last_period, filter_states
from slowtrend.models.state_space.states import last_beliefs, smooth
from slowtrend.models.state_space.surveys import rounding_notes
from slowtrend.models.state_space.workload import workload_of
from slowtrend.models.workload import Workload
from slowtrend.numerics.streams import new_generator
from slowtrend.posterior.convergence import Convergence

_STATE_DRAWS, _FORECAST_DRAWS, _FEW_DRAWS = 400, 20, 100
_PARTICLES = 256
_LONG_SAMPLE = 360  # months, from which the particle filter is a noticeable wait
_FUTURES = 4  # of the volatilities, for each particle that a backtest forecasts from
_TERM_STRUCTURE = 41  # quarters: this one, and ten years
_UNDERLYING, _ANCHOR, _GAP, _NOISE = range(4)  # rows of `_measures`

_VOLATILITIES = {
    "xi_eta": ("Volatility of the trend", "trend"),
    "xi_v": ("Volatility of the gap", "gap"),
    "xi_core": ("Volatility of the noise in core prices", "core_noise"),
    "xi_noise": ("Volatility of the headline's noise", "noise"),
}


def fit(name: str, data: Data, options: Options) -> Posterior:
    """See `models.interface.MonthlyModel`."""
    found, monthly = _fit(data, options), _monthly(data)
    history, scales, chains = found
    layout, draws = lay_out(history, scales), chains.draws.spaced(_STATE_DRAWS)
    if options.progress and len(history.prices) > _LONG_SAMPLE:
        options.progress("filtering month by month")
    estimates = estimate_states(
        layout.description, layout.data, draws, _measures(layout), history.lead, _PARTICLES, options
    )
    filtered = estimates.filtered
    headings = [question.heading for question in history.questions]
    parameters = {}
    for position, parameter in enumerate(layout.description.parameters):
        chain_draws = chains.theta[..., position].copy()
        parameters[parameter] = Parameter(label(parameter, headings), chain_draws)
    reported = {t: history.label(t) for t in range(history.lead, len(history.prices) - 1)}
    before = filtered.paths.means[:, -2, _UNDERLYING].mean()
    scale = f"{scales.spread:.2f} points a month"
    return Posterior(
        parameters=parameters,
        states=_states(history, estimates),
        forecast=_fan(found, monthly.unfinished_quarter, options.seed),
        first_forecast=quarter_label(monthly.unfinished_quarter),
        convergence=chains.convergence,
        method=method(filtered, chains.restarts),
        notes=[
            f"The priors are scaled by the median change in headline inflation, {scale}.",
            *rounding_notes(scales, headings),
        ],
        warnings=estimates.warnings + extrapolation_warnings(history, layout, draws),
        past_warnings=collapse_warnings(filtered, reported),
        explanation=_explanation(found, quarter_index(data.sample.quarters[-1]), before),
        sizes={"particles": int(filtered.particles.min())},
        refilter=partial(_refilter, found),
        next_month=partial(_next_month, found, monthly.last_published + 1, options.seed),
        offsets=_offsets(found, layout),
    )


def workload(name: str, data: Data, options: Options) -> Workload:
    """See `models.workload`."""
    history = History.of(_monthly(data))
    _, problem = problem_of(history, history.scales(data.sample.name), options)
    return workload_of(problem, EFFORT, _PARTICLES, options)


def forecaster(name: str, data: Data, options: Options) -> tuple[MonthlyForecaster, Convergence]:
    """See `models.interface.MonthlyModel`."""
    _, scales, chains = _fit(data, options)
    theta, seed = chains.draws.spaced(_FORECAST_DRAWS).theta, options.seed

    def outlooks(data: Data, origins: Mapping[int, Sequence[Target]]) -> list[Outlook]:
        history = History.of(_monthly(data))
        asked = {month - history.first: targets for month, targets in origins.items()}
        history = history.until(max(asked))
        held = max(months_back(history, period, targets) for period, targets in asked.items())
        layout = lay_out(history, scales, held)
        measures = _measures(layout)[: _ANCHOR + 1]
        filtered = filter_states(
            layout.data, theta, measures, list(asked), particles=_PARTICLES, seed=seed
        )
        found = []
        for (period, targets), origin in zip(asked.items(), filtered.origins, strict=True):
            generator, futures = new_generator(seed, "forecast"), origin.repeated(_FUTURES)
            mixture = forecast(history, layout, futures, period, targets, generator)
            underlying, anchor = filtered.paths.means[:, period].mean(axis=0).tolist()
            found.append(Outlook(underlying, mixture, anchor if history.questions else None))
        return found

    return outlooks, chains.convergence


def _monthly(data: Data) -> Monthly:
    if data.monthly is None:
        raise InputError(f"{data.sample.name}: the monthly model needs monthly prices")
    return data.monthly


def _fit(data: Data, options: Options) -> Fit:
    history = History.of(_monthly(data))
    return fit_history(history, history.scales(data.sample.name), options)


def _measures(layout: Layout) -> np.ndarray:
    """Underlying inflation, the anchor, the gap between them, and the noise in the headline."""
    gap, noise = layout.measure("gap", "unseen"), layout.measure("core_noise", "noise")
    return np.array([layout.underlying, layout.measure("trend"), gap, noise])


def _states(history: History, estimates: Estimates) -> dict[str, State]:
    states = {"underlying": estimates.level("Underlying inflation", _UNDERLYING)}
    if history.questions:
        states["anchor"] = estimates.level("Anchor", _ANCHOR)
        states["gap"] = estimates.level("Underlying inflation less the anchor", _GAP)
    states["noise"] = estimates.level("Noise in the headline", _NOISE)
    present = [part.name for part in estimates.description.components]
    for name, (text, state) in _VOLATILITIES.items():
        if state in present:
            states[name] = estimates.volatility(text, [state])
    if history.questions:
        errors = [f"error_{j + 1}" for j in range(len(history.questions))]
        states["xi_survey"] = estimates.volatility("Volatility of the surveys' errors", errors)
    return states


def _fan(found: Fit, first_quarter: int, seed: int) -> Mixture:
    history, last = found.history, len(found.history.prices) - 1
    targets = _quarters(first_quarter, HORIZON)
    layout = lay_out(history, found.scales, months_back(history, last, targets))
    origin = last_beliefs(layout.data, found.chains.draws)
    return forecast(history, layout, origin, last, targets, new_generator(seed, "forecast"))


def _quarters(first: int, count: int) -> list[Target]:
    return [Target.quarters(quarter, quarter) for quarter in range(first, first + count)]


def _explanation(found: Fit, quarter: int, before: float) -> Explanation:
    """The news, the outliers, and with a survey the term structure from `quarter` on."""
    history, last = found.history, len(found.history.prices) - 1
    targets, few = _quarters(quarter, _TERM_STRUCTURE), found.chains.draws.spaced(_FEW_DRAWS)
    layout = lay_out(history, found.scales, months_back(history, last, targets))
    draws = found.chains.draws.spaced(_STATE_DRAWS)
    each_state = smooth(layout.data, few, np.eye(layout.data.states))
    expected, answers = None, []
    if history.questions:
        expected = expectations(history, layout, last_beliefs(layout.data, draws), targets)
        answers = newest_answers(history, layout, few, each_state, quarter)
    return Explanation(
        news=news(history, layout, draws, before),
        expected=expected,
        answers=answers,
        outliers=outliers(history, layout, few, each_state),
    )


def _offsets(found: Fit, layout: Layout) -> dict[str, Mixture]:
    offsets, lead = {}, found.history.lead
    for j, question in enumerate(found.history.questions, 1):
        if question.biased:
            draws, offset = found.chains.draws.spaced(_FEW_DRAWS), layout.measure(f"offset_{j}")
            means, variances = smooth(layout.data, draws, offset[None]).measure(0)
            offsets[question.heading] = Mixture(means[:, lead:], variances[:, lead:])
    return offsets


def _refilter(found: Fit, data: Data) -> dict[str, Mixture]:
    """The smoothed measures at the fit's draws, from other values of the same months and series."""
    history = History.of(_monthly(data))
    layout, draws = lay_out(history, found.scales), found.chains.draws.spaced(_FEW_DRAWS)
    names = ("underlying", "anchor") if history.questions else ("underlying",)
    smoothed = smooth(layout.data, draws, _measures(layout)[: len(names)])
    paths = {}
    for position, name in enumerate(names):
        means, variances = smoothed.measure(position)
        paths[name] = Mixture(means[:, history.lead :], variances[:, history.lead :])
    return paths


def _next_month(found: Fit, month: int, seed: int, headline: float, core: float) -> Mixture:
    """Underlying inflation in the first month that has no prices, if it had these."""
    history = found.history.until(month - found.history.first)
    history.prices[-1] = (core, headline) if history.has_core else headline
    layout, draws = lay_out(history, found.scales), found.chains.draws.spaced(2 * _FEW_DRAWS)
    origin = add_last_period(layout.data, draws, layout.underlying, seed)
    return origin.project(layout.underlying[None])
