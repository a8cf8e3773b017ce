"""Data drawn from the monthly model, written from its equations and not from the filter's matrices."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from slowtrend.data.monthly import Monthly, Question
from slowtrend.data.surveys.horizons import parse_horizon
from slowtrend.models.monthly.description import INITIAL_SDS, MONTHS_A_QUARTER, describe
from slowtrend.models.monthly.history import History
from slowtrend.models.monthly.priors import build_priors
from slowtrend.models.state_space.description import DEGREES
from slowtrend.models.state_space.draws import Draws
from slowtrend.models.state_space.surveys import LEAST_ROUNDING, Scales

_FAT_TAILED = ("step_core", "step_noise")


class Simulation(NamedTuple):
    """The data, the one draw behind them, and the true (T,) paths."""

    history: History
    truth: Draws
    underlying: np.ndarray
    anchor: np.ndarray


def design(
    codes: Sequence[str],
    months: int,
    *,
    core: bool = True,
    every: int = MONTHS_A_QUARTER,
    biased: Sequence[str] = (),
) -> History:
    """Zeros from January 1980, with a survey that asks for horizons such as "h1" `every` few months.

    An answer is left out if its target starts before the first month.
    """
    first, questions = 12 * 1980, []
    for code in codes:
        horizon = parse_horizon(code)
        asked = np.arange(first, first + months, every)
        asked = asked[[horizon.target(month).monthly_weights().first >= first for month in asked]]
        targets, values = tuple(map(horizon.target, asked.tolist())), np.zeros(asked.size)
        questions.append(
            Question(code, horizon.meaning, asked, targets, values, code, code in biased)
        )
    zeros = np.zeros(months)
    return History.of(Monthly(first, zeros, zeros if core else None, tuple(questions)))


def typical(asked: History, generator: np.random.Generator) -> tuple[Simulation, Scales]:
    """Data drawn at the priors' medians, with inflation near 2 and a spread of 1."""
    scales = Scales(2.0, 1.0, np.full(len(asked.questions), LEAST_ROUNDING))
    priors = build_priors(describe(asked, scales).parameters, scales.spread)
    return simulate(priors.constrain(priors.means), asked, scales, generator), scales


def simulate(
    theta: np.ndarray, asked: History, scales: Scales, generator: np.random.Generator
) -> Simulation:
    """Draw a value for every price and answer that `asked` has room for."""
    description, months = describe(asked, scales), len(asked.prices)
    p = dict(zip(description.parameters, theta.tolist(), strict=True))
    steps = [volatility.step for volatility in description.volatilities]
    truth = _draw_volatilities(theta, {step: p[step] for step in steps}, months, generator)
    relative_sds = dict(zip(steps, np.sqrt(truth.multipliers()[0].T), strict=True))

    def first_value(name: str) -> float:
        return INITIAL_SDS[name] * scales.spread * generator.standard_normal()

    def drawn(first: float, persistence: float, sd: str, step: str | None) -> np.ndarray:
        sds = p[sd] * relative_sds[step] if step else p[sd]
        return _ar1(first, persistence, sds * generator.standard_normal(months))

    first_trend, first_gap = scales.centre + first_value("trend"), first_value("gap")
    trend = drawn(first_trend, 1.0, "sd_trend", "step_trend")
    gap = drawn(first_gap, p["rho"], "sd_gap", "step_gap")
    noise = drawn(first_value("noise"), p["psi"], "sd_noise", "step_noise")
    unseen = core_noise = np.zeros(months)
    if asked.questions:
        unseen = drawn(first_value("unseen"), p["rho_unseen"], "sd_unseen", "step_gap")
    if asked.has_core:
        core_noise = drawn(first_value("core_noise"), p["psi_core"], "sd_core", "step_core")
    headline = trend + gap + unseen + core_noise + noise
    core = trend + p.get("alpha", 1.0) * gap + unseen + core_noise + first_value("core_offset")
    prices = np.column_stack([core, headline] if asked.has_core else [headline])

    lam, questions = p.get("lambda", 0.0), []
    trend_view = _ar1(first_trend - lam * first_value("trend_lag"), lam, (1 - lam) * trend)
    gap_view = _ar1(first_gap - lam * first_value("gap_lag"), lam * p["rho"], (1 - lam) * gap)
    for j, question in enumerate(asked.questions, 1):
        phi, sd = p[f"phi_{j}"], f"sd_error_{j}"
        errors = drawn(generator.normal(0, p[sd] / np.sqrt(1 - phi**2)), phi, sd, "step_survey")
        if question.biased:
            errors += drawn(first_value("offset"), 1.0, f"sd_offset_{j}", None)
            errors += p[f"beta_{j}"] * noise
        values = generator.normal(0, scales.rounding[j - 1], question.values.size)
        for n, t in enumerate((question.months - asked.first).tolist()):
            start, weights = asked.weights(question.targets[n])
            ahead = np.arange(max(start + weights.size - t, 0))
            expected = trend_view[t] + p["rho"] ** ahead * gap_view[t]
            expected += p["kappa"] * p["psi"] ** ahead * noise[t]
            rates = np.append(headline[:t], expected)
            values[n] += weights @ rates[start : start + weights.size] + errors[t]
        questions.append(question._replace(values=values))
    history = asked._replace(prices=prices, questions=tuple(questions))
    return Simulation(history, truth, trend + gap + unseen, trend)


def _ar1(before: float, persistence: float, shocks: np.ndarray) -> np.ndarray:
    path = np.empty(shocks.size)
    for t, shock in enumerate(shocks):
        path[t] = before = persistence * before + shock
    return path


def _draw_volatilities(
    theta: np.ndarray, steps: Mapping[str, float], months: int, generator: np.random.Generator
) -> Draws:
    log_variances, log_tails = np.zeros((2, months, len(steps)))
    moves = np.arange(MONTHS_A_QUARTER, months, MONTHS_A_QUARTER)
    for k, (name, step) in enumerate(steps.items()):
        log_variances[moves, k] = step * generator.standard_normal(moves.size)
        if name in _FAT_TAILED:
            log_tails[:, k] = np.log(DEGREES / generator.chisquare(DEGREES, months))
    return Draws(theta[None], log_variances.cumsum(axis=0)[None], log_tails[None])
