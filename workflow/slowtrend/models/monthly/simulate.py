"""Data drawn from the monthly model, written from its equations and not from the filter's matrices."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from slowtrend.data.monthly import Monthly, Question
from slowtrend.data.surveys.horizons import parse_horizon
from slowtrend.models.monthly.description import INITIAL_SDS, MONTHS_A_QUARTER, describe
from slowtrend.models.monthly.history import History
from slowtrend.models.monthly.priors import build_priors
from slowtrend.models.state_space.description import DEGREES, Volatility
from slowtrend.models.state_space.draws import Draws
from slowtrend.models.state_space.surveys import LEAST_ROUNDING, Scales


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
        starts = [horizon.target(month).monthly_weights().first for month in asked.tolist()]
        asked = asked[np.array(starts) >= first]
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
    truth = _draw_volatilities(theta, p, description.volatilities, months, generator)
    relative_sds = np.sqrt(truth.multipliers()[0])

    def first_value(name: str) -> float:
        return INITIAL_SDS[name] * scales.spread * generator.standard_normal()

    def drawn(state: str, first: float, persistence: float) -> np.ndarray:
        sds = (
            description.first_sd(state, theta[None])
            * relative_sds[:, description.volatility_of(state)]
        )
        return _ar1(first, persistence, sds * generator.standard_normal(months))

    first_trend, first_gap = scales.centre + first_value("trend"), first_value("gap")
    trend = drawn("trend", first_trend, 1.0)
    gap = drawn("gap", first_gap, p["rho"])
    noise = drawn("noise", first_value("noise"), p["psi"])
    unseen = core_noise = np.zeros(months)
    if asked.questions:
        unseen = drawn("unseen", first_value("unseen"), p["rho_unseen"])
    if asked.has_core:
        core_noise = drawn("core_noise", first_value("core_noise"), p["psi_core"])
    headline = trend + gap + unseen + core_noise + noise
    core = trend + p.get("alpha", 1.0) * gap + unseen + core_noise + first_value("core_offset")
    prices = np.column_stack([core, headline] if asked.has_core else [headline])

    lam, questions = p.get("lambda", 0.0), []
    trend_view = _ar1(first_trend - lam * first_value("trend_lag"), lam, (1 - lam) * trend)
    gap_view = _ar1(first_gap - lam * first_value("gap_lag"), lam * p["rho"], (1 - lam) * gap)
    for j, question in enumerate(asked.questions, 1):
        phi, sd = p[f"phi_{j}"], f"sd_error_{j}"
        errors = drawn(f"error_{j}", generator.normal(0, p[sd] / np.sqrt(1 - phi**2)), phi)
        if question.biased:
            errors += (
                first_value("offset") + generator.normal(0, p[f"sd_offset_{j}"], months).cumsum()
            )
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
    theta: np.ndarray,
    p: Mapping[str, float],
    volatilities: Sequence[Volatility],
    months: int,
    generator: np.random.Generator,
) -> Draws:
    changes, log_tails = np.zeros((2, months, len(volatilities)))
    moves = np.arange(MONTHS_A_QUARTER, months, MONTHS_A_QUARTER)
    by_step = {each.step: generator.normal(0, p[each.step], moves.size) for each in volatilities}
    for k, volatility in enumerate(volatilities):
        changes[moves, k] = by_step[volatility.step]
        if volatility.fat_tailed:
            log_tails[:, k] = np.log(DEGREES / generator.chisquare(DEGREES, months))
    return Draws(theta[None], changes.cumsum(axis=0)[None], log_tails[None])
