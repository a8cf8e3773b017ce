import numpy as np
import pytest
from scipy import stats

from slowtrend.errors import InputError
from slowtrend.models.nason_smith import priors

CASES = [
    ("rho", {}, stats.truncnorm(-1, 1), 1),
    ("rho", {"rho": {"upper": 0.6, "sd": 0.5}}, stats.truncnorm(-2, 1.2, scale=0.5), 1),
    ("lambda", {}, stats.truncnorm(-0.5, 0.5, loc=0.5), 1),
    ("sigma_eta", {}, stats.chi(3, scale=0.2), 1),
    ("sigma_psi_2", {}, stats.invgamma(20, scale=9), 1),
    ("sigma_psi_1", {"sigma_psi": {"applies_to": "variance"}}, stats.invgamma(20, scale=9), 2),
]


@pytest.mark.parametrize(("name", "settings", "law", "power"), CASES)
def test_densities_and_quantiles_match_scipy(name, settings, law, power):
    prior = priors.build_prior(name, settings, 200)
    levels, table = np.array([0.05, 0.5, 0.95]), np.array([prior.row()])
    np.testing.assert_allclose(prior.quantile(levels) ** power, law.ppf(levels), atol=1e-10)
    for position in np.array([[-1.5], [-0.4], [0.3]]):
        value = priors.constrain(table, position)
        ends = (priors.constrain(table, position + step) ** power for step in (-1e-6, 1e-6))
        expected = law.logpdf(value**power) + np.log(np.ptp(list(ends)) / 2e-6)
        assert priors.evaluate(table, position)[0] == pytest.approx(expected[0], abs=1e-6)
        np.testing.assert_allclose(priors.unconstrain(table, value), position)


@pytest.mark.parametrize(("variance", "means"), [(2.57, (0.08, -1.16)), (1.4, (-1.14, -2.38))])
def test_the_presample_rule_turns_table_2s_variances_into_its_means(variance, means):
    changes = np.random.default_rng(0).normal(size=39)
    inflation = np.append(0, np.cumsum(changes * np.sqrt(variance / changes.var(ddof=1))))
    assert priors.presample_rule(inflation) == pytest.approx(means, abs=0.0101)


def test_a_short_presample_gives_the_defaults():
    expected = 2 * np.log(np.array([0.52, 0.28]) * priors.DEFAULT_PRESAMPLE_VARIANCE) - 0.5
    assert priors.presample_rule(np.arange(5.0) ** 2) == pytest.approx(expected)


def test_a_misspelt_prior_is_refused():
    with pytest.raises(InputError, match="'scael'"):
        priors.build_prior("sigma_v", {"sigma_v": {"scael": 1}}, 100)
