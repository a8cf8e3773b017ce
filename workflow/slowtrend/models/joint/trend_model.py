"""The joint model as `slowtrend.estimate` sees it."""

import numpy as np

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
from slowtrend.models.joint.explain import newest_answers, news, outliers
from slowtrend.models.joint.fit import Fit, sample_posterior
from slowtrend.models.joint.forecast import expectations, forecast
from slowtrend.models.joint.history import LEAST_ROUNDING, History, Scales
from slowtrend.models.joint.layout import (
    CORE,
    GAP,
    NOISE,
    OF_GAP,
    OF_NOISE,
    OF_SURVEY,
    OF_TREND,
    TREND,
    Draws,
    Parameters,
)
from slowtrend.models.joint.observations import observations
from slowtrend.models.joint.particle import PARTICLES, Filtered, filter_states
from slowtrend.models.joint.priors import parameter_names
from slowtrend.models.joint.states import Smoothed, last_beliefs, smooth
from slowtrend.numerics.streams import new_generator
from slowtrend.posterior.convergence import Convergence

STATE_DRAWS = 400
_FORECAST_DRAWS, _FORECAST_PARTICLES, _FUTURES = 160, 64, 6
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
_LEVELS = {"trend": ("Trend", TREND), "gap": ("Gap", GAP), "noise": ("Noise", NOISE)}
_VOLATILITIES = {
    "xi_eta": ("Volatility of the trend", OF_TREND),
    "xi_v": ("Volatility of the gap", OF_GAP),
    "xi_noise": ("Volatility of the noise", OF_NOISE),
    "xi_survey": ("Volatility of the survey's errors", OF_SURVEY),
}


def history_of(data: Data) -> History:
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
    history, seed, threads = history_of(data), options.seed, options.threads
    found = _sample(history, options)
    observed, draws = observations(history, found.scales), found.draws.spaced(STATE_DRAWS)
    filtered = filter_states(observed, draws.theta, seed=seed, threads=threads)
    smoothed, origin = smooth(observed, draws), last_beliefs(observed, found.draws)
    headings = [column.heading for column in history.survey.columns]
    labels = [*_LABELS, *(f"First sd of shocks to the error in {heading}" for heading in headings)]
    labels += [f"φ, the persistence of the error in {heading}" for heading in headings]
    parameters = map(Parameter, labels, np.moveaxis(found.theta, -1, 0).copy())
    return Posterior(
        parameters=dict(zip(parameter_names(len(headings)), parameters, strict=True)),
        states=_states(history.lead, draws, filtered, smoothed),
        forecast=forecast(origin, np.eye(HORIZON + 1)[1:], new_generator(seed, "forecast")),
        convergence=found.convergence,
        method=(
            "The parameters, volatilities and outliers were drawn by Hamiltonian Monte Carlo, from "
            "starts spread over the prior, with the states integrated out by the Kalman filter. "
            f"Filtered states come from {PARTICLES} particles at each of {len(draws.theta)} draws."
            + f" Starts that settled far below the rest, and were replaced: {found.restarts}."
            * bool(found.restarts)
        ),
        notes=_notes(found.scales, headings),
        warnings=_warnings(Parameters.of(draws.theta)),
        explanation=Explanation(
            news=news(history, observed, draws, filtered),
            expected=expectations(origin, _TERM_STRUCTURE),
            answers=newest_answers(history, observed, draws, smoothed),
            outliers=outliers(history, draws, smoothed),
        ),
        sizes={"particles": PARTICLES},
    )


def forecaster(name: str, data: Data, options: Options) -> tuple[Forecaster, Convergence]:
    """It forecasts from the moment of the last survey, whatever prices that quarter has."""
    found = _sample(history_of(data), options)
    theta, seed = found.draws.spaced(_FORECAST_DRAWS).theta, options.seed

    def outlook(data: Data, weights: np.ndarray) -> Outlook:
        observed = observations(history_of(data), found.scales)
        filtered = filter_states(observed, theta, particles=_FORECAST_PARTICLES, seed=seed)
        generator, padded = new_generator(seed, "forecast"), np.pad(weights, ((0, 0), (1, 0)))
        futures = [forecast(filtered.origin(-1), padded, generator) for _ in range(_FUTURES)]
        mixture = Mixture(*map(np.concatenate, zip(*futures, strict=True)))
        return Outlook(filtered.survey_trend[:, -1].mean(), mixture)

    return outlook, found.convergence


def _sample(history: History, options: Options) -> Fit:
    draws, chains, seed, threads = options.draws, options.chains, options.seed, options.threads
    return sample_posterior(
        history, draws=draws, chains=chains, seed=seed, threads=threads, priors=options.priors
    )


def _states(lead: int, draws: Draws, filtered: Filtered, smoothed: Smoothed) -> dict[str, State]:
    def state(label: str, so_far: Mixture, final: Mixture, logged: bool = False) -> State:
        # In the last quarter the two are one, and the chains give it with less error.
        so_far = Mixture(
            *(np.hstack([a[:, lead:-1], b[:, -1:]]) for a, b in zip(so_far, final, strict=True))
        )
        return State(label, so_far, Mixture(*(part[:, lead:].copy() for part in final)), logged)

    states = {}
    for name, (label, i) in _LEVELS.items():
        so_far = Mixture(filtered.means[..., i], filtered.variances[..., i])
        final = Mixture(smoothed.means[..., i], smoothed.variances[..., i])
        states[name] = state(label, so_far, final)
    p = Parameters.of(draws.theta)
    first = np.column_stack([np.log(p.shock_sds), np.log(p.error_sds).mean(axis=1)])
    for name, (label, k) in _VOLATILITIES.items():
        means, variances = filtered.means[..., CORE + k], filtered.variances[..., CORE + k]
        so_far = Mixture(first[:, k, None] + means / 2, variances / 4)
        path = first[:, k, None] + draws.log_variances[..., k] / 2
        states[name] = state(label, so_far, Mixture(path, np.zeros_like(path)), logged=True)
    return states


def _notes(scales: Scales, headings: list[str]) -> list[str]:
    notes = [
        f"The priors are scaled by the median change in inflation, {scales.spread:.2f} points a quarter."
    ]
    for heading, rounding in zip(headings, scales.rounding, strict=True):
        if rounding > LEAST_ROUNDING * scales.spread:
            notes.append(f"{heading} was taken to be rounded to {rounding * np.sqrt(12):.2g}.")
    return notes


def _warnings(p: Parameters) -> list[str]:
    warnings = []
    if (rho := np.median(p.rho)) > _HIGH_RHO:
        warnings.append(
            f"The gap is almost permanent (ρ = {rho:.2f}), so these data can hardly tell it from the "
            "trend. A forecast at a longer horizon would help."
        )
    if (psi := np.median(p.psi)) > _HIGH_PSI:
        warnings.append(
            f"Inflation stays away from the forecasts for years (ψ = {psi:.2f}), and the trend follows "
            "the forecasts. Check that the survey and the prices are of one index, in the same units."
        )
    return warnings
