import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.statespace.structural import UnobservedComponents

from slowtrend.models.ucsv.model import opening
from slowtrend.studies.ucsv.experiments.constant_variance import (
    LAGS,
    fit_constant_variance,
    implied_score,
)


def local_level(permanent, transitory, periods=200):
    shocks = np.random.default_rng(3).normal(size=(2, periods))
    return 3 + permanent * shocks[0].cumsum() + transitory * shocks[1]


@pytest.mark.parametrize("scales", [(0.5, 1.2), (0.02, 0.01)])
def test_the_benchmark_is_statsmodels_local_level_model(scales):
    y = local_level(*scales)
    ours = fit_constant_variance(y)

    # statsmodels' own start is diffuse and its first quarter unscored, so only the estimates agree.
    theirs = UnobservedComponents(y, "local level", use_exact_diffuse=True).fit(
        method="nm", xtol=1e-8, ftol=1e-10, maxiter=500, disp=False
    )
    volatilities = [ours["transitory_volatility"], ours["permanent_volatility"]]
    np.testing.assert_allclose(volatilities, np.sqrt(theirs.params), rtol=2e-3)
    errors = theirs.forecasts_error[0, 1:]
    assert ours["rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)), rel=1e-3)
    assert ours["mpls"] == pytest.approx(theirs.llf_obs[1:].mean(), abs=1e-3)

    same_start = UnobservedComponents(y, "local level", loglikelihood_burn=0)
    first_variance = opening(y[:, None]).trend_variance[0] + volatilities[1] ** 2
    same_start.initialize_known(np.zeros(1), np.array([[first_variance]]))
    assert ours["log_likelihood"] == pytest.approx(same_start.loglike(np.square(volatilities)))

    autoregression = AutoReg(y, LAGS).fit()
    assert ours["autoregression_rmse"] == pytest.approx(np.sqrt(autoregression.sigma2))


def test_a_trend_that_never_moves_has_no_volatility():
    fit = fit_constant_variance(3 + np.resize([1.0, -1.0], 80))
    assert fit["permanent_volatility"] < 0.01
    assert fit["transitory_volatility"] == pytest.approx(1, abs=0.02)


def test_with_one_variance_the_rmse_fixes_the_score():
    errors = np.random.default_rng(0).standard_t(3, 50)  # it needs no normal errors
    rmse = np.sqrt(np.mean(errors**2))
    assert implied_score(rmse) == pytest.approx(stats.norm.logpdf(errors, scale=rmse).mean())
    fit = fit_constant_variance(local_level(0.5, 1.2))
    assert fit["mpls"] == pytest.approx(implied_score(fit["rmse"]), abs=0.01)
