"""The joint model as `slowtrend.estimate` sees it."""

from functools import partial

import numpy as np

from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.data.surveys.record import Survey
from slowtrend.errors import InputError
from slowtrend.models.interface import (
    HORIZON,
    Data,
    Explanation,
    Forecaster,
    Mixture,
    Options,
    Outlook,
    Parameter,
    Posterior,
    State,
)
from slowtrend.models.joint.description import lay_out
from slowtrend.models.joint.explain import newest_answers, news, outliers
from slowtrend.models.joint.fit import EFFORT, Fit, fit_history, problem_of
from slowtrend.models.joint.forecast import expectations, forecast
from slowtrend.models.joint.history import History, Scales
from slowtrend.models.joint.layout import CORE, GAP, NOISE, TREND, Parameters
from slowtrend.models.joint.nowcast import with_published_months
from slowtrend.models.state_space.estimates import (
    Estimates,
    collapse_warnings,
    estimate_states,
    method,
)
from slowtrend.models.state_space.particle import PARTICLES, filter_states
from slowtrend.models.state_space.states import last_beliefs, smooth, sums_of
from slowtrend.models.state_space.surveys import rounding_notes
from slowtrend.models.state_space.workload import workload_of
from slowtrend.models.workload import Workload
from slowtrend.numerics.streams import new_generator
from slowtrend.posterior.convergence import Convergence

STATE_DRAWS = 400
_REFILTER_DRAWS = 100
_FORECAST_DRAWS, _FORECAST_PARTICLES = 20, 200
_FUTURES = 5  # of the volatilities, for each particle that a backtest forecasts from
_TERM_STRUCTURE = 41  # quarters: this one, and ten years
_HIGH_RHO, _HIGH_PSI = 0.97, 0.85

_LABELS = (
    "ρ, the gap's persistence",
    "λ, the forecasters' stickiness",
    "κ, the share of this quarter's noise that they see",
    "ψ, the noise's persistence",
    *(f"Step in the log variance of the {part}" for part in ("trend", "gap", "noise", "survey")),
    *(f"First sd of shocks to the {part}" for part in ("trend", "gap", "noise")),
)


def history_of(data: Data) -> History:
    """The prices and the answers in the quarters to explain."""
    sample = data.sample
    survey = (data.survey or Survey.from_sample(sample)).window(
        sample.quarters[1], sample.quarters[-1]
    )
    if not survey.columns:
        raise InputError(f"{sample.name}: the joint model needs a survey answer, and there is none")
    return History.of(
        sample.inflation[1:], survey, np.append(sample.presample, sample.inflation[0])
    )


def fit(name: str, data: Data, options: Options) -> Posterior:
    """See `models.interface.TrendModel`."""
    history = history_of(data)
    found = fit_history(history, options)
    description, observed = lay_out(history, found.scales)
    draws, each_state = found.draws.spaced(STATE_DRAWS), np.eye(observed.states)
    estimates = estimate_states(
        description, observed, draws, each_state, history.lead, PARTICLES, options, followed=CORE
    )
    filtered, smoothed = estimates.filtered, estimates.smoothed
    headings = [column.heading for column in history.survey.columns]
    labels = [*_LABELS, *(f"First sd of shocks to the error in {heading}" for heading in headings)]
    labels += [f"φ, the persistence of the error in {heading}" for heading in headings]
    parameters = map(Parameter, labels, np.moveaxis(found.theta, -1, 0).copy())
    first_forecast, fan = _fan(data, history, found, options.seed)
    reported = dict(enumerate(history.survey.quarters[history.lead : -1], history.lead))
    scale = f"{found.scales.spread:.2f} points a quarter"
    return Posterior(
        parameters=dict(zip(description.parameters, parameters, strict=True)),
        states=_states(estimates, len(headings)),
        forecast=fan,
        first_forecast=first_forecast,
        convergence=found.convergence,
        method=method(filtered, found.restarts),
        notes=[
            f"The priors are scaled by the median change in inflation, {scale}.",
            *rounding_notes(found.scales, headings),
        ],
        warnings=_warnings(Parameters.of(draws.theta)) + estimates.warnings,
        past_warnings=collapse_warnings(filtered, reported),
        explanation=Explanation(
            news=news(history, observed, draws, filtered.paths),
            expected=expectations(last_beliefs(observed, draws), _TERM_STRUCTURE),
            answers=newest_answers(history, observed, draws, smoothed),
            outliers=outliers(history, draws, smoothed),
        ),
        sizes={"particles": int(filtered.particles.min())},
        refilter=partial(_refilter, history, found),
    )


