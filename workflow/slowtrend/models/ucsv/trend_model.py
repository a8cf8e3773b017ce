"""The Stock-Watson model as a `models.interface.TrendModel`: `slowtrend.estimate(..., "ucsv")`.

The replication maximises this model's likelihood. Here it has a prior, so that the bands allow for
what is not known of its parameters. Nothing in the prior has units.
"""

import copy
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from slowtrend.errors import InputError
from slowtrend.inference.sampler import POSITION
from slowtrend.models.interface import (
    HORIZON,
    Data,
    Forecaster,
    Mixture,
    Options,
    Outlook,
    Parameter,
    Posterior,
    State,
)
from slowtrend.models.ucsv import posterior
from slowtrend.models.ucsv.model import OPENING_QUARTERS, SMOOTHED_TREND
from slowtrend.models.ucsv.particle import filtered_draws
from slowtrend.models.ucsv.sites import first_sites
from slowtrend.models.ucsv.smoother import PERMANENT, TRANSITORY
from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.models.workload import Workload, chain_gradients, gradient_at, gradients_a_step
from slowtrend.numerics.lanes import DOUBLES
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.posterior.convergence import Convergence
from slowtrend.posterior.sampling import sample_until_converged
from slowtrend.posterior.thinning import spaced
from slowtrend.report.text import TeX

LABELS = {
    "sigma_eta": TeX(r"$\sigma_\eta$"),
    "sigma_eps": TeX(r"$\sigma_\varepsilon$"),
    "rho": TeX(r"$\rho_{\eta\varepsilon}$"),
}
_DRAWS, _MOST_ROUNDS = 500, 8
_COMPONENTS = 1000  # of each mixture
_FILTERS, _FORECAST_FILTERS, _PARTICLES = 125, 25, 2000
_LEAPFROGS = 10.0  # in a step, at 100 quarters
_PILOT_STEPS = 400
_A_PARTICLE = 0.035  # gradients' worth, over the whole sample
_NOISIEST_FILTER = 3.0  # the sd of its log likelihood, beyond which its states are in doubt
_ROUNDING_QUANTILE = 0.1  # of inflation's changes, taken as the unit to which it may be rounded
_HIGH_INFLATION = 100.0  # percent a year, beyond which the model is put in logarithms
_LEAST_NOISE_RATIO = 0.25  # of the transitory sd to the trend's, under which nothing is smoothed


def stock_watson(inflation: np.ndarray) -> Univariate:
    """Return UCSV-SW with a floor under its noise.

    Rounded prices give runs of equal rates, in which the variance would otherwise fall without limit.
    """
    model = Univariate("UCSV-SW", inflation)
    changes = np.abs(np.diff(inflation[np.isfinite(inflation)]))
    moves = changes[changes > 1e-6 * changes.max()]
    model.least_noise = float(np.quantile(moves, _ROUNDING_QUANTILE)) ** 2 / 12
    return model


def fit(name: str, data: Data, options: Options) -> Posterior:
    """Fit the model. The sample's first row is an observation like any other, but gets no state."""
    in_logs = _needs_logs(data)
    found = _posterior(_model(data, in_logs), options)
    return _from_logs(found) if in_logs else found


def workload(name: str, data: Data, options: Options) -> Workload:
    """See `models.workload`."""
    model = _model(data, _needs_logs(data))
    target = posterior.target_of(model, first_sites(model, curvature=0.25))
    (sampler,) = posterior.new_samplers(target, 1, options.seed)
    a_step = gradients_a_step(_LEAPFROGS, model.periods)
    return Workload(
        gradient_at(posterior.log_posterior, sampler.state["position"], target),
        model.periods,
        *chain_gradients(sampler.burn_in, _rounds(options), a_step),
        alone=_PILOT_STEPS * a_step,
        shared=_FILTERS * _PARTICLES * _A_PARTICLE,
    )


