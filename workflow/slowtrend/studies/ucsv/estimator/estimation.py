"""One model on one data set, from neutral starting values to estimates, bands and diagnostics."""

from dataclasses import dataclass

import numpy as np

from slowtrend.models.ucsv import importance, score_density
from slowtrend.models.ucsv.importance import Proposal
from slowtrend.models.ucsv.model import Model
from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.ucsv.estimator import diagnostics, maximise, period_density, signals, stages
from slowtrend.studies.ucsv.estimator.annealing import anneal
from slowtrend.studies.ucsv.estimator.particle_filters import particle_filter
from slowtrend.studies.ucsv.estimator.tracker import Tracker
from slowtrend.studies.ucsv.records import Fit, Likelihood

PAPER_DRAWS = 200
_RESIDUAL_PARTICLES = 2000
_FEWEST_FRESH_DRAWS = 400  # fewer weights say too little about their own tail
_TOLERATED_GAIN = 0.2  # log points, per square root of the number of parameters


@dataclass(frozen=True)
class Effort:
    """How much simulation a fit gets.

    Attributes:
        draws: importance draws in each likelihood.
        temperatures: annealing steps for each draw; none gives plain importance sampling.
        stages: Monte Carlo EM steps, for a multivariate model.
    """

    draws: int = PAPER_DRAWS
    temperatures: int = 0
    stages: int = 0


def maximum(model: Model, effort: Effort, seed: int, *labels: object) -> maximise.Maximum:
    """Maximise equation (8) with the score density, then on annealed draws.

    `effort` is the least that is spent. Uneven weights escalate it, to annealing if it has none,
    and then to more temperatures.
    """
    stream = new_stream(seed, *labels, "pilot")
    pilot = score_density.pilot_shocks(model, stream.copy())
    draws = PAPER_DRAWS if effort.temperatures else effort.draws

    def refit(theta: np.ndarray, sites: np.ndarray) -> np.ndarray:
        return score_density.refine(model, theta, sites, pilot, 4)

    def climb_from(theta: np.ndarray) -> maximise.Maximum:
        first = Proposal(model, theta, score_density.fit(model, theta, stream.copy()))
        return maximise.climb(first, refit, new_stream(seed, *labels, "plain"), draws, guarded=True)

    found = climb_from(model.start)
    others = map(climb_from, model.other_starts(found.proposal.theta))
    found = max([found, *others], key=lambda each: each.objective(each.proposal.theta)[0])
    stream = new_stream(seed, *labels, "annealed")
    if effort.temperatures:
        return maximise.polish(found.proposal, stream, effort.draws, effort.temperatures)
    if maximise.even(found.log_weights) and maximise.even(fresh_log_weights(found, stream)):
        return found
    for draws in maximise.ESCALATED_DRAWS:
        temperatures = found.objective.temperatures or maximise.TEMPERATURE_LADDER[0]
        found = maximise.polish(found.proposal, stream, max(draws, effort.draws), temperatures)
    return found


def fresh_log_weights(found: maximise.Maximum, stream: np.ndarray) -> np.ndarray:
    """New draws at the estimate, annealed as those behind it were."""
    draws = max(found.objective.draws, _FEWEST_FRESH_DRAWS)
    return anneal(found.proposal, stream, draws, found.objective.temperatures).log_weights


def fit_weights(found: maximise.Maximum, stream: np.ndarray) -> diagnostics.WeightReport:
    """The report on fresh draws, which escalation has not selected for looking even.

    It is `degenerate` too if the weights that were climbed on are.
    """
    report = diagnostics.examine(fresh_log_weights(found, stream))
    climbed_on = diagnostics.examine(found.log_weights)
    return report._replace(degenerate=report.degenerate or climbed_on.degenerate)


def period_maximum(model: Model, seed: int, *labels: object) -> maximise.Maximum:
    """Maximise equation (8) as the paper does, with its density and its 200 draws."""
    first = Proposal(model, model.start, period_density.fit(model, model.start))
    stream = new_stream(seed, *labels, "period")
    return maximise.climb(
        first, lambda theta, _: period_density.fit(model, theta), stream, PAPER_DRAWS
    )


def staged_tracker(model: Model, effort: Effort, seed: int, *labels: object) -> Tracker:
    """Chains on the posterior at the Monte Carlo EM estimate."""
    stream = new_stream(seed, *labels, "stages")
    sites = score_density.fit(model, model.start, stream)
    tracker = Tracker(Proposal(model, model.start, sites), stream)
    stages.climb_in_stages(tracker, effort.stages)
    return tracker


