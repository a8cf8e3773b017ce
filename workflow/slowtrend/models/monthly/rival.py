"""The monthly model, given its volatilities, as a statsmodels filter: a yardstick and a benchmark.

It shares no matrices with `models.state_space`. It has the forecasters' views Fτ and Fε as states,
and as many lags of headline inflation as the answers reach back. A part that the model lacks for
these data is a state that stays at zero.
"""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from slowtrend.models.monthly.description import INITIAL_SDS, describe
from slowtrend.models.monthly.history import History
from slowtrend.models.state_space.surveys import Scales

TREND, GAP, UNSEEN, CORE_NOISE, NOISE, CORE_OFFSET, TREND_VIEW, GAP_VIEW, ERRORS = range(9)
_IN_HEADLINE = [TREND, GAP, UNSEEN, CORE_NOISE, NOISE]


def statsmodels_filter(
    history: History,
    scales: Scales,
    theta: np.ndarray,
    multipliers: np.ndarray,
    *,
    with_lags: bool = True,
) -> KalmanSmoother:
    """`multipliers` is (T, G), one of `Draws.multipliers`.

    Args:
        with_lags: if false, past prices are taken off the answers instead of being states. That is
            statsmodels' fastest form, and needs every price.
    """
    description, months = describe(history, scales), len(history.prices)
    p = defaultdict(float, zip(description.parameters, theta.tolist(), strict=True))

    def drifting(state: str, variance: float) -> np.ndarray:
        if all(part.name != state for part in description.components):
            return np.zeros(months)
        return variance * multipliers[:, description.volatility_of(state)]

    biased = [j for j, question in enumerate(history.questions, 1) if question.biased]
    errors = {j: ERRORS + j - 1 for j in range(1, len(history.questions) + 1)}
    offsets = {j: ERRORS + len(errors) + place for place, j in enumerate(biased)}
    reach = max((reply.period - reply.target.first for reply in history.replies()), default=0)
    moved = ERRORS + len(errors) + len(offsets)
    lags = moved + np.arange(max(reach, 0) if with_lags else 0)
    size = moved + lags.size

    # Each state's persistence, its shock's variances, and its sd before the first month.
    first = {name: sd * scales.spread for name, sd in INITIAL_SDS.items()}
    of_unseen = p["share_unseen"] * p["sd_core"] ** 2 if history.has_core else p["sd_unseen"] ** 2
    laws = {
        TREND: (1.0, drifting("trend", p["sd_trend"] ** 2), first["trend"]),
        GAP: (p["rho"], drifting("gap", p["sd_gap"] ** 2), first["gap"]),
        UNSEEN: (p["rho_unseen"], drifting("unseen", of_unseen), first["unseen"]),
        CORE_NOISE: (p["psi_core"], drifting("core_noise", p["sd_core"] ** 2), first["core_noise"]),
        NOISE: (p["psi"], drifting("noise", p["sd_noise"] ** 2), first["noise"]),
        CORE_OFFSET: (1.0, np.zeros(months), first["core_offset"]),
    }
    for j, state in errors.items():
        phi, sd = p[f"phi_{j}"], p[f"sd_error_{j}"]
        laws[state] = (
            phi,
            drifting(f"error_{j}", p[f"sd_error_{j}"] ** 2),
            sd / np.sqrt(1 - phi**2),
        )
    for j, state in offsets.items():
        laws[state] = (1.0, np.full(months, p[f"sd_offset_{j}"] ** 2), first["offset"])

    transition, root = np.zeros((2, size, size))
    selection, shocks = np.zeros((size, len(laws))), np.zeros((months, len(laws), len(laws)))
    for shock, (state, (persistence, variances, first_sd)) in enumerate(laws.items()):
        transition[state, state], root[state, state] = persistence, first_sd
        selection[state, shock], shocks[:, shock, shock] = 1.0, variances
    lam = p["lambda"]
    for view, truth, lag in ((TREND_VIEW, TREND, "trend_lag"), (GAP_VIEW, GAP, "gap_lag")):
        transition[view], selection[view] = (
            (1 - lam) * transition[truth],
            (1 - lam) * selection[truth],
        )
        transition[view, view] = lam * transition[truth, truth]
        root[view, truth], root[view, view] = root[truth, truth], lam * first[lag]
    transition[lags[:1, None], _IN_HEADLINE] = transition[lags[1:], lags[:-1]] = 1.0
    mean = np.zeros(size)
    mean[[TREND, TREND_VIEW]] = scales.centre
    root = transition @ root

    values, design = _measurements(history, p, offsets, lags, size)
    model = KalmanSmoother(values.shape[1], size, len(laws))
    model.bind(values)
    model["design"], model["transition"], model["selection"] = design, transition, selection
    model["obs_cov"] = np.diag([*scales.rounding**2, *np.zeros(history.prices.shape[1])])
    model["state_cov"] = np.roll(shocks, -1, axis=0).T  # statsmodels dates a shock a month early
    model.initialize_known(transition @ mean, root @ root.T + selection @ shocks[0] @ selection.T)
    return model


def _measurements(
    history: History,
    p: Mapping[str, float],
    offsets: Mapping[int, int],
    lags: np.ndarray,
    size: int,
) -> tuple[np.ndarray, np.ndarray]:
    """The (T, series) values and the (series, states, T) design."""
    months, columns = len(history.prices), len(history.questions)
    values = np.hstack([np.full((months, columns), np.nan), history.prices])
    design = np.zeros((values.shape[1], size, months))
    design[-1, _IN_HEADLINE] = 1.0
    if history.has_core:
        design[-2, [TREND, UNSEEN, CORE_NOISE, CORE_OFFSET]] = 1.0
        design[-2, GAP] = p["alpha"] if columns else 1.0
    for column, t, (start, weights), value in history.replies():
        values[t, column], row = value, design[column, :, t]
        row[ERRORS + column] = 1.0
        if column + 1 in offsets:
            row[offsets[column + 1]], row[NOISE] = 1.0, p[f"beta_{column + 1}"]
        for h, weight in enumerate(weights, start - t):
            if h >= 0:
                row[TREND_VIEW] += weight
                row[GAP_VIEW] += weight * p["rho"] ** h
                row[NOISE] += weight * p["kappa"] * p["psi"] ** h
            elif lags.size:
                row[lags[-h - 1]] = weight
            else:
                values[t, column] -= weight * history.headline[t + h]
    return values, design
