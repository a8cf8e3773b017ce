import numpy as np
import pytest
from scipy import stats

from slowtrend.data.quarters import quarter_label
from slowtrend.data.sample import Sample
from slowtrend.errors import InputError
from slowtrend.models.interface import HORIZON, Data, Options
from slowtrend.models.ucsv import posterior, trend_model
from slowtrend.posterior.mixtures import mixture_quantiles

NOISE = np.random.default_rng(0).normal(size=61)


@pytest.fixture(autouse=True)
def few_particles(monkeypatch):
    monkeypatch.setattr(trend_model, "_PARTICLES", 400)


def fit(inflation, **options):
    quarters = tuple(quarter_label(8000 + t) for t in range(len(inflation)))
    sample = Sample("made up", quarters, inflation, np.full((len(inflation), 4), np.nan))
    return trend_model.fit("ucsv", Data(sample), Options(**{"draws": 150, "chains": 2, **options}))


def median(mixture):
    return mixture_quantiles(*mixture, [0.5])[0]


def test_the_gradient_is_that_of_the_density():
    y = NOISE[:20].cumsum()
    y[7] = np.nan
    model = trend_model.stock_watson(y)
    model.least_noise = 0.2
    target = posterior.fitted_target(model, 1)
    position, gradient, spare = 0.5 * NOISE[:43] - 0.3, np.empty(43), np.empty(43)
    posterior.log_posterior(position, target, gradient)
    ahead, behind = (
        np.array([posterior.log_posterior(position + s, target, spare) for s in sign * np.eye(43)])
        for sign in (0.005, -0.005)
    )
    assert gradient == pytest.approx((ahead - behind) / 0.01, abs=2e-3)


def weighted_prior(model, size=400_000):
    """Draws from the prior through a plain Kalman filter, and on into the future."""
    generator, y = np.random.default_rng(1), model.y.ravel()
    scales, rho = generator.gamma(2, 0.2, (2, size)), 2 * generator.beta(2, 2, size) - 1
    h = model.centres.T + 1.5 * generator.normal(size=(2, size))
    mean, variance, logs = 0.0, model.opening.trend_variance[0], np.zeros(size)
    for value in np.append(y, np.full(4, np.nan)):
        variance = variance + np.exp(h[0])
        total = variance + np.exp(h[1]) + model.least_noise
        if np.isfinite(value):
            logs -= 0.5 * (np.log(total) + (value - mean) ** 2 / total)
            gain = variance / total
            mean, variance = mean + gain * (value - mean), variance * (1 - gain)
            last = mean, variance, h[0] / 2
        first, second = generator.normal(size=(2, size))
        h = h + scales * [first, rho * first + np.sqrt(1 - rho**2) * second]
    weights = np.exp(logs - logs.max())
    return weights / weights.sum(), (*scales, rho), last, total


def test_the_posterior_is_the_prior_weighted_by_the_likelihood():
    y = np.array([2.0, 2.3, 1.9, 2.1, np.nan, 2.2, 2.0, 4.5, 1.0, 5.5, 3.0, 7.0])
    found = fit(y, draws=2500)
    weights, theta, (mean, variance, log_sd), ahead = weighted_prior(trend_model.stock_watson(y))
    for parameter, draws in zip(found.parameters.values(), theta, strict=True):
        assert parameter.draws.mean() == pytest.approx(weights @ draws, abs=0.035)

    def below(level, means, variances):
        return stats.norm.cdf(level, means, np.sqrt(variances))

    for kind in ("filtered", "smoothed"):
        trend, volatility = (getattr(found.states[s], kind) for s in ("trend", "xi_eta"))
        for level in (2.5, 4.0, 6.0):
            ours = below(level, trend.means[:, -1], trend.variances[:, -1]).mean()
            assert ours == pytest.approx(weights @ below(level, mean, variance), abs=0.045)
        assert volatility.means[:, -1].mean() == pytest.approx(weights @ log_sd, abs=0.15)
    ours = below(9.0, *(moment[:, 3] for moment in found.forecast)).mean()
    assert ours == pytest.approx(weights @ below(9.0, mean, ahead), abs=0.02)


def test_a_break_is_found_in_any_units_and_not_foreseen():
    truth = np.repeat([2.0, 9.0], [31, 30])
    y = truth + 0.6 * NOISE
    y[[0, 12, -1]] = np.nan
    found, tenth = fit(y), fit(y / 10, threads=2)
    trend = found.states["trend"]
    assert trend.smoothed.means.shape[1] == 60 and found.forecast.means.shape[1] == HORIZON
    assert np.mean(np.abs(median(trend.smoothed) - truth[1:])) < 0.35
    assert 10 * median(tenth.states["trend"].smoothed) == pytest.approx(
        median(trend.smoothed), abs=0.5
    )
    volatility = found.states["xi_eta"]
    assert volatility.filtered.means[:, 29].mean() < volatility.smoothed.means[:, 29].mean() - 0.7


def test_a_hyperinflation_leaves_the_calm_years_smoothed():
    logs = np.r_[np.geomspace(60, 550, 20) * (1 + 0.1 * NOISE[:20]), 6 + 2 * NOISE[20:]]
    y = 100 * np.expm1(logs / 100)
    found = fit(y)
    trend = median(found.states["trend"].smoothed)
    assert np.all(np.abs(np.log(trend[:18] / y[1:19])) < 1)
    assert np.mean(np.abs(trend[-30:] - 6.3)) < 1.2 and "100 ln(1 +" in found.notes[-1]


def test_repeated_values_do_not_send_a_volatility_to_zero():
    found = fit(np.r_[0.4 * np.round(NOISE[:30]), np.zeros(12)])
    assert np.exp(found.states["xi_v"].smoothed.means).min() >= 0.4 / np.sqrt(12) - 1e-9
    assert found.parameters["sigma_eps"].draws.mean() < 1


def test_a_trend_that_only_repeats_inflation_gets_a_warning():
    assert "the latest rate" in fit(3 + 3 * np.sin(np.arange(60) / 2)).warnings[-1]
    assert not fit(3 + NOISE).warnings


def test_a_constant_series_is_refused():
    with pytest.raises(InputError, match="made up: inflation does not vary"):
        fit(np.full(30, 2.0))
