"""Results that would mislead if they came without a word."""

from dataclasses import replace

import numpy as np
import pytest

import slowtrend
import yardsticks as slow
from slowtrend.data.simulate import ILLUSTRATIVE, simulate_sample
from slowtrend.measure import doubts
from slowtrend.measure.page import leading
from slowtrend.models.interface import Data
from slowtrend.models.nason_smith import trend_model as nason_smith
from slowtrend.models.nason_smith.modes import Mode

pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")


def steady_survey(first_price):
    """Forecasts that stay near 5 whatever prices do, which SI reads as a λ near one."""
    sample, generator = slow.simulated("si", 48), np.random.default_rng(1)
    inflation = np.append(first_price, 5 + generator.normal(0, 1.5, 48))
    return replace(sample, inflation=inflation, forecasts=5 + generator.normal(0, 0.15, (49, 4)))


def test_a_high_first_price_does_not_set_the_trend_for_ever():
    result = slowtrend.estimate(steady_survey(18.0), "si", draws=300)
    assert abs(result.current["trend"] - 5) < 0.5
    now = result.current
    for level, probability in ((now["lower"], 0.84), (now["upper"], 0.16)):
        assert result.probability_above(level).iloc[-1] == pytest.approx(probability, abs=1e-6)
    assert "68% pointwise band" in repr(result)


def test_a_trend_outside_all_the_data_is_not_to_be_quoted():
    data = Data(steady_survey(5.0))
    assert not list(doubts.stray_trend(np.full(48, 5.0), data))
    (doubt,) = doubts.stray_trend(np.full(48, 14.0), data)
    assert "it is 14.00%" in doubt.warning and "outside recent inflation" in doubt.objection
    (doubt,) = doubts.stray_trend(np.where(np.arange(48) == 20, 14.0, 5.0), data)
    assert not doubt.objection


@pytest.mark.parametrize(("share", "warns", "objects"), [(0.01, 0, 0), (0.3, 1, 0), (0.999, 1, 1)])
def test_another_mode_is_reported_by_its_share(share, warns, objects):
    modes = [Mode(medians={"rho": r}, share=s) for r, s in ((0.2, 1 - share), (0.99, share))]
    theta = np.random.default_rng(1).normal(0.2, 0.03, (4, 200, 1))
    warnings, objections = nason_smith._other_modes(modes, theta)
    assert (len(warnings), len(objections)) == (warns, objects)
    assert all("another mode, at ρ = 0.99" in text for text in warnings)


@pytest.mark.parametrize(
    ("rhos", "shares", "chosen"),
    [
        ((-0.99, 0.1), (0, 1), 1),
        ((-0.99, 0.2, 0.99), (0, 0.006, 0.994), 1),
        ((-0.99, 0.99), (0, 1), 1),
    ],
)
def test_the_mode_described_is_never_a_trifle_near_minus_one(rhos, shares, chosen):
    modes = [Mode(medians={"rho": r}, share=s) for r, s in zip(rhos, shares, strict=True)]
    assert nason_smith._heaviest(modes, 0.95) == chosen


def test_a_report_never_leads_with_what_may_not_be_quoted():
    entries = [
        {"name": name, "model": model, "objections": ["its mode is minor"] * bad}
        for name, model, bad in (("a", "si", 1), ("b", "si", 1), ("b", "re", 0), ("c", "si", 0))
    ]
    assert [(x["name"], x["model"]) for x in leading(entries)] == [
        ("b", "re"),
        ("c", "si"),
        ("a", "si"),
    ]


def test_the_data_can_outweigh_the_prior_of_the_surveys_errors_or_it_is_said():
    truth = ILLUSTRATIVE | {f"sigma_psi_{h}": 0.05 for h in (1, 2, 3)}
    sample = simulate_sample("re", truth, 200, np.random.default_rng(1))
    ours, papers = (
        slowtrend.estimate(sample, "re", draws=300, as_published=x) for x in (False, True)
    )
    assert abs(ours.summary()["median"]["sigma_psi_2"] - 0.05) < 0.012
    assert papers.summary()["median"]["sigma_psi_2"] > 0.07
    assert [any("prior holds up" in x for x in each.warnings) for each in (ours, papers)] == [
        False,
        True,
    ]
    assert ours.summary().loc["sigma_eta", ["lower", "upper"]].isna().all()
    assert any("fixed gain" in note for note in ours.notes)


def test_sis_first_trend_exists_when_prices_precede_the_surveys():
    sample = slow.simulated("si", 60)
    sample = replace(
        sample, forecasts=np.where(np.arange(61)[:, None] < 15, np.nan, sample.forecasts)
    )
    result = slowtrend.estimate(sample, "si", draws=50)
    assert np.isfinite(result.trend).all(axis=None) and result.convergence["divergences"] >= 0


def test_divergences_are_reported():
    health = {"converged": True, "divergences": 3}
    assert "3 of 4,000" in next(doubts.sampling_doubts(health, 4000)).warning
