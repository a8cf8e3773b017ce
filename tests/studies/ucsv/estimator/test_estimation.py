import numpy as np
import pytest

from slowtrend.models.ucsv.importance import Proposal
from slowtrend.models.ucsv.univariate import Stationary, stationary_dynamics
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.ucsv.estimator import catalogue, estimation, maximise, simulate, stages
from slowtrend.studies.ucsv.estimator.annealing import anneal
from slowtrend.studies.ucsv.estimator.catalogue import MULTIVARIATE
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.estimator.signals import extract
from slowtrend.studies.ucsv.experiments import monte_carlo


def standardised_misses(fit, truth):
    estimates, errors = (
        np.array([*fit[key].values()]) for key in ("parameters", "standard_errors")
    )
    return (estimates - truth) / errors, errors


@pytest.mark.slow
def test_the_arma_model_recovers_its_parameters(case):
    template, truth = case("UCSV")[0], np.array([0.1, 0.12, 0.5, 0.5, 0.3])
    template.centres[:], template.start_deviation = (-1.5, 0.0), 0.0
    y = simulate.like(template, truth, 1200, np.random.default_rng(1))
    fit = estimation.fit(catalogue.build("UCSV", y), Effort(200), 1)
    misses, errors = standardised_misses(fit, truth)
    assert np.all(np.abs(misses) < 3.5) and np.all(errors[[0, 1, 3, 4]] < 0.1)


@pytest.mark.slow
def test_the_stationary_model_recovers_its_parameters():
    truth = np.array([0.3, 0.25, 0.95, 0.96, -1.0, -0.5])
    y = simulate.one_series(stationary_dynamics(truth), 1500, np.random.default_rng(1))
    misses, errors = standardised_misses(estimation.fit(Stationary(y), Effort(200), 1), truth)
    assert np.all(np.abs(misses) < 3.5) and np.all(errors[:4] < [0.15, 0.125, 0.1, 0.1])


@pytest.mark.slow
@pytest.mark.parametrize("name", MULTIVARIATE)
def test_a_multivariate_model_recovers_its_parameters(case, name):
    template, generator = case(name, series=5)[0], np.random.default_rng(1)
    template.centres[:], template.start_deviation = 0.0, 0.5
    scales = np.array([parameter.startswith("sigma") for parameter in template.names])
    shifts = generator.uniform(-0.4, 0.4, scales.size)
    truth = np.where(scales, generator.uniform(0.06, 0.16, scales.size), template.start + shifts)
    model = catalogue.build(name, simulate.like(template, truth, 600, generator))
    misses, errors = standardised_misses(estimation.fit(model, Effort(16, 10, 75), 1), truth)
    assert np.isfinite(errors).mean() > 0.75 and np.nanmedian(errors) < 0.08
    assert np.nanmax(np.abs(misses)) < 4 and np.nanmean(misses**2) < 2


def test_monte_carlo_em_finds_the_maximum_and_its_curvature():
    waves = np.exp(np.sin(np.arange(200) / [[15], [9]]))
    permanent, transitory = waves * np.random.default_rng(3).normal(size=(2, 200))
    model = catalogue.build("UCSV-SW", permanent.cumsum() + transitory)
    proposal, objective, _ = estimation.maximum(model, Effort(1000, 8), 1)
    errors = maximise.standard_errors(model, proposal.theta, objective.information(proposal.theta))
    tracker = estimation.staged_tracker(model, Effort(stages=60), 1)
    information, gain = stages.observed_information(tracker, 32)
    misses = np.abs(tracker.proposal.theta - proposal.theta)
    assert np.all(misses < [*errors[:2] / 4, 0.1]) and gain < 0.2
    others = maximise.standard_errors(model, tracker.proposal.theta, information)
    assert others[:2] == pytest.approx(errors[:2], rel=0.3)


