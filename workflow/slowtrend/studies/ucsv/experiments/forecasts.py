"""Section 5.2: forecasts of headline inflation from expanding windows.

A forecast's parameters, initial conditions and volatilities all come from a model that was built
on the data up to its origin, and has never seen the rest.
"""

import numpy as np
from scipy.special import logsumexp

from slowtrend.models.ucsv import smoother
from slowtrend.numerics.streams import new_stream, normals
from slowtrend.studies.ucsv.estimator import catalogue, estimation, stages
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.estimator.signals import log_scores
from slowtrend.studies.ucsv.estimator.tracker import Tracker
from slowtrend.studies.ucsv.records import Scored

HORIZONS = (1, 4, 8, 12)
_COMPONENTS = 1024  # future volatility paths in each predictive density


def predictive(tracker: Tracker) -> tuple[np.ndarray, np.ndarray]:
    """Means and variances, each (HORIZONS, components), of an equal mixture of normals."""
    model, theta = tracker.proposal.model, tracker.proposal.theta
    visits = [tracker.proposal.weigh(shocks) for shocks in tracker.move(2, visits=4)]
    copies = _COMPONENTS // (len(visits) * tracker.chains)
    h = np.concatenate([visit.h[-1] for visit in visits] * copies, axis=-1)
    end = np.concatenate([visit.conditional.end for visit in visits] * copies, axis=-1)
    trend, carry, trend_variance, covariance, carry_variance = end
    prior, (phi, ma), means, variances = model.dynamics(theta), model.cycle(theta), [], []
    for _ in range(max(HORIZONS)):
        h = smoother.continued(prior, h, normals(tracker.stream, h.size).reshape(h.shape))
        permanent, transitory = model.headline_variances(theta, h[None])[0]
        trend_variance = trend_variance + permanent
        means.append(trend + carry)
        variances.append(trend_variance + 2 * covariance + carry_variance + transitory)
        carry, covariance = phi * carry, phi * covariance
        carry_variance = phi**2 * carry_variance + (phi + ma) ** 2 * transitory
    rows = np.array(HORIZONS) - 1
    return np.array(means)[rows], np.array(variances)[rows]


def outcomes(y: np.ndarray, origin: int) -> np.ndarray:
    """What followed row `origin` at each of `HORIZONS`; NaN past the end of (T,) `y`."""
    return np.append(y, np.full(max(HORIZONS), np.nan))[origin + np.array(HORIZONS)]


def score_mixture(
    means: np.ndarray, variances: np.ndarray, realized: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The error of the mean and the log score, from (HORIZONS, components) normal components."""
    errors = realized[:, None] - means
    scores = logsumexp(log_scores(errors, variances), axis=1) - np.log(means.shape[1])
    return errors.mean(axis=1), scores


def expanding_window(
    name: str, y: np.ndarray, first: int, every: int, effort: Effort, seed: int
) -> Scored:
    """Forecast from row `first` of (T, N) `y` onwards, re-estimating at every `every`-th origin.

    Returns (origins, HORIZONS) `errors` and `log_scores`, and the count of `fits`, of which
    `degenerate` climbed on degenerate weights.
    """
    scored, degenerate, escalated, tracker = [], [], [], None
    for origin in range(first, len(y) - 1):
        model, labels = catalogue.build(name, y[: origin + 1]), ("ucsv", name, "origin", origin)
        due = (origin - first) % every == 0
        if due and model.pairs == 1:
            found = estimation.maximum(model, effort, seed, *labels)
            weights = estimation.fit_weights(found, new_stream(seed, *labels, "fresh"))
            degenerate.append(weights.degenerate)
            escalated.append(found.objective.temperatures > effort.temperatures)
            tracker = Tracker(found.proposal, new_stream(seed, *labels))
            tracker.move(12)
        elif tracker is None:
            tracker = estimation.staged_tracker(model, effort, seed, *labels)
        else:
            tracker.extend(model)
            if due:
                stages.climb_in_stages(tracker, max(effort.stages // 2, 1))
        tracker.move(6)
        tracker.refit()
        scored.append(score_mixture(*predictive(tracker), outcomes(y[:, 0], origin)))
    errors, scores = np.swapaxes(scored, 0, 1)
    return {
        "errors": errors,
        "log_scores": scores,
        "fits": len(range(first, len(y) - 1, every)),
        "every": every,
        "degenerate": sum(degenerate),
        "escalated": sum(escalated),
    }
