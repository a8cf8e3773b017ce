"""Signal extraction: the headline trend and volatilities given all data, and in-sample fit."""

import numpy as np

from slowtrend.models.ucsv.importance import Proposal, normalised
from slowtrend.models.ucsv.model import repeated
from slowtrend.posterior.mixtures import mixture_quantiles
from slowtrend.studies.ucsv.estimator.annealing import Draws

COVERAGE = 0.95
STATES = ("trend", "permanent_volatility", "transitory_volatility")
PROBABILITIES = (0.5, (1 - COVERAGE) / 2, (1 + COVERAGE) / 2)
_COMPONENTS = 400  # equally weighted draws that stand for the rest in the trend's band


def extract(proposal: Proposal, draws: Draws) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Bands for `STATES`, each (4, T): mean, median, lower and upper; and one-step predictions.

    Volatilities are standard deviations. The predictions, (2, T) means and variances, are those of
    the paper's Section 5.1: the Kalman filter's on the estimated log variances, which have seen the
    whole sample.
    """
    model, theta = proposal.model, proposal.theta
    usable = np.isfinite(draws.log_weights)
    h, _, conditional = proposal.weigh(draws.shocks, smooth=True)
    shares = normalised(draws.log_weights[usable])
    means, variances = np.moveaxis(conditional.headline[:, 2:, usable], 1, 0)
    picks = np.searchsorted(shares.cumsum(), (np.arange(_COMPONENTS) + 0.5) / _COMPONENTS)
    variances = np.maximum(variances, 1e-14 * model.opening.trend_variance[0])  # against rounding
    band = mixture_quantiles(means.T[picks], variances.T[picks], PROBABILITIES)
    bands = [np.vstack([means @ shares, band])]
    for volatility in np.sqrt(np.moveaxis(model.headline_variances(theta, h)[..., usable], 1, 0)):
        quantiles = np.quantile(
            volatility, PROBABILITIES, axis=1, weights=shares, method="inverted_cdf"
        )
        bands.append(np.vstack([volatility @ shares, quantiles]))
    predictions = model.given(theta, repeated(h[..., usable] @ shares)).headline[:, :2, 0]
    return dict(zip(STATES, bands, strict=True)), predictions.T


def log_scores(errors: np.ndarray, variances: np.ndarray) -> np.ndarray:
    return -0.5 * (np.log(2 * np.pi * variances) + errors**2 / variances)
