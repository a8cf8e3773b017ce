"""Data drawn from the joint model, written from its equations and not from the filter's matrices."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from slowtrend.data.surveys.record import Survey
from slowtrend.models.joint.description import INITIAL_SDS
from slowtrend.models.joint.history import History, Scales
from slowtrend.models.joint.layout import OF_NOISE, OF_SURVEY, VOLATILITIES, Parameters
from slowtrend.models.joint.priors import build_priors
from slowtrend.models.state_space.description import DEGREES
from slowtrend.models.state_space.draws import Draws
from slowtrend.models.state_space.surveys import LEAST_ROUNDING


class Simulation(NamedTuple):
    """The data, the one draw behind them, and the true (T,) paths."""

    history: History
    truth: Draws
    trend: np.ndarray
    gap: np.ndarray
    noise: np.ndarray


def simulate(
    theta: np.ndarray,
    asked: Survey,
    scales: Scales,
    generator: np.random.Generator,
    outliers: Mapping[int, float] | None = None,
) -> Simulation:
    """Draw prices, and an answer wherever `asked` has one that needs no earlier prices.

    Args:
        outliers: points to add to the noise's shock, by the quarter's position.
    """
    p, quarters, normal = Parameters.of(theta), len(asked.quarters), generator.standard_normal
    lam, phi = p.stickiness, p.error_persistence
    log_variances = np.zeros((quarters, VOLATILITIES))
    log_variances[1:] = np.cumsum(p.steps * normal((quarters - 1, VOLATILITIES)), axis=0)
    log_tails = np.zeros((quarters, VOLATILITIES))
    log_tails[:, OF_NOISE] = np.log(DEGREES / generator.chisquare(DEGREES, quarters))
    truth = Draws(theta[None], log_variances[None], log_tails[None])
    relative_sds = np.sqrt(truth.multipliers()[0])

    trend, trend_lag, gap, gap_lag, noise = scales.spread * np.array(INITIAL_SDS) * normal(5)
    trend += scales.centre
    trend_view, gap_view = trend - lam * trend_lag, gap - lam * gap_lag
    errors = p.error_sds / np.sqrt(1 - phi**2) * normal(phi.size)
    parts, answers = np.empty((quarters, 3)), np.full((quarters, phi.size), np.nan)
    for t in range(quarters):
        to_trend, to_gap, to_noise = p.shock_sds * relative_sds[t, :OF_SURVEY] * normal(3)
        trend, gap = trend + to_trend, p.rho * gap + to_gap
        noise = p.psi * noise + to_noise + (outliers or {}).get(t, 0.0)
        trend_view = lam * trend_view + (1 - lam) * trend
        gap_view = lam * p.rho * gap_view + (1 - lam) * gap
        errors = phi * errors + p.error_sds * relative_sds[t, OF_SURVEY] * normal(phi.size)
        parts[t] = trend, gap, noise
        for j, column in enumerate(asked.columns):
            used = column.weights[t] != 0
            ahead = column.offsets[used]
            if np.isnan(column.values[t]) or t + ahead[0] < 0:
                continue
            rates = trend_view + p.rho ** np.abs(ahead) * gap_view
            rates[ahead == 0] += p.kappa * noise
            rates[ahead < 0] = parts[t + ahead[ahead < 0]].sum(axis=1)
            answers[t, j] = column.weights[t, used] @ rates + errors[j]
    answers += scales.rounding * normal(answers.shape)
    return Simulation(History(parts.sum(axis=1), asked.with_values(answers)), truth, *parts.T)


def questions(codes: Sequence[str], quarters: int) -> Survey:
    """A survey from 1980Q1 that asks, every quarter, for horizons such as "h1" and "cal2"."""
    return Survey.from_arrays("1980Q1", dict.fromkeys(codes, np.zeros(quarters)), name="simulated")


def typical(
    asked: Survey, generator: np.random.Generator, outliers: Mapping[int, float] | None = None
) -> tuple[Simulation, Scales]:
    """Data drawn at the priors' medians, with inflation near 2 and a spread of 1."""
    scales = Scales(2.0, 1.0, np.full(len(asked.columns), LEAST_ROUNDING))
    priors = build_priors(scales.spread, len(asked.columns))
    return simulate(priors.constrain(priors.means), asked, scales, generator, outliers), scales
