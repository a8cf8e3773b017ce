from dataclasses import replace

import numpy as np
import pytest

import yardsticks as slow
from slowtrend.models.nason_smith.catalogue import SIGMA_ETA, SIGMA_V
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.precision import single_suffices
from slowtrend.numerics.streams import new_stream
from yardsticks import CALM, INITIAL, PARAMS, within_error

MODELS = ("re", "si", "si_common")


def both(model, point, particles, seed):
    """The single and the double filter's estimates, from the same random numbers."""
    single = model.single.log_likelihood(point, model.with_particles(particles), new_stream(seed))
    return single, model.log_likelihood(point, particles, new_stream(seed))


@pytest.mark.parametrize("name", MODELS)
def test_with_volatility_off_the_likelihood_is_statsmodels_kalman(name):
    sample = slow.with_gaps(slow.simulated(name, 200))
    model = Model(sample, name, initial_log_variance=INITIAL, initial_log_variance_sd=0.0)
    expected = slow.calm_kalman(sample, name).llf
    for particles in (1, 7, 50):
        single, double = both(model, slow.theta(name, CALM), particles, 1)
        assert single == pytest.approx(expected, abs=1e-3) and single != double


@pytest.mark.parametrize("name", MODELS)
def test_rounding_is_far_below_the_noise_of_the_largest_filter(name):
    """Right up to the limit of `single_suffices`. The pilot's estimate has an sd near 0.04.

    The median leaves out the few runs in which rounding picks another ancestor, which is no error.
    """
    used = []
    for shrink in (1.0, 0.5, 0.3, 0.2, 0.14, 0.1, 0.07):
        params = PARAMS | {key: shrink * x for key, x in PARAMS.items() if "psi" in key}
        sample = slow.with_gaps(slow.simulated(name, 150, params=params))
        model = Model(sample, name, initial_log_variance=INITIAL, missing_h4="forecast")
        point = slow.theta(name, params)
        used.append(single_suffices(point, model.problem, params["sigma_eta"]))
        errors = np.abs(np.diff([both(model, point, 24, seed) for seed in range(15)]))
        assert 0 < np.median(errors) < 0.002 if used[-1] else not errors.any()
    assert used[0] and not used[-1]


@pytest.mark.parametrize("name", MODELS)
def test_the_estimate_has_the_double_filters_mean_and_noise(name):
    model = Model(slow.simulated(name, 60), name, initial_log_variance=INITIAL)
    point, problem, stream, runs = slow.theta(name), model.with_particles(700), new_stream(1), 300
    single = np.array([model.single.log_likelihood(point, problem, stream) for _ in range(runs)])
    double = np.array([model.log_likelihood(point, 700, stream) for _ in range(runs)])
    assert within_error(single - double, 0.0)
    assert abs(np.log(single.std() / double.std())) < 4 / np.sqrt(runs)


@pytest.mark.parametrize("name", MODELS)
def test_wild_parameters_units_and_outliers_are_no_worse_than_in_double_precision(name):
    """The exception is a lone SI particle whose variance strays far: 3 cases in 1,000 at most."""
    generator, tame = np.random.default_rng(2), slow.simulated(name)
    gaps, strays = [], 0
    for seed in range(400):
        unit = 10.0 ** generator.choice([-4, -2, 0, 0, 0, 0, 2])
        sample = replace(tame, inflation=unit * tame.inflation, forecasts=unit * tame.forecasts)
        sample.inflation[10] *= 10.0 ** generator.choice([0, 0, 1, 4])
        model = Model(sample, name)
        point = model.constrain(generator.normal(-0.5, 1.5, len(model.parameters)))
        single, double = both(model, point, 1, seed)
        if single != pytest.approx(double, rel=0.01, abs=0.05):
            assert name != "re" and np.isfinite(single)
            assert max(point[SIGMA_V], point[SIGMA_ETA]) > 0.5
            strays += 1
        gaps.append(single != double)
    assert 20 < sum(gaps) < 380 and strays < 8
