"""The checks behind the paper's explanations, against algebra and simulation."""

import math

import numpy as np
import pytest

from slowtrend.studies.dsge.gaps.checks import run_checks, shrink_investment_price
from slowtrend.studies.dsge.gaps.determinacy import least_response
from slowtrend.studies.dsge.gaps.implications import expected_falls, least_persistence_sd
from slowtrend.studies.dsge.gaps.readings import reread
from slowtrend.studies.dsge.gaps.revisions import describe_revisions
from slowtrend.studies.dsge.solve.business_cycle import OBSERVABLES
from slowtrend.studies.dsge.solve.perturbation import solve
from slowtrend.studies.dsge.solve.state_space import state_space


def test_each_reading_undoes_its_own_way_of_printing_eta(business_cycle):
    model, printed = business_cycle
    etas = [name for name in printed if name.startswith("eta_")]
    values = [printed[name] for name in etas]
    assert reread(printed, "published") == printed
    innovation, rescaled = (
        state_space(solve(model, reread(printed, reading)))
        for reading in ("innovation", "rescaled")
    )
    np.testing.assert_allclose(innovation.step, values)
    np.testing.assert_allclose(rescaled.step * np.sqrt(1 - rescaled.persistence**2), values)
    assert [name for name, x in reread(printed, "rescaled").items() if x != printed[name]] == etas


@pytest.mark.parametrize("changes", [{}, {"log_gamma_Pi": 1.0, "gamma_R": 0.3, "sigma_pi": 0.9}])
def test_the_least_determinate_response_is_the_taylor_principles(business_cycle, changes):
    """Output growth returns to trend, so at a response of one any lasting inflation obeys the rule."""
    assert least_response(business_cycle[1] | changes) == pytest.approx(1, abs=2e-5)


def test_there_is_no_least_response_at_a_point_that_is_not_determinate(business_cycle):
    assert math.isnan(least_response(business_cycle[1] | {"log_gamma_Pi": -0.1}))


@pytest.mark.parametrize("persistence", [0.13, 0.75])
def test_the_least_sd_is_that_of_least_squares_on_an_observed_series(persistence):
    series = np.random.default_rng(1).standard_normal((192, 4000))
    series[0] /= math.sqrt(1 - persistence**2)
    for t in range(1, 192):
        series[t] += persistence * series[t - 1]
    slopes = (series[1:] * series[:-1]).sum(axis=0) / (series[:-1] ** 2).sum(axis=0)
    # Four Monte Carlo errors are 4.5%, and the small sample adds up to 3%.
    assert least_persistence_sd(persistence, 192) == pytest.approx(slopes.std(), rel=0.075)


def test_the_expected_falls_are_those_of_simulated_steps():
    falls = (np.random.default_rng(1).normal(0.01, 0.02, (2000, 192)) < 0).sum(axis=1)
    error = falls.std() / math.sqrt(falls.size)
    assert expected_falls(0.01, 0.02, 192) == pytest.approx(falls.mean(), abs=4 * error)


def test_only_the_stand_in_is_shrunk_and_it_keeps_its_mean():
    data = np.random.default_rng(1).normal(3, 1, (50, 5))
    shrunk = shrink_investment_price(data, 0.5)
    np.testing.assert_allclose(shrunk.mean(axis=0), data.mean(axis=0))
    np.testing.assert_allclose(shrunk.std(axis=0) / data.std(axis=0), [0.5, 1, 1, 1, 1])


def test_our_point_shrinks_with_the_stand_in(business_cycle, us_data):
    """A point that differs from the rescaled one only in σ_μ becomes that point."""
    printed = business_cycle[1]
    ours = reread(printed, "rescaled") | {"log_sigma_mu": printed["log_sigma_mu"] + math.log(2)}
    settings = {"seed": 1, "likelihood": {"particles": 256, "replications": 2}}
    found = run_checks(printed, ours, us_data.to_numpy()[:40], settings)
    assert found["stand_in_factor"] == pytest.approx(0.5)
    assert found["stand_in"]["estimated"] == pytest.approx(found["stand_in"]["rescaled"])


def test_revisions_are_told_series_by_series():
    generator = np.random.default_rng(1)
    then, chain = generator.standard_normal((40, 5)), generator.normal(7, 0.01, (1, 50, 3))
    found = describe_revisions(then, then * [1, 2, 1, 1, -1], chain, ["chi"], "2025Q3")
    assert found["correlations"] == pytest.approx(
        dict.fromkeys(OBSERVABLES, 1) | {"wage_growth": -1}
    )
    assert found["posterior"]["median"] == {"chi": np.median(chain[..., 0])}