def settled(gain: float, parameters: int) -> bool:
    """Whether the gain of a last climb is small enough to be Monte Carlo noise."""
    return bool(gain < _TOLERATED_GAIN * np.sqrt(parameters))


def judged_likelihood(log_weights: np.ndarray) -> Likelihood:
    """A likelihood with everything that says how far to trust it."""
    return {
        "log_likelihood": importance.log_likelihood(log_weights),
        "log_likelihood_se": importance.monte_carlo_error(log_weights),
        **diagnostics.examine(log_weights).facts(),
    }


def particle_residuals(model: Univariate, theta: np.ndarray, stream: np.ndarray) -> np.ndarray:
    return particle_filter(model, theta, _RESIDUAL_PARTICLES, stream, residuals=True).residuals


def fit(model: Model, effort: Effort, seed: int) -> Fit:
    """Everything that the tables and figures say about one model, in the data's units.

    The likelihood, its diagnostics and the bands come from fresh draws, which the maximisation
    has not seen. `degenerate` is true if those weights, or the ones climbed on, are.
    """
    labels, climbed_on_degenerate = ("ucsv", model.name), False
    if model.pairs == 1:
        proposal, objective, gain = maximum(model, effort, seed, *labels)
        information = objective.information(proposal.theta)
        effort = Effort(objective.draws, objective.temperatures)
        climbed_on_degenerate = judged_likelihood(objective.log_weights(proposal.theta))[
            "degenerate"
        ]
    else:
        tracker = staged_tracker(model, effort, seed, *labels)
        information, gain = stages.observed_information(tracker, max(effort.stages // 3, 2))
        proposal = tracker.proposal
    theta, stream = proposal.theta, new_stream(seed, *labels, "final")
    draws = anneal(proposal, stream, effort.draws, effort.temperatures)
    weights = judged_likelihood(draws.log_weights)
    bands, (means, variances) = signals.extract(proposal, draws)
    errors = model.y[:, 0] - means
    scored = np.flatnonzero(np.isfinite(errors))[1:]  # the first prediction is diffuse
    residuals = (
        particle_residuals(model, theta, stream)
        if isinstance(model, Univariate)
        else errors / np.sqrt(variances)
    )
    standard_errors = maximise.standard_errors(model, theta, information)
    return {
        "model": model.name,
        "parameters": dict(zip(model.names, theta, strict=True)),
        "standard_errors": dict(zip(model.names, standard_errors, strict=True)),
        "remaining_gain": gain,
        "converged": settled(gain, theta.size),
        "weights": weights,
        "degenerate": weights["degenerate"] or climbed_on_degenerate,
        "rmse": np.sqrt(np.mean(errors[scored] ** 2)),
        "mpls": signals.log_scores(errors, variances)[scored].mean(),
        "residual_tests": diagnostics.residual_tests(residuals),
        "states": bands,
    }


def compare_densities(
    model: Model, theta: np.ndarray, draws: int, seed: int, *labels: object
) -> dict[str, Likelihood]:
    """Plain importance sampling at `theta`, from the paper's density and from the score density."""
    stream = new_stream(seed, *labels, "densities")
    candidates = {
        "period": period_density.fit(model, theta),
        "score": score_density.fit(model, theta, stream),
    }
    return {
        name: judged_likelihood(anneal(Proposal(model, theta, sites), stream, draws, 0).log_weights)
        for name, sites in candidates.items()
    }


def fit_and_compare(model: Model, effort: Effort, seed: int) -> Fit:
    """`fit`, with the two Gaussian densities judged at the estimate.

    For one series it adds the estimate that the paper's own density leads to.
    """
    result, labels = fit(model, effort, seed), ("ucsv", model.name)
    theta, draws = model.vector(result["parameters"]), max(effort.draws, PAPER_DRAWS)
    result["densities"] = compare_densities(model, theta, draws, seed, *labels)
    if model.pairs == 1:
        proposal = period_maximum(model, seed, *labels).proposal
        fresh = anneal(proposal, new_stream(seed, *labels, "period weights"), draws, 0)
        result["period_estimate"] = {
            "parameters": dict(zip(model.names, proposal.theta, strict=True)),
            "degenerate": judged_likelihood(fresh.log_weights)["degenerate"],
        }
    return result