def workload(name: str, data: Data, options: Options) -> Workload:
    """See `models.workload`."""
    history = history_of(data)
    _, problem = problem_of(history, Scales.of(history), options)
    return workload_of(problem, EFFORT, PARTICLES, options)


def forecaster(name: str, data: Data, options: Options) -> tuple[Forecaster, Convergence]:
    """It forecasts from the moment of the last survey, whatever prices that quarter has."""
    found = fit_history(history_of(data), options)
    theta, seed = found.draws.spaced(_FORECAST_DRAWS).theta, options.seed

    def outlook(data: Data, weights: np.ndarray) -> Outlook:
        history = history_of(data)
        history = history._replace(inflation=np.append(history.inflation[:-1], np.nan))
        _, observed = lay_out(history, found.scales)
        trend = np.eye(observed.states)[[TREND]]
        (origin,) = filter_states(
            observed, theta, trend, [-1], particles=_FORECAST_PARTICLES, seed=seed
        ).origins
        generator, padded = new_generator(seed, "forecast"), np.pad(weights, ((0, 0), (1, 0)))
        futures = forecast(origin.repeated(_FUTURES), padded, generator)
        return Outlook(origin.means[:, TREND].mean(), futures)

    return outlook, found.convergence


def _fan(data: Data, history: History, found: Fit, seed: int) -> tuple[str, Mixture]:
    """The first quarter to forecast, and the forecasts from it on."""
    description, observed = lay_out(history, found.scales)
    origin, generator = last_beliefs(observed, found.draws), new_generator(seed, "forecast")
    fan = forecast(origin, np.eye(HORIZON + 1)[1:], generator)
    following = quarter_index(history.survey.quarters[-1]) + 1
    monthly = data.monthly
    if monthly is None or not 0 <= following - monthly.unfinished_quarter < len(history.inflation):
        return quarter_label(following), fan

    unpriced = following - monthly.unfinished_quarter  # quarters with a survey and no prices yet
    if unpriced:
        inflation = sums_of(description, observed, ["trend", "gap", "noise"])
        past = smooth(observed, found.draws, inflation).measure(0)
        fan = Mixture(
            np.hstack([past.means[:, -unpriced:], fan.means])[:, :HORIZON],
            np.hstack([past.variances[:, -unpriced:], fan.variances])[:, :HORIZON],
        )
    return quarter_label(monthly.unfinished_quarter), with_published_months(fan, monthly)


def _refilter(history: History, found: Fit, data: Data) -> dict[str, Mixture]:
    """The smoothed trend at the fit's draws, from other values in the same quarters and columns."""
    sample, quarters = data.sample, history.survey.quarters
    survey = (data.survey or Survey.from_sample(sample)).window(
        quarters[history.lead], quarters[-1]
    )
    given = {column.heading: column.values for column in survey.columns}
    answers = np.full(history.survey.values.shape, np.nan)
    for number, column in enumerate(history.survey.columns):
        answers[history.lead :, number] = given.get(column.heading, np.nan)
    prices = np.concatenate([np.full(history.lead, np.nan), sample.presample, sample.inflation])
    changed = History(prices[-len(quarters) :], history.survey.with_values(answers), history.lead)
    _, observed = lay_out(changed, found.scales)
    trend = np.eye(observed.states)[[TREND]]
    means, variances = smooth(observed, found.draws.spaced(_REFILTER_DRAWS), trend).measure(0)
    return {"trend": Mixture(means[:, history.lead :], variances[:, history.lead :])}


def _states(estimates: Estimates, columns: int) -> dict[str, State]:
    errors = [f"error_{j + 1}" for j in range(columns)]
    return {
        "trend": estimates.level("Trend", TREND),
        "gap": estimates.level("Gap", GAP),
        "noise": estimates.level("Noise", NOISE),
        "xi_eta": estimates.volatility("Volatility of the trend", ["trend"]),
        "xi_v": estimates.volatility("Volatility of the gap", ["gap"]),
        "xi_noise": estimates.volatility("Volatility of the noise", ["noise"]),
        "xi_survey": estimates.volatility("Volatility of the survey's errors", errors),
    }


def _warnings(p: Parameters) -> list[str]:
    warnings = []
    rho, psi = np.median(p.rho), np.median(p.psi)
    if rho > _HIGH_RHO:
        warnings.append(
            f"The gap is almost permanent (ρ = {rho:.2f}), so these data can hardly tell it from the "
            "trend. A forecast at a longer horizon would help."
        )
    if psi > _HIGH_PSI:
        warnings.append(
            f"Inflation stays away from the forecasts for years (ψ = {psi:.2f}), and the trend follows "
            "the forecasts. Check that the survey and the prices are of one index, in the same units."
        )
    return warnings