def forecaster(name: str, data: Data, options: Options) -> tuple[Forecaster, Convergence]:
    positions, convergence = _chains(posterior.fitted_target(_model(data), options.seed), options)
    theta = posterior.parameters_of(spaced(positions, _FORECAST_FILTERS))

    def outlook(data: Data, weights: np.ndarray) -> Outlook:
        model, each = _model(data), _COMPONENTS // len(theta)
        stream = new_stream(options.seed, "ucsv", "outlook")
        in_last_quarter = []
        for values in theta:
            _, particles = filtered_draws(model, values, _PARTICLES // 2, stream, each)
            in_last_quarter.append(particles[..., -1])
        means, variances, permanent, transitory = np.concatenate(in_last_quarter, axis=1)
        trend, last = (
            Mixture(means[:, None], variances[:, None]),
            np.array([[permanent, transitory]]),
        )
        ahead = _forecast(model, theta.repeat(each, axis=0), last, trend, weights, options.seed)
        return Outlook(means.mean(), ahead)

    return outlook, convergence


def _needs_logs(data: Data) -> bool:
    """Say whether to fit the model to continuously compounded rates.

    In ordinary percent a hyperinflation is a few vast values, which would set every variance.
    """
    inflation = data.sample.inflation
    return not data.logged and bool(
        np.nanmax(inflation) > _HIGH_INFLATION and np.nanmin(inflation) > -100
    )


def _model(data: Data, in_logs: bool = False) -> Univariate:
    inflation = data.sample.inflation
    try:
        return stock_watson(100 * np.log1p(inflation / 100) if in_logs else inflation)
    except InputError as error:
        raise InputError(f"{data.sample.name}: {error}") from None


def _from_logs(found: Posterior) -> Posterior:
    """Convert to the data's units, with each normal of a mixture linearised about its own mean."""

    def rates(logs: Mixture) -> Mixture:
        growth = np.exp(logs.means / 100)
        return Mixture(100 * (growth - 1), growth**2 * logs.variances)

    def refilter(other: Data) -> dict[str, Mixture]:
        assert found.refilter is not None
        logs = replace(other.sample, inflation=100 * np.log1p(other.sample.inflation / 100))
        return {"trend": rates(found.refilter(Data(logs))["trend"])}

    trend = found.states["trend"]
    trend = trend._replace(filtered=rates(trend.filtered), smoothed=rates(trend.smoothed))
    note = (
        f"Inflation passes {_HIGH_INFLATION:.0f}%, so the model is of 100 ln(1 + inflation/100). The "
        "trend and forecasts are converted back, and the volatilities stay in those units."
    )
    return found._replace(
        states={**found.states, "trend": trend},
        forecast=rates(found.forecast),
        notes=[*found.notes, note],
        refilter=refilter,
    )


def _posterior(model: Univariate, options: Options) -> Posterior:
    target = posterior.fitted_target(model, options.seed)
    positions, convergence = _chains(target, options)
    available = positions.shape[0] * positions.shape[1]
    chosen = spaced(positions, min(_COMPONENTS, available) // DOUBLES * DOUBLES)
    theta, h = posterior.parameters_of(chosen), posterior.paths_of(chosen, target)

    # Given the log variances, the trend does not depend on the parameters.
    moments = model.given(model.start, h, smooth=True).headline[:, SMOOTHED_TREND]
    trend = Mixture(*moments.transpose(1, 2, 0))
    smoothed = _states(model, trend, *h[:, 0].transpose(1, 2, 0))
    filtered, noise = _filtered(model, theta, options)

    def refilter(other: Data) -> dict[str, Mixture]:
        rebound = copy.copy(model)
        rebound.y = np.reshape(other.sample.inflation, model.y.shape)
        moments = rebound.given(model.start, h, smooth=True).headline[:, SMOOTHED_TREND]
        trend = Mixture(*moments.transpose(1, 2, 0))
        return {"trend": _states(model, trend, *h[:, 0].transpose(1, 2, 0))[0]}

    titles = {"trend": "Trend", "xi_eta": "Trend volatility", "xi_v": "Transitory volatility"}
    draws = np.moveaxis(posterior.parameters_of(positions), -1, 0)
    return Posterior(
        parameters={p: Parameter(LABELS[p], x) for p, x in zip(model.names, draws, strict=True)},
        states={
            state: State(title, so_far, final, logged=state != "trend")
            for (state, title), so_far, final in zip(
                titles.items(), filtered, smoothed, strict=True
            )
        },
        forecast=_forecast(model, theta, h[-1], smoothed[0], np.eye(HORIZON), options.seed),
        convergence=convergence,
        method=(
            "The parameters and both volatility paths are drawn from their posterior by Hamiltonian "
            "Monte Carlo, with the trend integrated out by the Kalman filter. Filtered states come "
            "from a particle filter at those draws of the parameters."
        ),
        notes=[
            f"The volatilities' starting level comes from the first {OPENING_QUARTERS} values of "
            f"inflation, and the transitory one is at least {np.sqrt(model.least_noise):.2g}. The "
            f"steps of each log variance have an sd whose prior has mode {posterior.PRIOR_SCALE} "
            f"and mean {2 * posterior.PRIOR_SCALE}."
        ],
        warnings=_warnings(noise, smoothed),
        sizes={"particles": _PARTICLES},
        refilter=refilter,
    )


def _warnings(filter_noise: float, smoothed: list[Mixture]) -> list[str]:
    _, permanent, transitory = (np.median(state.means[:, -1]) for state in smoothed)
    warnings = []
    if not filter_noise <= _NOISIEST_FILTER:
        warnings.append("The particle filter is noisy on this sample: prefer the smoothed states.")
    if np.exp(transitory - permanent) < _LEAST_NOISE_RATIO:
        warnings.append(
            "The model takes nearly every recent change in inflation to be permanent, so its trend "
            "is little more than the latest rate, and may move far outside its band next quarter."
        )
    return warnings


def _rounds(options: Options) -> list[int]:
    return [options.draws] if options.draws else [_DRAWS] * _MOST_ROUNDS


def _chains(target: posterior.Target, options: Options) -> tuple[np.ndarray, Convergence]:
    """Return (chains, draws, d) positions. Unless the user chose their length, they grow."""
    samplers = posterior.new_samplers(target, options.chains, options.seed)
    run, convergence = sample_until_converged(
        samplers,
        _rounds(options),
        posterior.parameters_of,
        list(LABELS),
        threads=options.threads,
        progress=options.progress,
    )
    return run.rows[..., POSITION], convergence


def _states(
    model: Univariate, trend: Mixture, permanent: np.ndarray, transitory: np.ndarray
) -> list[Mixture]:
    """Return the trend and the two log standard deviations, without the sample's first row.

    Args:
        trend: its (n, T + 1) moments.
        permanent, transitory: the (n, T + 1) log variances.
    """
    variances = np.maximum(trend.variances, 1e-6 * model.least_noise)  # against rounding
    log_sds = (permanent / 2, np.logaddexp(transitory, np.log(model.least_noise)) / 2)
    states = [Mixture(trend.means[:, 1:], variances[:, 1:])]
    for log_sd in log_sds:
        states.append(Mixture(log_sd[:, 1:], np.zeros_like(log_sd[:, 1:])))
    return states


def _filtered(
    model: Univariate, theta: np.ndarray, options: Options
) -> tuple[list[Mixture], float]:
    """Return `_states` given the data to each date, and the sd of the filter's log likelihood."""
    chosen = theta[:: math.ceil(len(theta) / _FILTERS)]

    def run(number: int, values: np.ndarray) -> tuple[float, np.ndarray]:
        stream = new_stream(options.seed, "ucsv", "filter", number)
        return filtered_draws(model, values, _PARTICLES, stream, _COMPONENTS // len(chosen))

    with ThreadPoolExecutor(options.threads) as pool:
        kept = [draws for _, draws in pool.map(run, range(len(chosen)), chosen)]
    means, variances, permanent, transitory = np.concatenate(kept, axis=1)
    noise = np.std([run(-number, theta.mean(axis=0))[0] for number in range(1, 11)], ddof=1)
    return _states(model, Mixture(means, variances), permanent, transitory), float(noise)


def _forecast(
    model: Univariate,
    theta: np.ndarray,
    last: np.ndarray,
    trend: Mixture,
    weights: np.ndarray,
    seed: int,
) -> Mixture:
    """Forecast k means of inflation, with one simulated future for each draw's log variances.

    Args:
        last: (1, 2, n) the log variances in the last quarter.
        weights: (k, H) those of the quarters ahead in each mean.
    """
    sigma_eta, sigma_eps, rho = theta.T
    steps = new_generator(seed, "ucsv", "forecast").standard_normal(
        (weights.shape[1], 1, 2, len(theta))
    )
    first, second = steps[:, :, PERMANENT], steps[:, :, TRANSITORY]
    second[:] = sigma_eps * (rho * first + np.sqrt(1 - rho**2) * second)
    first *= sigma_eta
    future = model.headline_variances(model.start, last + steps.cumsum(axis=0))
    lasting = weights[:, ::-1].cumsum(axis=1)[:, ::-1]  # a permanent shock moves all later quarters
    shocks = lasting**2 @ future[:, PERMANENT] + weights**2 @ future[:, TRANSITORY]
    return Mixture(
        trend.means[:, -1:].repeat(len(weights), axis=1), trend.variances[:, -1:] + shocks.T
    )
