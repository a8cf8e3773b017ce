import pandas as pd
import pytest

from slowtrend.studies.dsge.periods import MOMENTS
from slowtrend.studies.numbers import KEY


def verdicts_by_statistic(results, model="drift"):
    return results.verdicts.query("model == @model").set_index("statistic")["verdict"]


@pytest.mark.parametrize(("hamiltonian", "centre"), [(True, "median"), (False, "mode")])
def test_the_estimates_file_sets_each_number_beside_its_published_one(
    make_results, tmp_path, hamiltonian, centre
):
    make_results(hamiltonian=hamiltonian).save(tmp_path / "estimates.csv")
    rows = pd.read_csv(tmp_path / "estimates.csv", dtype={"table": str}).set_index(KEY).sort_index()
    assert rows.index.is_unique

    def row(*key):
        return pytest.approx(rows.loc[key].tolist(), nan_ok=True)

    nan = float("nan")
    assert row("4.4", "drift", f"sigma_pi.{centre}") == [0.145, 0.145]
    assert row("4.4", "drift", "sigma_pi.mean") == [0.395, nan]
    assert row("4.4", "no_drift", f"gamma_R.{centre}") == [0.8855, nan]
    assert ("4.4", "no_drift", "sigma_pi.mean") not in rows.index
    assert row("comparison", "drift", "log_bayes_factor") == [12.0, 124.44]
    assert row("comparison", "drift", "log_bayes_factor.error") == [0.5, nan]
    assert row("likelihood", "drift_at_published", "guided.log_likelihood") == [3100, 3885]
    swap = "volcker_to_greenspan.mean.funds_rate"
    assert row("6.1", "drift_at_published", swap) == [106.3, 3.656]
    assert row("6.1", "drift_at_estimates", swap) == [206.3, 3.656]
    assert row("6.1", "drift_at_estimates", f"{swap}.lower") == [205.3, nan]


def test_reconstructions_and_checks_stay_out_of_the_estimates_file(make_results, tmp_path):
    results = make_results()
    results.save(tmp_path / "estimates.csv")
    make_results(gaps=False).save(tmp_path / "plain.csv")
    assert (tmp_path / "estimates.csv").read_text() == (tmp_path / "plain.csv").read_text()

    results.save_explanations(tmp_path / "explanations.csv")
    rows = pd.read_csv(tmp_path / "explanations.csv", index_col=KEY).sort_index()
    assert len(rows) + len(pd.read_csv(tmp_path / "estimates.csv")) == len(results.values)
    assert rows.loc["likelihood", "drift_at_rescaled", "guided.log_likelihood"].tolist() == [
        3150,
        3885,
    ]
    assert rows.loc["determinacy", "drift_at_published", "least_response"].tolist() == [1, 0.98]
    assert rows.loc["today", "drift", "chi.shift"]["value"] == pytest.approx(-2)


def test_technology_falls_when_its_shock_outweighs_that_points_own_drift(make_results):
    results = make_results()
    results.posteriors["drift"]["median"]["Lambda_A"] = 0.001  # the published one is 0.0028
    for economy in results.economies.values():
        economy["shocks"] = {"A": {"mean": [-0.003, -0.002, -0.0005, 0.004]}}
    for model, falls in (("drift_at_published", 1), ("drift_at_estimates", 2)):
        assert results.values["technology", model, "falls"] == falls
        assert results.values["technology", model, "negative_innovations"] == 3


def test_the_fixed_parameters_are_the_published_ones(make_results):
    results = make_results()
    fixed = {key: value for key, value in results.published.items() if key[0] == "4.1"}
    assert len(fixed) == 11 and {key: results.values[key] for key in fixed} == fixed


def test_the_data_rows_are_the_moments_of_their_quarters(make_results):
    results = make_results()
    data = pd.DataFrame(results.observed, pd.PeriodIndex(results.quarters, freq="Q"))

    def expected(part):
        return pd.concat([part.mean(), part.std()]).to_numpy()

    def found(table, name):
        return pytest.approx([results.values[table, "data", f"{name}.{x}"] for x in MOMENTS])

    assert expected(data["1978Q4":"1987Q4"]) == found("6.1", "volcker")
    assert expected(data["1984Q1":]) == found("6.2", "after")
    assert expected(data["1984Q1":]) / expected(data[:"1983Q4"]) == found("6.2", "ratio")


@pytest.mark.parametrize("hamiltonian", [True, False])
def test_a_verdict_goes_by_the_distance_in_published_standard_deviations(make_results, hamiltonian):
    """Ours are 0.5, 1.5 and 2 away, and the rule's limits are 0.35 and 1 times 1.645."""
    verdicts = verdicts_by_statistic(make_results(hamiltonian=hamiltonian))
    modes = verdicts[verdicts.index.str.endswith(".mode")]
    assert len(modes) == 28
    assert modes[modes != "reproduced"].to_dict() == {
        "chi.mode": "close",
        "theta_w.mode": "differs",
    }
    assert verdicts["log_bayes_factor"] == "differs"
    assert not {"beta", "parameters"} & set(verdicts.index)


def test_a_counterfactual_is_judged_at_our_estimates(make_results):
    verdicts = make_results().verdicts.set_index(KEY)
    assert verdicts.loc[("6.2", "drift", "all.mean.inflation"), "ours"] == pytest.approx(211.1)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"unconverged": ["no_drift"]}, "the chains have not converged"),
        ({"departures": ["vintage is current"]}, "vintage is current"),
    ],
)
def test_nothing_is_judged_without_convergence_or_on_other_data(make_results, options, reason):
    results = make_results(**options)
    assert results.unjudged == [reason]
    assert set(results.verdicts["verdict"]) == {"not judged"}
