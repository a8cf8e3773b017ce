import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import breakvar_heteroskedasticity_test

from slowtrend.studies.ucsv.estimator import diagnostics


def pareto_logs(index, shape):
    return np.random.default_rng(0).exponential(1 / index, shape)


@pytest.mark.parametrize("index", [0.8, 2.0, 5.0])
def test_the_tail_index_of_pareto_weights(index):
    shapes = [1 / diagnostics.tail_index(row) for row in pareto_logs(index, (30, 20_000))]
    assert np.mean(shapes) == pytest.approx(1 / index, abs=4 * stats.sem(shapes))


def test_the_variance_test_has_its_size_and_power():
    def rejected(index):
        return np.mean(
            [diagnostics.variance_test(r) < 0.05 for r in pareto_logs(index, (400, 2000))]
        )

    assert rejected(2.0) == pytest.approx(0.05, abs=0.035)
    assert rejected(4.0) < 0.01
    assert rejected(1.0) > 0.9


def test_what_counts_as_degenerate():
    even = diagnostics.examine(np.zeros(200))
    assert even == (200, pytest.approx(200), np.inf, 1.0, False)
    assert not diagnostics.examine(pareto_logs(4.0, 2000)).degenerate
    assert diagnostics.examine(pareto_logs(0.9, 2000)).degenerate
    assert diagnostics.examine(np.append(np.zeros(199), 30.0)).degenerate
    assert diagnostics.examine(np.append(np.full(199, -np.inf), 0.0)).degenerate


def test_residual_tests_match_statsmodels():
    e = np.random.default_rng(0).standard_t(6, 144)
    found = diagnostics.residual_tests(np.concatenate([[99.0], e[:50], [np.nan], e[50:]]))
    assert found["normality"] == pytest.approx(stats.jarque_bera(e).pvalue)
    assert found["ljung_box"] == pytest.approx(acorr_ljungbox(e, [12])["lb_pvalue"].item())
    assert found["heteroskedasticity"] == pytest.approx(breakvar_heteroskedasticity_test(e)[1])
