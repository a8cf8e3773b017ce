"""Each direction that the paper states turns when the numbers behind it do."""

import math

import pytest

from slowtrend.studies.dsge.paper.findings import Findings
from slowtrend.studies.dsge.periods import MOMENTS

PUBLISHED, RESCALED, OURS = "drift_at_published", "drift_at_rescaled", "drift_at_estimates"
BAYES_FACTOR = ("comparison", "drift", "log_bayes_factor")


@pytest.mark.parametrize(
    ("finding", "key", "value"),
    [
        ("filters_disagree", ("likelihood", OURS, "paper.highest"), 1245),
        ("filters_disagree", ("likelihood", OURS, "paper.highest"), math.nan),
        ("filters_disagree", ("likelihood", OURS, "guided.log_likelihood"), 3140),
        ("guided_is_steadier", ("likelihood", RESCALED, "guided.sd"), 11),
        ("rescaling_helps", ("likelihood", RESCALED, "guided.log_likelihood"), 3090),
        ("stand_in_is_harmless", ("stand_in", OURS, "log_likelihood"), 3320),
        ("drift_is_favoured", BAYES_FACTOR, 4),
        ("drift_is_weaker", BAYES_FACTOR, 70),
    ],
)
def test_a_finding_turns_with_its_number(make_results, finding, key, value):
    findings = Findings(make_results())
    assert getattr(findings, finding)
    findings.results.values[key] = value
    assert not getattr(findings, finding)


def test_volatility_explains_the_calm_if_holding_it_undoes_most_of_the_fall(make_results):
    findings = Findings(make_results())
    for model, ratio in (("data", 0.6), (PUBLISHED, 0.9), (OURS, 0.7)):
        findings.results.values["6.2", model, "ratio.sd.output_growth"] = ratio
    assert findings.calm_share("published") == pytest.approx(0.75)
    assert findings.volatility_explains_calm("published")
    assert not findings.volatility_explains_calm("estimated")


def test_the_leads_are_over_the_rescaled_point(make_results):
    findings = Findings(make_results())
    assert (findings.lead, findings.stand_in_lead, findings.rescaling_gain) == (50, 40, 50)


def test_rescaling_does_not_help_if_an_innovation_gets_further_from_its_size(make_results):
    results = make_results()
    results.economies["rescaled"]["innovation_sizes"]["mu"] = 1.6
    assert Findings(results).innovation_sizes("rescaled") == (0.75, 1.6)
    assert not Findings(results).rescaling_helps


def test_what_the_published_standard_deviations_imply(make_results):
    findings = Findings(make_results())
    assert (findings.narrow_sds, len(findings.published_sds)) == (25, 28)
    assert findings.too_precise == ["rho_sigma_phi", "rho_sigma_A"]
    assert findings.sd_ratio == pytest.approx(3)


def test_volcker_stands_out_only_if_he_alone_is_over_two(make_results):
    results = make_results()
    stances = results.economies["rescaled"]["stances"]
    assert not Findings(results).volcker_is_found
    stances["volcker"] = 2.5
    assert Findings(results).volcker_is_found
    stances["greenspan"] = 2.1
    assert not Findings(results).volcker_is_found


def test_a_tightening_must_work_at_every_point(make_results):
    results = make_results()
    for economy in results.economies.values():
        assert not Findings(results).tightening_works
        economy["responses"]["xi"] = [[-0.1, -0.2, 0.3]]
    assert Findings(results).tightening_works


def test_the_data_match_whatever_output_growth_does(make_results):
    findings = Findings(make_results())
    values, published = findings.results.values, findings.results.published
    values |= {key: value for key, value in published.items() if key[1] == "data"}
    values["6.1", "data", "volcker.sd.output_growth"] -= 0.3
    assert findings.data_match and findings.data_gap("6.1", "output_growth") == pytest.approx(0.3)
    values["6.1", "data", "volcker.sd.inflation"] += 0.02
    assert not findings.data_match


def test_counterfactuals_are_counted_at_each_point(make_results):
    findings = Findings(make_results())
    values, published = findings.results.values, findings.results.published
    for moment in MOMENTS:
        values["6.2", PUBLISHED, f"all.{moment}"] = published["6.2", "drift", f"all.{moment}"]
    printed, rescaled = map(findings.counterfactuals, ("published", "rescaled"))
    assert (printed["reproduced"], rescaled["reproduced"], printed["all"]) == (6, 0, 60)


def test_the_shifts_on_todays_data(make_results):
    shifts = Findings(make_results()).shifts
    assert shifts.ranked[:2] == ["chi", "Pi"] and shifts.over_one == 1
    assert (shifts.typical, shifts.largest, shifts.to_published) == pytest.approx((0.1, 2, 0))
    assert shifts.error == pytest.approx(1.2533 * math.hypot(1 / 10, 1 / 30), rel=1e-4)
    assert Findings(make_results(hamiltonian=False)).shifts is None
