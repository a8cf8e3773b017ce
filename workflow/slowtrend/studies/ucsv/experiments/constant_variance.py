"""Section 5.1's benchmark without stochastic volatility, and two checks on statistics of fit.

The paper does not say which cycle its benchmark has. Ours is UCSV-SW with both variances constant,
the local level model. It keeps UCSV-SW's first trend, so the two likelihoods can be compared.
"""

import numpy as np
from scipy.optimize import minimize

from slowtrend.models.ucsv.model import PREDICTION, Conditional, repeated
from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.studies.ucsv.estimator.signals import log_scores
from slowtrend.studies.ucsv.records import ConstantVariance

CONSTANT = "UC"
LAGS = 12
_REACH = 20.0  # of a log variance from its start; at that distance the shock has vanished


def fit_constant_variance(y: np.ndarray) -> ConstantVariance:
    """Exact maximum likelihood on (T,) inflation with no gaps, in its own units."""
    model = Univariate("UCSV-SW", y)

    def filtered(log_variances: np.ndarray) -> Conditional:
        path = np.tile(log_variances, (model.periods, 1, 1))
        return model.given(model.start, repeated(path), smooth=True)

    def descent(log_variances: np.ndarray) -> tuple[float, np.ndarray]:
        run = filtered(log_variances)
        return -run.log_likelihood[0], -run.gradient[:, 0, :, 0].sum(axis=0)

    start = model.centres[0]
    bounds = np.column_stack([start - _REACH, start + _REACH])
    found = minimize(descent, start, jac=True, bounds=bounds)
    # As in the other models, the first prediction is diffuse and is not scored.
    means, variances = filtered(found.x).headline[1:, PREDICTION, 0].T
    errors = y[1:] - means
    permanent, transitory = np.exp(found.x / 2)
    return {
        "permanent_volatility": permanent,
        "transitory_volatility": transitory,
        "log_likelihood": -found.fun,
        "rmse": np.sqrt(np.mean(errors**2)),
        "mpls": log_scores(errors, variances).mean(),
        "autoregression_rmse": autoregression_rmse(y),
    }


def autoregression_rmse(y: np.ndarray) -> float:
    """The in-sample error of least squares on a constant and `LAGS` lags of (T,) `y`."""
    windows = np.lib.stride_tricks.sliding_window_view(y, LAGS + 1)
    regressors, outcomes = np.column_stack([np.ones(len(windows)), windows[:, :-1]]), windows[:, -1]
    errors = outcomes - regressors @ np.linalg.lstsq(regressors, outcomes)[0]
    return float(np.sqrt(np.mean(errors**2)))


def implied_score(rmse: float) -> float:
    """The mean log score of normal forecasts with one variance, fitted to errors of this size."""
    return float(log_scores(np.array(rmse), np.array(rmse**2)))
