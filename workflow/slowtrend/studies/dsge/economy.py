"""The US economy as the drifting model sees it (sections 4.7, 6.7, 6.9).

At one parameter value the histories come from the particle filter, in the authors' form. From the
posterior, each draw has its own parameters and one history, in the scaled form.
"""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.studies.dsge.particle_filter.filter import PROPOSALS, History
from slowtrend.studies.dsge.particle_filter.simulation import (
    draw_histories,
    impulse_response,
    linear_part,
    replay,
    scaled,
)
from slowtrend.studies.dsge.particle_filter.smoothing import smooth
from slowtrend.studies.dsge.particle_filter.summary import likelihood_noise
from slowtrend.studies.dsge.periods import (
    SWAPS,
    TENURES,
    WINDOWS,
    annualised,
    era_moments,
    moments,
    within,
)
from slowtrend.studies.dsge.records import Band, Counterfactual, Economy
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.setting_types import JobSettings
from slowtrend.studies.dsge.solve.business_cycle import VOLATILE_SHOCKS, business_cycle_model
from slowtrend.studies.dsge.solve.perturbation import solve
from slowtrend.studies.dsge.solve.state_space import StateSpace, state_space

HORIZON = 20
_RUN_OUT = 12  # more quarters, to catch a future that has begun to explode by the horizon
_FEWEST_FUTURES = 24  # for each posterior draw
_TAILS = (0.05, 0.95)
CALM = "constant_volatility"


class _Batch(NamedTuple):
    """Histories that share their parameters. `form` prepares a history for `replay`."""

    parameters: Mapping[str, float]
    system: StateSpace
    histories: History
    form: Callable[[History], History]


class _Draws(NamedTuple):
    """Each array's first axis counts histories, or for a response, batches."""

    states: dict[str, np.ndarray]
    volatilities: dict[str, np.ndarray]
    stances: dict[str, np.ndarray]
    responses: dict[str, np.ndarray]
    paths: dict[str, np.ndarray]
    checks: dict[str, np.ndarray]


def describe_economy(
    parameters: Mapping[str, float],
    data: np.ndarray,
    quarters: Sequence[str],
    settings: JobSettings,
) -> Economy:
    """Describe the economy at one parameter value.

    Of the settings it reads `seed`, `likelihood`, `smoother` and `response_draws`.
    """
    system = state_space(solve(business_cycle_model(), parameters))
    stream = new_stream(settings["seed"], "dsge", "smoother")
    histories = smooth(system, data, **settings["smoother"], stream=stream)
    batch = _Batch(parameters, system, histories, lambda history: history)
    return _describe([batch], settings["response_draws"], system, data, quarters, settings)


