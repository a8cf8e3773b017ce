import numpy as np
import pytest

from slowtrend.common.project import root
from slowtrend.studies.numbers import read_published
from slowtrend.studies.ucsv.estimator.catalogue import UNIVARIATE
from slowtrend.studies.ucsv.exhibits import claims, gaps
from slowtrend.studies.ucsv.exhibits.results import (
    Results,
    constant_variance_entries,
    profile_entries,
)

PUBLISHED = read_published(root() / "paper/ucsv/published.csv")


def reference(changes=(), published=()):
    """The reference run's results, with some of our values or the published ones replaced."""
    with (root() / "results/reference/ucsv/estimates.csv").open() as file:
        rows = [line.split(",") for line in file][1:]
    values = {tuple(row[:3]): float(row[3] or "nan") for row in rows} | dict(changes)
    return Results([(*key, x) for key, x in values.items()], PUBLISHED | dict(published))


def point(log_likelihood, error, degenerate=False):
    weights = {"log_likelihood": log_likelihood, "log_likelihood_se": error}
    return {"parameters": {"rho": 0.5}, "weights": {**weights, "degenerate": degenerate}}


@pytest.mark.parametrize(
    ("fall", "parameters", "degenerate", "expected"),
    [
        (2.1, 1, False, "rejected"),  # the critical value is 1.92, and the error 0.05
        (2.0, 1, False, "undecided"),
        (1.85, 1, False, "undecided"),
        (1.8, 1, False, "accepted"),
        (3.7, 3, False, "accepted"),  # and here 3.91
        (9.0, 1, True, "undecided"),
    ],
)
def test_a_test_is_decided_only_beyond_its_monte_carlo_error(
    fall, parameters, degenerate, expected
):
    profile = {"held": {"UCSV": {"rho": point(-100 - fall, 0.04, degenerate)}}, "starts": {}}
    results = Results(profile_entries(profile, {"UCSV": point(-100, 0.03)}), {})
    assert results["A.4", "UCSV", "fall_se_rho"] == pytest.approx(0.05)
    assert gaps.outcome(results, "UCSV", "rho", parameters) == expected


def test_another_start_is_compared_with_its_own_free_fit():
    profile = {"held": {}, "starts": {"low": (point(-103, 0.03), point(-107, 0.04))}}
    results = Results(profile_entries(profile, {"UCSV-SW": point(-100, 0.03)}), {})
    assert results["A.4", "UCSV-SW", "fall_low"] == 4


def test_the_benchmarks_fit_is_put_in_percent_a_quarter():
    annual = {"rmse": 2.0, "mpls": gaps.implied_score(2.0), "autoregression_rmse": 1.0}
    results = Results(constant_variance_entries(annual), {})
    assert [results["A.5", "UC", name] for name in annual] == pytest.approx(
        [0.5, gaps.implied_score(0.5), 0.25]
    )


def test_only_sigma_eta_differs_in_the_reference_and_not_if_another_is_costly():
    explained = gaps.explain(reference())
    assert explained.only_sigma_eta and explained.starts_agree
    assert explained.outcomes["rho"]["accepted"] == list(UNIVARIATE)
    for statistic, fall in (("fall_rho", 3), ("fall_sigma_eps", 3), ("fall_sigma_eta", 1)):
        assert not gaps.explain(reference({("A.4", "UCSV-SW", statistic): fall})).only_sigma_eta
    assert not gaps.explain(reference({("A.4", "UCSV-SW", "fall_high"): 1})).starts_agree


def test_the_sign_of_rho_is_noise_only_if_it_differs_and_costs_little():
    assert gaps.explain(reference()).sign_is_noise
    assert not gaps.explain(reference({("4", "UCSV-SW", "rho"): 0.1})).sign_is_noise
    assert not gaps.explain(reference({("A.4", "UCSV-SW", "fall_rho"): 3})).sign_is_noise


def test_the_published_measures_of_fit_contradict_each_other_unless_mended():
    explained = gaps.explain(reference())
    assert explained.implied == pytest.approx(-0.248, abs=1e-3)
    assert explained.contradictory and explained.rmse_out_of_reach and explained.scores_are_lower
    assert explained.volatility_gains[1] == pytest.approx(0.21)
    assert explained.in_sample_gain == pytest.approx(0.07)
    assert (len(explained.below_implied), explained.ours_below_implied) == (7, [])
    mended = {("A.5", "UC", "mpls"): -0.26, ("4", "UCSV", "mpls"): 0.3}
    explained = gaps.explain(reference(published=mended))
    assert not explained.contradictory and "UCSV" not in explained.below_implied
    assert not explained.scores_are_lower
    smoother_series = reference({("A.5", "UC", "autoregression_rmse"): 0.22})
    assert not gaps.explain(smoother_series).rmse_out_of_reach


@pytest.mark.parametrize(
    ("judge", "verdict", "change", "changed"),
    [
        (claims.volatility_claim, "holds", {("A.5", "UC", "log_likelihood"): -376}, "fails"),
        (claims.sector_claim, "holds", {("5", "MUCSV-DF", "rmse_h12"): 1.01}, "in part"),
        (claims.cycle_claim, "fails", {("5", "UCSV-MA", "mpls_h1"): 0.2}, "in part"),
        (claims.weights_claim, "fails", {("A.1", "UCSV", "degenerate_period"): 0}, "in part"),
        (
            claims.correlation_claim,
            "fails",
            {("4", "UCSV", "rho"): 0.5, ("4", "UCSV", "rho_se"): 0.2},
            "in part",
        ),
    ],
)
def test_a_verdict_follows_the_results(judge, verdict, change, changed):
    assert judge(reference()).verdict == verdict
    assert judge(reference(change)).verdict == changed


def test_the_paths_are_judged_on_their_own_years_and_only_if_the_sample_has_them():
    years = np.repeat(np.arange(1975, 2018), 4)
    quarters = [f"{year}Q{row % 4 + 1}" for row, year in enumerate(years)]
    falling, crisis = np.where(years < 1990, 8.0, 2.0), np.where(np.isin(years, (2008, 2009)), 3, 1)

    def judged(*models, skip=0):
        names = ("trend", "permanent_volatility", "transitory_volatility")
        fits = {
            str(position): {"states": {n: [x[skip:]] for n, x in zip(names, paths, strict=True)}}
            for position, paths in enumerate(models)
        }
        return list(claims.path_claims(quarters[skip:], fits))

    as_published = (falling, falling, crisis)
    assert [claim.verdict for claim in judged(as_published)] == ["holds"] * 4
    assert "8.0 percent a year in 1980–1982" in judged(as_published)[0].evidence
    verdicts = [claim.verdict for claim in judged(as_published, (falling, crisis, crisis))]
    assert verdicts == ["holds", "in part", "holds", "in part"]
    assert [claim.verdict for claim in judged((-falling, crisis, falling))] == ["fails"] * 4
    assert ["crisis" in claim.finding for claim in judged(as_published, skip=80)] == [True] * 2
