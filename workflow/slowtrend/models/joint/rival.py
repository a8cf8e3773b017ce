"""The joint model, given its volatilities, as a statsmodels filter: a yardstick and a benchmark.

It shares no matrices with `models.state_space`. Its states are τ, ε, Fτ, Fε and ν, each column's
error, any lasting rounding error, and as many lags of inflation as the answers reach back.
"""

import numpy as np
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from slowtrend.models.joint.description import INITIAL_SDS
from slowtrend.models.joint.history import History, Scales
from slowtrend.models.joint.layout import OF_SURVEY, Parameters
from slowtrend.models.state_space.surveys import ROUNDING_PERSISTENCE

TREND, GAP, TREND_VIEW, GAP_VIEW, NOISE, ERRORS = range(6)


def statsmodels_filter(
    history: History, scales: Scales, theta: np.ndarray, multipliers: np.ndarray
) -> KalmanSmoother:
    """`multipliers` is (T, 4), one of `Draws.multipliers`."""
    p, columns, quarters = Parameters.of(theta), history.survey.columns, len(history.inflation)
    lam, persistence, error_sds = p.stickiness, p.error_persistence, p.error_sds
    error_variances = error_sds**2 * multipliers[:, OF_SURVEY:]
    if scales.lasting is not None:
        persistence = np.append(persistence, ROUNDING_PERSISTENCE)
        error_sds = np.append(error_sds, np.sqrt(1 - ROUNDING_PERSISTENCE**2))
        error_variances = np.column_stack([error_variances, np.full(quarters, error_sds[-1] ** 2)])
    errors = ERRORS + np.arange(error_sds.size)
    lags = errors[-1] + 1 + np.arange(max(0, *(-column.offsets[0] for column in columns)))
    size = ERRORS + errors.size + lags.size

    transition, selection = np.zeros((size, size)), np.zeros((size, OF_SURVEY + errors.size))
    transition[[TREND, GAP, NOISE], [TREND, GAP, NOISE]] = 1.0, p.rho, p.psi
    transition[errors, errors] = persistence
    selection[[TREND, GAP, NOISE, *errors]] = np.eye(selection.shape[1])
    for view, truth, kept in ((TREND_VIEW, TREND, lam), (GAP_VIEW, GAP, lam * p.rho)):
        transition[view] = (1 - lam) * transition[truth]
        transition[view, view], selection[view] = kept, (1 - lam) * selection[truth]
    transition[lags[:1, None], [TREND, GAP, NOISE]] = transition[lags[1:], lags[:-1]] = 1.0
    variances = np.hstack([p.shock_sds**2 * multipliers[:, :OF_SURVEY], error_variances])
    shocks = variances[:, :, None] * np.eye(variances.shape[1])

    design = np.zeros((len(columns) + 1, size, quarters))
    design[-1, [TREND, GAP, NOISE]] = 1.0
    for j, column in enumerate(columns):
        design[j, errors[j]] = 1.0
        if scales.lasting is not None:
            design[j, errors[-1]] = scales.lasting[j]
        for h, weights in zip(column.offsets, column.weights.T, strict=True):
            if h < 0:
                design[j, lags[-h - 1]] = weights
            else:
                design[j, TREND_VIEW] += weights
                design[j, GAP_VIEW] += weights * p.rho**h
            if h == 0:
                design[j, NOISE] = weights * p.kappa

    trend, trend_lag, gap, gap_lag, noise = scales.spread * np.array(INITIAL_SDS)
    mean, root = np.zeros(size), np.zeros((size, size))
    mean[[TREND, TREND_VIEW]] = scales.centre
    root[[TREND, TREND_VIEW], TREND], root[[GAP, GAP_VIEW], GAP] = trend, gap
    root[[TREND_VIEW, GAP_VIEW], [TREND_VIEW, GAP_VIEW]] = lam * trend_lag, lam * gap_lag
    root[NOISE, NOISE] = noise
    root[errors, errors] = error_sds / np.sqrt(1 - persistence**2)
    root = transition @ root

    model = KalmanSmoother(len(columns) + 1, size, selection.shape[1])
    model.bind(np.column_stack([history.survey.values, history.inflation]).copy(order="C"))
    model["design"], model["transition"], model["selection"] = design, transition, selection
    model["obs_cov"] = np.diag([*scales.rounding**2, 0.0])
    model["state_cov"] = np.roll(shocks, -1, axis=0).T  # statsmodels dates a shock a quarter early
    model.initialize_known(transition @ mean, root @ root.T + selection @ shocks[0] @ selection.T)
    return model