def describe_posterior(
    density: Density, draws: np.ndarray, quarters: Sequence[str], settings: JobSettings
) -> Economy:
    """Describe the economy over (n, columns) stored draws.

    The likelihood in the authors' form is taken at their medians.
    """
    posterior, generator = density.posterior, new_generator(settings["seed"], "dsge", "histories")
    positions, count = density.unconstrain(draws), len(posterior.names)
    batches = (
        _Batch(
            posterior.parameters(position[:count]),
            posterior.system(position[:count]),
            posterior_history(density, position, generator),
            scaled,
        )
        for position in positions
    )
    futures = max(settings["response_draws"] // len(draws), _FEWEST_FUTURES)
    centre = posterior.system(np.median(positions[:, :count], axis=0))
    return _describe(batches, futures, centre, posterior.data, quarters, settings)


def posterior_history(
    density: Density, position: np.ndarray, generator: np.random.Generator
) -> History:
    """One history, with a draw of the volatilities that the density integrates out."""
    fit, unknowns = density.fit(position), density.split(position)
    h = np.column_stack([volatility.draw(generator) for volatility in fit.volatilities])
    innovations = np.hstack([fit.path.shocks * np.exp(-h), unknowns.innovations])
    return History(fit.path.arguments[:1, : unknowns.start.size], innovations[None], h[None])


def with_drift(system: StateSpace, history: History, drift: np.ndarray) -> History:
    """The same history, with the policy innovations that make the drift follow (..., T) `drift`."""
    state, shock = system.states.index("drift"), system.shocks.index("drift")
    persistence, scale = system.transition.linear[state, [state, len(system.states) + shock]]
    before = np.concatenate([history.start[..., [state]], drift[..., :-1]], axis=-1)
    innovations = history.innovations.copy()
    innovations[..., shock] = (drift - persistence * before) / scale
    return history._replace(innovations=innovations)


def _describe(
    batches: Iterable[_Batch],
    futures: int,
    centre: StateSpace,
    data: np.ndarray,
    quarters: Sequence[str],
    settings: JobSettings,
) -> Economy:
    generator = new_generator(settings["seed"], "dsge", "responses")
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # all have exploded
        each = [_explore(batch, futures, data, quarters, generator) for batch in batches]
        states, volatilities, stances, responses, paths, checks = map(
            _joined, zip(*each, strict=True)
        )
        tables = {CALM: era_moments(paths[CALM], quarters)}
        for guest, host in SWAPS:
            name = f"{guest}_to_{host}"
            tables[name] = {host: moments(paths[name], within(quarters, WINDOWS[host]))}
        tables[CALM]["ratio"] = tables[CALM]["after"] / tables[CALM]["before"]
        sizes = checks["innovation_sizes"].mean(axis=0)[: len(VOLATILE_SHOCKS)]
        return Economy(
            likelihood={name: likelihood_noise(centre, data, name, settings) for name in PROPOSALS},
            replay_error=checks["replay_error"].max(),
            mean_inflation=float(np.median(checks["mean_inflation"])),
            inflation_gaps={name: float(np.median(checks[name])) for name in ("actual", "linear")},
            shocks={name: _band(states[name]) for name in VOLATILE_SHOCKS},
            volatilities={name: _band(draws) for name, draws in volatilities.items()},
            innovation_sizes=dict(zip(VOLATILE_SHOCKS, sizes.tolist(), strict=True)),
            policy=_band(states["policy"]),
            stances={chair: float(draws.mean()) for chair, draws in stances.items()},
            stance_bands={chair: _quantiles(draws, _TAILS) for chair, draws in stances.items()},
            responses={key: _quantiles(draws, 0.5) for key, draws in responses.items()},
            response_bands={key: _quantiles(draws, _TAILS) for key, draws in responses.items()},
            exploded_futures=checks["exploded"].mean(),
            counterfactuals={name: _counterfactual(paths[name], tables[name]) for name in paths},
        )


def _joined(parts: Sequence[Mapping[str, np.ndarray]]) -> dict[str, np.ndarray]:
    """Join the batches' arrays of each name along their first axis."""
    joined = {}
    for name in parts[0]:
        joined[name] = np.concatenate([part[name] for part in parts])
    return joined


def _explore(
    batch: _Batch,
    futures: int,
    data: np.ndarray,
    quarters: Sequence[str],
    generator: np.random.Generator,
) -> _Draws:
    """Replay a batch's histories as they were, under other chairmen, and with constant volatility."""
    parameters, system, histories, form = batch
    realised = form(histories)
    path, fitted = replay(system, realised)
    drift, response = path[..., system.states.index("drift")], np.exp(parameters["log_gamma_Pi"])
    states = {"policy": response * np.exp(drift)}
    for i, name in enumerate(VOLATILE_SHOCKS):
        if name in system.states:
            states[name] = path[..., system.states.index(name)]
        else:
            whole = realised.innovations[..., i] * (1 + realised.volatilities[..., i])
            states[name] = np.exp(parameters[f"log_sigma_{name}"]) * whole
    tenures = {chair: within(quarters, span) for chair, span in TENURES.items()}
    stances = {chair: states["policy"][:, years].mean(axis=1) for chair, years in tenures.items()}
    levels = {chair: float(np.log(each.mean() / response)) for chair, each in stances.items()}

    h = histories.volatilities
    altered = {}
    for guest, host in SWAPS:
        swapped = np.where(within(quarters, WINDOWS[host]), levels[guest], drift)
        altered[f"{guest}_to_{host}"] = with_drift(system, histories, swapped)
    constant = np.broadcast_to(h.mean(axis=1, keepdims=True), h.shape)
    altered[CALM] = histories._replace(volatilities=constant)
    together = History(*map(np.stack, zip(*altered.values(), strict=True)))
    paths = annualised(replay(system, form(together))[1], system.observables)
    responses, exploded = _responses(batch, levels, futures, generator)
    first_order = linear_part(system, realised, path)
    checks = {
        "replay_error": np.abs(fitted - data).max(),
        "mean_inflation": annualised(system.stationary_observables, system.observables)[0],
        "actual": annualised(data - system.steady, system.observables)[..., 0].mean(),
        "linear": annualised(first_order, system.observables)[..., 0].mean(),
        "exploded": exploded,
        "innovation_sizes": np.sqrt(np.mean(histories.innovations**2, axis=(0, 1))),
    }
    return _Draws(
        states,
        dict(zip(VOLATILE_SHOCKS, np.moveaxis(h, -1, 0), strict=True)),
        stances,
        responses,
        dict(zip(altered, paths, strict=True)),
        {key: np.array([value]) for key, value in checks.items()},
    )


def _responses(
    batch: _Batch, levels: Mapping[str, float], count: int, generator: np.random.Generator
) -> tuple[dict[str, np.ndarray], float]:
    """Find the responses to each shock, and to the policy shock under each chairman's drift.

    They start from the stationary mean. Also return the largest share of futures that exploded.
    """
    system = batch.system
    futures = batch.form(draw_histories(system, count, HORIZON + _RUN_OUT, generator))
    futures.start[:] = system.stationary[0]
    results = {shock: impulse_response(system, futures, shock) for shock in VOLATILE_SHOCKS}
    for chair, level in levels.items():
        futures.start[:, system.states.index("drift")] = level
        held = with_drift(system, futures, np.full((count, HORIZON + _RUN_OUT), level))
        results[chair] = impulse_response(system, held, "xi")
    means = {
        key: annualised(mean[None, :HORIZON], system.observables)
        for key, (mean, _) in results.items()
    }
    return means, max(exploded for _, exploded in results.values()) / count


def _quantiles(draws: np.ndarray, levels: float | Sequence[float]) -> np.ndarray:
    """Take quantiles over the histories that have not exploded, or NaN once half of them have."""
    most_remain = np.isnan(draws).mean(axis=0) < 0.5
    return np.where(most_remain, np.nanquantile(draws, levels, axis=0), np.nan)


def _band(draws: np.ndarray) -> Band:
    lower, median, upper = _quantiles(draws, (_TAILS[0], 0.5, _TAILS[1]))
    mean, sd = draws.mean(axis=0), draws.std(axis=0, ddof=1)
    return Band(mean=mean, sd=sd, median=median, lower=lower, upper=upper)


def _counterfactual(paths: np.ndarray, tables: Mapping[str, np.ndarray]) -> Counterfactual:
    return Counterfactual(
        path=_quantiles(paths, 0.5),
        band=_quantiles(paths, _TAILS),
        moments={period: _quantiles(table, 0.5) for period, table in tables.items()},
        moment_bands={period: _quantiles(table, _TAILS) for period, table in tables.items()},
        exploded=np.isnan(paths[:, -1, 0]).mean(),
    )