def test_bands_cover_the_truth_at_their_stated_rate(case):
    model, theta = case("UCSV-SW", periods=8)
    generator, covered = np.random.default_rng(0), []
    prior = Proposal(model, theta, np.zeros((8, 1, 5)))
    for number in range(60):
        shocks = generator.normal(size=(8, 1, 2, 4))
        deviations = np.exp(prior.weigh(shocks).h[:, 0, :, 0] / 2)
        permanent, transitory = (deviations * generator.normal(size=(8, 2))).T
        model.y[:, 0] = permanent.cumsum() + transitory
        bands, _ = extract(prior, anneal(prior, new_stream(number), 400, 0))
        truths = zip(bands.values(), (permanent.cumsum(), *deviations.T), strict=True)
        covered.append([np.mean((band[2] < x) & (x < band[3])) for band, x in truths])
    assert np.all(np.abs(np.mean(covered, axis=0) - 0.95) < [0.05, 0.09, 0.09])


def test_no_standard_error_is_given_at_a_bound_or_on_a_flat(case):
    model = case("UCSV-AR")[0]
    theta, information = np.array([0.01, 0.3, 0.0, 0.5]), np.diag([9.0, 4.0, -0.1, 25.0])
    errors = maximise.standard_errors(model, theta, information)
    assert errors == pytest.approx([np.nan, 0.5, np.nan, 0.2], nan_ok=True)


def test_a_fit_does_not_depend_on_the_units(case):
    y = case("UCSV-MA", periods=80)[0].y
    annual, quarterly = (
        estimation.fit(catalogue.build("UCSV-MA", y / k), Effort(), 1) for k in (1, 4)
    )
    assert quarterly["parameters"] == pytest.approx(annual["parameters"], abs=0.02)
    # Annealing magnifies rounding, so the two fits' draws are as if independent: some hundreds each.
    trend, spread = annual["states"]["trend"], np.ptp(annual["states"]["trend"][2:], axis=0) / 4
    assert np.all(np.abs(4 * quarterly["states"]["trend"] - trend) < 0.3 * spread)


@pytest.mark.whole_run
def test_the_monte_carlo_study_does_not_depend_on_the_threads():
    settings = {"lengths": [60], "replications": 3, "seeds": 2}
    np.testing.assert_equal(*(monte_carlo.study(settings, 1, threads) for threads in (1, 3)))


@pytest.mark.whole_run
def test_the_search_does_not_follow_a_lucky_draw(monkeypatch):
    """With this seed an unguarded search ends at σ_η = 0.85, four log points under the maximum."""
    monkeypatch.setattr(maximise, "ESCALATED_DRAWS", (400,))
    found = monte_carlo.estimate(1000, 0, 1, attempt=1)
    assert found.proposal.theta[0] == pytest.approx(0.123, abs=0.02)  # its error is 0.065
    assert found.objective.temperatures > 0
    assert not estimation.fit_weights(found, new_stream(2)).degenerate


def test_uneven_weights_get_more_temperatures_and_even_ones_do_not(case):
    model, theta = case("UCSV-SW", periods=20)
    poor = Proposal(model, theta, np.zeros((20, 1, 5)))
    assert not maximise.even(anneal(poor, new_stream(1), 200, 2).log_weights)
    draws, temperatures = maximise.even_draws(poor, new_stream(1), 200, 2)
    assert temperatures > 2 and maximise.even(draws.log_weights)
    good = maximise.fitted_to_posterior(poor, new_stream(1), 200)
    assert maximise.even_draws(good, new_stream(1), 200, 30)[1] == 30


def test_the_penalty_on_uneven_weights_has_the_right_gradient(case):
    model, theta = case("UCSV-SW", periods=20)
    origin = Proposal(model, theta, np.zeros((20, 1, 5)))
    objective = maximise.SimulatedLikelihood(origin, anneal(origin, new_stream(1), 64, 0))
    value, gradient = objective(theta, floor=60)
    assert value < objective(theta)[0] - 1
    moves = 1e-3 * np.eye(3)
    changes = [objective(theta + m, 60)[0] - objective(theta - m, 60)[0] for m in moves]
    assert gradient == pytest.approx(np.array(changes) / 2e-3, rel=0.01, abs=0.01)
