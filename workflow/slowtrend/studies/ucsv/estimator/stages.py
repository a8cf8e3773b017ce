"""Maximum likelihood for dozens of parameters, by Monte Carlo EM on the smoother's shocks.

On one set of draws, 70 parameters would bend to their noise and leave all weight on one path. So
each stage holds a few posterior draws fixed as common random numbers, takes one Newton step up
their mean log weight, which bounds the gain in likelihood from below, and then renews them. By
Fisher's identity the steps average to zero just where the likelihood is stationary.
"""

import numpy as np

from slowtrend.models.ucsv.importance import Proposal
from slowtrend.models.ucsv.model import Model
from slowtrend.studies.ucsv.estimator.maximise import curved, negative_hessian
from slowtrend.studies.ucsv.estimator.tracker import Tracker

_MOVES = 4  # Hamiltonian steps between stages
_MOMENTUM = 0.75  # EM alone crawls along ridges, such as a factor's scale against its loadings
_SETTLING_STAGES = 8


def _mean_curvature(proposal: Proposal, shocks: np.ndarray) -> np.ndarray:
    def gradient(theta: np.ndarray) -> np.ndarray:
        return Proposal(proposal.model, theta, proposal.sites).scores(shocks)[1].mean(axis=1)

    return negative_hessian(gradient, proposal.theta, central=False)


def _metric(model: Model, curvature: np.ndarray) -> np.ndarray:
    """A positive definite stand-in for `curvature`, with a ridge that bounds flat directions."""
    values, vectors = np.linalg.eigh(curvature)
    ridge = np.maximum(40 / (model.upper - model.lower) ** 2, 0.1)
    return (vectors * np.abs(values)) @ vectors.T + np.diag(ridge)


def _newton(proposal: Proposal, shocks: np.ndarray, metric: np.ndarray) -> np.ndarray:
    """Parameters that raise the mean log weight of these `shocks`."""
    model, theta = proposal.model, proposal.theta
    log_weights, scores = proposal.scores(shocks)
    slope, step = scores.mean(axis=1), np.zeros(theta.size)
    free = ~(((theta <= model.lower) & (slope < 0)) | ((theta >= model.upper) & (slope > 0)))
    step[free] = np.linalg.solve(metric[np.ix_(free, free)], slope[free])
    for length in (1.0, 0.4, 0.1, 0.02):
        trial = np.clip(theta + length * step, model.lower, model.upper)
        moved = Proposal(model, trial, proposal.sites).weigh(shocks)
        if moved.log_weights.mean() > log_weights.mean():
            return trial
    return theta


def climb_in_stages(tracker: Tracker, stages: int) -> None:
    """Leave `tracker` at the estimate, which is the mean of the last third of the stages."""
    model, visited = tracker.proposal.model, [tracker.proposal.theta]
    averaged = max(stages // 3, 1)
    for stage in range(stages):
        tracker.move(_MOVES)
        if stage == 0 or (stage % 32 in (4, 12) if stage < 32 else stage % 32 == 0):
            curvature = _mean_curvature(tracker.proposal, tracker.shocks[..., :4].copy())
            metric = _metric(model, curvature)
        theta = _newton(tracker.proposal, tracker.shocks, metric)
        if _SETTLING_STAGES <= stage < stages - averaged:
            theta = theta + _MOMENTUM * (visited[-1] - visited[-2])
        visited.append(np.clip(theta, model.lower, model.upper))
        tracker.set_parameters(visited[-1])
        tracker.refit()
    tracker.set_parameters(np.mean(visited[-averaged:], axis=0))


def observed_information(tracker: Tracker, visits: int) -> tuple[np.ndarray, float]:
    """Louis's formula, and the gain in log likelihood that a Newton step would still promise."""
    proposal, scores, curvatures = tracker.proposal, [], []
    tracker.move(2 * _MOVES)
    for visit in range(visits):
        tracker.move(_MOVES)
        scores.append(proposal.scores(tracker.shocks)[1])
        if visit % 16 == 0:
            curvatures.append(_mean_curvature(proposal, tracker.shocks))
    pooled = np.concatenate(scores, axis=1)
    information = np.mean(curvatures, axis=0) - np.cov(pooled)
    free = curved(proposal.model, proposal.theta, information)
    slope = pooled.mean(axis=1)[free]
    # The ridge keeps a direction whose curvature is lost in noise from promising a boundless gain.
    metric = _metric(proposal.model, information)[np.ix_(free, free)]
    return information, float(slope @ np.linalg.solve(metric, slope) / 2)
