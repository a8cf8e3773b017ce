"""Does the simulated likelihood agree with a very large particle filter?"""

from collections.abc import Mapping

import numpy as np

from slowtrend.models.ucsv import score_density
from slowtrend.models.ucsv.importance import Proposal
from slowtrend.models.ucsv.model import Model
from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.numbers import Numbers
from slowtrend.studies.ucsv.estimator import catalogue, estimation, vector_particle
from slowtrend.studies.ucsv.estimator.annealing import anneal
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.estimator.maximise import fitted_to_posterior
from slowtrend.studies.ucsv.estimator.multivariate import Multivariate
from slowtrend.studies.ucsv.estimator.particle_filters import particle_filter
from slowtrend.studies.ucsv.experiments.monte_carlo import simulated_model, true_theta
from slowtrend.studies.ucsv.records import Check, Likelihood
from slowtrend.studies.ucsv.setting_types import AgreementSettings

PAIR_QUARTERS = 100


def simulated_likelihood(model: Model, theta: np.ndarray, effort: Effort, seed: int) -> Likelihood:
    """The annealed estimate at `theta`, with its error and diagnostics."""
    stream = new_stream(seed, "ucsv", "likelihood", model.name)
    proposal = Proposal(model, theta, score_density.fit(model, theta, stream))
    proposal = fitted_to_posterior(proposal, stream, effort.temperatures)
    return estimation.judged_likelihood(
        anneal(proposal, stream, effort.draws, effort.temperatures).log_weights
    )


def _filtered(model: Model, theta: np.ndarray, particles: int, stream: np.ndarray) -> float:
    if isinstance(model, Multivariate):
        return vector_particle.log_likelihood(model, theta, particles, stream)
    assert isinstance(model, Univariate)
    return particle_filter(model, theta, particles, stream).log_likelihood


def check(
    model: Model, theta: np.ndarray, effort: Effort, particles: int, runs: int, seed: int
) -> Check:
    """Both estimates, and `z`: their gap over its Monte Carlo standard error."""
    simulated = simulated_likelihood(model, theta, effort, seed)
    stream = new_stream(seed, "ucsv", "agreement", model.name)
    values = np.array([_filtered(model, theta, particles, stream) for _ in range(runs)])
    error = values.std(ddof=1) / np.sqrt(runs)
    z = (simulated["log_likelihood"] - values.mean()) / np.hypot(
        simulated["log_likelihood_se"], error
    )
    return {**simulated, "filter": values.mean(), "filter_se": error, "z": z}


def check_all(
    y: np.ndarray,
    estimates: Mapping[str, Mapping[str, float]],
    settings: AgreementSettings,
    seed: int,
) -> dict[str, Check]:
    """Univariate models at their `estimates`, and the others on the first two series of `y`."""
    cases: list[tuple[Model, np.ndarray]] = [(simulated_model(300, 0, seed), true_theta())]
    for name in catalogue.MODELS:
        if name in catalogue.UNIVARIATE:
            model = catalogue.build(name, y)
            cases.append((model, model.vector(estimates[name])))
        else:  # unequal values, so that a parameter in the wrong place would show
            model = catalogue.build(name, y[:PAIR_QUARTERS, :2])
            cases.append((model, model.start + np.linspace(0.15, -0.05, model.start.size)))
    sizes = (
        Effort(settings["draws"], settings["temperatures"]),
        settings["particles"],
        settings["runs"],
    )
    return {model.name: check(model, theta, *sizes, seed) for model, theta in cases}


def at_published(
    y: np.ndarray, published: Numbers, settings: AgreementSettings, seed: int
) -> Likelihood:
    """The likelihood of the paper's UCSV-SW estimate, on our data and initial conditions."""
    model = catalogue.build("UCSV-SW", y)
    theta = np.array([published["4", model.name, name] for name in model.names])
    return simulated_likelihood(
        model, theta, Effort(settings["draws"], settings["temperatures"]), seed
    )
