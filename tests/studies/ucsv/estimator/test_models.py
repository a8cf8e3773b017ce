"""Each model's Kalman filter against one big Gaussian, written from the paper's equations."""

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import block_diag
from scipy.special import expit

from slowtrend.errors import InputError
from slowtrend.studies.ucsv.estimator import catalogue
from slowtrend.studies.ucsv.estimator.catalogue import MODELS, UNIVARIATE


def shock_variances(model, theta, h):
    """Σ_η and Σ_ε of Table 3 for one quarter's (pairs, 2) log variances."""
    named, count = dict(zip(model.names, theta, strict=True)), model.y.shape[1]
    if model.name in UNIVARIATE:
        return [np.exp(h[:, [shock]]) for shock in range(2)]
    if model.name == "MUCSV-DF":
        loadings = factor_loadings(model, theta)
        factors = np.diag(np.exp(h[: model.factors, 0]))
        return loadings @ factors @ loadings.T, np.diag(np.exp(h[:, 1]))
    matrices = []
    for shock, label in enumerate(("eta", "eps")):
        own, rho = np.diag(np.exp(h[1:, shock])), expit(h[0, shock])
        if model.name == "MUCSV-SW":
            omega = [named.get(f"omega_{label}_{i + 1}", 1.0) for i in range(count)]
            matrices.append(np.exp(h[0, shock]) * np.outer(omega, omega) + own)
        else:
            matrices.append(own**0.5 @ (rho + (1 - rho) * np.eye(count)) @ own**0.5)
    return matrices


def factor_loadings(model, theta):
    named = dict(zip(model.names, theta, strict=True))
    rows, columns = range(model.y.shape[1]), range(model.factors)
    return np.array([[named.get(f"lambda_{i + 1}_{j + 1}", i == j) for j in columns] for i in rows])


def joint_variances(model, theta, path):
    """Of the stacked trends, and of the stacked observations."""
    periods, count = model.y.shape
    permanent, transitory = map(
        list, zip(*(shock_variances(model, theta, h) for h in path), strict=True)
    )
    if model.name == "MUCSV-DF":
        loadings = factor_loadings(model, theta)
        permanent[0] = loadings * model.opening.trend_variance[: model.factors] @ loadings.T
    else:
        permanent[0] = permanent[0] + np.diag(model.opening.trend_variance)
    summing = np.kron(np.tri(periods), np.eye(count))
    trend, cycle = summing @ block_diag(*permanent) @ summing.T, block_diag(*transitory)
    if model.name in UNIVARIATE:
        (phi, ma), lag = model.cycle(theta), np.eye(periods, k=-1)
        response = np.linalg.solve(np.eye(periods) - phi * lag, np.eye(periods) + ma * lag)
        past = (phi + ma) ** 2 / (1 - phi**2) * np.exp(model.centres[0, 1])
        decay = phi ** np.arange(periods)
        cycle = response @ cycle @ response.T + past * np.outer(decay, decay)
    return trend, trend + cycle


def random_paths(model, draws=20):
    return np.random.default_rng(1).normal(size=(model.periods, model.pairs, 2, draws))


@pytest.mark.parametrize("series", [2, 4])
@pytest.mark.parametrize("name", MODELS)
def test_likelihood_and_trend_given_the_volatilities(case, name, series):
    model, theta = case(name, series=series)
    if name in UNIVARIATE and series == 2:
        model.y[[3, 4, -1]] = np.nan
    h, y = random_paths(model), model.y.ravel()
    seen, result = np.isfinite(y), model.given(theta, h, smooth=True)
    for draw in (0, 19):
        trend, total = joint_variances(model, theta, h[..., draw])
        total, cross = total[np.ix_(seen, seen)], trend[:, seen]
        gain, headline = np.linalg.solve(total, cross.T).T, slice(None, None, model.y.shape[1])
        expected = stats.multivariate_normal(cov=total).logpdf(y[seen])
        assert result.log_likelihood[draw] == pytest.approx(expected, abs=1e-4)
        assert result.headline[:, 2, draw] == pytest.approx((gain @ y[seen])[headline], abs=1e-5)
        variances = np.diag(trend - gain @ cross.T)[headline]
        assert result.headline[:, 3, draw] == pytest.approx(variances, abs=1e-5)
        assert result.end[[0, 2], draw] == pytest.approx(result.headline[-1, 2:, draw])
        own = [matrix[0, 0] for matrix in shock_variances(model, theta, h[5, ..., draw])]
        assert model.headline_variances(theta, h)[5, :, draw] == pytest.approx(own, rel=1e-5)


@pytest.mark.parametrize("name", MODELS)
def test_the_smoother_gives_the_derivative_in_the_volatilities(case, name):
    model, theta = case(name)
    h = random_paths(model)
    step = 3e-3 * np.random.default_rng(2).normal(size=h.shape)
    ahead, behind = (model.given(theta, h + sign * step).log_likelihood for sign in (1, -1))
    predicted = np.sum(model.given(theta, h, smooth=True).gradient * step, axis=(0, 1, 2))
    assert predicted == pytest.approx((ahead - behind) / 2, abs=1e-5)


@pytest.mark.parametrize("name", MODELS)
def test_a_period_density_is_the_last_term_of_the_likelihood(case, name):
    model, theta = case(name)
    h = random_paths(model, 8)
    h[:-1] = h[:-1, ..., :1]
    shorter = catalogue.build(name, model.y[:-1])
    shorter.opening = model.opening
    term = model.given(theta, h).log_likelihood - shorter.given(theta, h[:-1]).log_likelihood
    assert model.period_log_densities(theta, h[..., 0], h)[-1] == pytest.approx(term, abs=1e-5)


def test_parameter_counts_are_those_of_table_3(case):
    models = [case(name, series=18)[0] for name in MODELS]
    assert [len(set(model.names)) for model in models] == [3, 4, 4, 5, 73, 39, 70]


def test_unusable_data_and_names_are_refused(case):
    model = case("MUCSV-EC")[0]
    with pytest.raises(InputError, match="no parameter 'sigma'"):
        model.vector({"sigma": 1.0})
    with pytest.raises(InputError, match="unknown model"):
        catalogue.build("UCSV-XX", model.y)
    with pytest.raises(InputError, match="series 2 does not vary"):
        catalogue.build("MUCSV-SW", model.y * [1, 0, 1, 1])
    with pytest.raises(InputError, match="no missing value"):
        catalogue.build("MUCSV-SW", model.y * [1, np.nan, 1, 1])
