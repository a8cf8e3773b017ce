import numpy as np
import pytest
from scipy import stats

import yardsticks as slow
from slowtrend.models.nason_smith.forecast import predictive
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.states import Paths, backed_out_log_variance, filtered_paths
from slowtrend.models.nason_smith.summaries import StateSummary
from slowtrend.numerics.streams import new_stream
from slowtrend.posterior.mixtures import mixture_cdf, mixture_quantiles
from yardsticks import CALM, INITIAL, PARAMS, within_error


def calm_paths(sample, name, count=1):
    model = Model(sample, name, initial_log_variance=INITIAL, initial_log_variance_sd=0.0)
    theta = np.tile(slow.theta(name, CALM), (count, 1))
    return model, filtered_paths(model, theta, 8, new_stream(1), np.random.default_rng(1))


def test_re_and_si_give_the_same_measurement_errors_when_lambda_is_zero():
    sample = slow.simulated("re")
    model, rational = calm_paths(sample, "re")
    sticky = Model(sample, "si", initial_log_variance=INITIAL, initial_log_variance_sd=0.0)
    theta = slow.theta("si", CALM | {"lambda": 0.0})[None]
    nested = filtered_paths(sticky, theta, 8, new_stream(1), np.random.default_rng(1))
    for state in ("trend", "gap", "psi_1", "psi_3", "xi_v"):
        np.testing.assert_allclose(rational.means[state], nested.means[state], atol=1e-9)
        np.testing.assert_allclose(rational.variances[state], nested.variances[state], atol=1e-9)
    np.testing.assert_allclose(
        rational.means["trend"] + rational.means["gap"], [model.sample.inflation[1:]]
    )


def test_the_trend_is_carried_over_quarters_with_no_prices_or_no_survey():
    sample = slow.with_gaps(slow.simulated())
    sample.inflation[14] += 30  # no survey says whether this lasts, so little of it is trend
    trend, variance = (moments["trend"][0] for moments in calm_paths(sample, "si")[1][:2])
    assert np.isfinite(trend).all()
    assert trend[19] == trend[18] and variance[19] == pytest.approx(
        variance[18] + np.exp(INITIAL[1])
    )
    assert 0 < trend[13] - trend[12] < 15


def test_the_backed_out_log_variance_centres_on_the_truth():
    generator = np.random.default_rng(0)
    trend = generator.normal(0, 0.3, (2000, 120)).cumsum(axis=1)
    path = backed_out_log_variance(Model(slow.simulated("re", 120), "re"), trend, generator)
    assert path.shape == (2000, 121) and within_error(path[:, -1], np.log(0.09))


def test_the_filters_errors_widen_only_the_bands_that_the_appendix_names():
    model, paths = calm_paths(slow.simulated("re"), "re", count=3)
    widths = {}
    for as_published in (True, False):
        bands = StateSummary(model, [paths], as_published=as_published).bands(
            0.68, np.random.default_rng(1)
        )
        widths[as_published] = (
            (bands["pointwise_upper"] - bands["median"]).groupby(bands["state"]).mean()
        )
    expected = stats.norm.ppf(0.84) * np.sqrt(paths.variances["gap"][0]).mean()
    assert widths[True]["trend"] == widths[False]["trend"] == pytest.approx(expected)
    assert widths[True]["psi_1"] < 1e-9 < 0.1 < widths[False]["psi_1"]


def test_forecasts_match_a_direct_simulation_of_the_model():
    count, generator, gap_variance = 40_000, np.random.default_rng(0), 0.3
    means = {"trend": 2.5, "gap": 1.5, "xi_v": np.log(0.8), "xi_eta": np.log(0.4)}
    variances = {"trend": gap_variance, "gap": gap_variance, "xi_v": 0.0, "xi_eta": 0.0}
    filled = ({k: np.full((count, 1), x) for k, x in d.items()} for d in (means, variances))
    paths = Paths(*filled, np.full(count, PARAMS["sigma_eta"]))
    centres, spreads = predictive(np.tile(slow.theta("si"), (count, 1)), paths, 12, generator)

    gap = generator.normal(1.5, gap_variance**0.5, count)
    trend, logs = 4.0 - gap, np.tile(np.log([[0.64], [0.16]]), count)
    for horizon in range(12):
        shocks = np.exp(logs / 2) * generator.standard_normal((2, count))
        gap, trend = PARAMS["rho"] * gap + shocks[0], trend + shocks[1]
        logs += [[PARAMS["sigma_v"]], [PARAMS["sigma_eta"]]] * generator.standard_normal((2, count))
        for level in (1.0, 2.5, 4.5):
            chance = mixture_cdf(centres[:, [horizon]], spreads[:, [horizon]], level)[0]
            assert within_error(trend + gap <= level, chance, errors=4.5)


def test_mixture_quantiles_invert_the_distribution_of_far_apart_and_degenerate_components():
    rng = np.random.default_rng(1)
    means, variances = rng.standard_t(1, (30, 40)), np.exp(rng.normal(0, 3, (30, 40)))
    means[0, 0], means[:, 1], variances[:, 1] = np.nan, 2.5, 0.0
    levels = [0.001, 0.16, 0.5, 0.95]
    found = mixture_quantiles(means, variances, levels)
    assert np.isnan(found[:, 0]).all() and found[:, 1] == pytest.approx(2.5)
    for level, row in zip(levels, found[:, 2:], strict=True):
        assert mixture_cdf(means[:, 2:], variances[:, 2:], row) == pytest.approx(level, abs=1e-7)


def test_mixture_quantiles_of_one_normal():
    found = mixture_quantiles(np.array([[1.0]]), np.array([[4.0]]), [0.05, 0.5])
    np.testing.assert_allclose(found[:, 0], stats.norm(1, 2).ppf([0.05, 0.5]), atol=1e-9)
