"""What the documents say in words, against the numbers that were planted and the tables."""

import numpy as np
import pytest

from slowtrend.studies.nason_smith.exhibits import estimates, evidence, explanations
from slowtrend.studies.nason_smith.exhibits.prose import Prose
from slowtrend.studies.nason_smith.exhibits.reasons import Reasons


@pytest.fixture(scope="module")
def results(judged):
    return judged()


@pytest.fixture(scope="module")
def lines(results):
    return dict(Prose(results).verdict_lines())


def rows_of(table):
    return {row[0]: row[1:] for row in table.rows if isinstance(row, list)}


def test_an_mdd_sums_over_the_modes_and_counts_the_reported_one_once(results):
    assert results.cell("3", "pgdp", "si", "ln_mdd_mode")["value"] == -350
    whole = results.cell("3", "pgdp", "si", "ln_mdd")
    assert whole["value"] == pytest.approx(-350 + np.log(100), abs=1e-3)
    assert whole["mcse"] == pytest.approx(np.hypot(0.99 * 0.03, 0.01 * 0.01), rel=1e-3)
    assert results.cell("3", "cpi", "si", "ln_mdd")["value"] == -250


def test_models_are_compared_by_their_whole_mdds(results, lines):
    assert Prose(results).lead("pgdp", "re", "si") == "SI ahead by 54.6 log points"
    assert "on the deflator (ln MDD +1.4)" in lines["Equation (8)"]
    assert "SI ahead by 20.0 log points, where the paper has RE" in lines["Marginal data densities"]
    assert "The ranking on CPI reverses." in lines["Marginal data densities"]


def test_the_direction_of_the_trends_volatility_is_read_from_its_path(lines):
    assert "rises by 50% on CPI and falls by 25% on the deflator" in lines["Equation (8)"]


def test_the_bound_on_the_estimators_covers_every_row_of_their_table(results):
    rows = rows_of(next(evidence.build(results))[1])
    del rows["Published"], rows["Ours, over all the modes"]
    printed = [[float(x.split()[0].replace("−", "-")) for x in row] for row in rows.values()]
    assert Prose(results).mdd_spread == pytest.approx(np.ptp(printed, axis=0).max())
    assert Prose(results).mdd_spread == pytest.approx(0.16)


def test_the_counts_are_those_that_were_planted(results, lines):
    prose, why = Prose(results), Reasons(results)
    assert prose.medians_inside == "All 26"
    assert prose.differing == ["4 log MDDs", "3 moments of filtered states"]
    assert (why.rho_twice, why.mdds, why.noise, why.misprints, why.unknown) == (3, 4, 1, 6, 1)
    assert "Of the 15 numbers that are not reproduced, 1 is left" in lines["Why the numbers differ"]
    assert why.moments("pgdp", "re") == (32, 30, 32)
    assert why.reread_favours_si
    assert "ρ = 0.99, that holds 99.0% of the posterior mass" in lines["Gap persistence"]


def test_the_errors_variances_are_summed_from_the_three_tables(results):
    sds = results.estimates.query("statistic == 'sd' and sample == 'cpi' and model == 're'")
    expected = (sds.query("table != '4'")["value"] ** 2).sum()
    assert Prose(results).error_variance("cpi") == pytest.approx(expected)


def test_table_3_sets_the_published_values_beside_ours(results):
    rows = rows_of(next(estimates.build(results))[1])
    assert rows["ln MDD"][-4:] == ["−400.00", "−184.48", "−345.40", "−125.84"]
    assert rows["ln mass"][-2:] == ["−350.00", "–"]


def test_the_reconstructions_table_counts_as_the_prose_does(results):
    tables = dict(explanations.build(results))
    assert rows_of(tables["table_twice"])["Moments reproduced"][-2:] == ["30 of 32", "32 of 32"]


def test_the_paragraph_on_screening_counts_what_the_pilots_recorded(judged, monkeypatch):
    results = judged(pilot={"steps": 1000})
    assert Prose(results).screening == ""

    def calibration(sample, model):
        record = {"refused": [500, 100], "rechecked": 300, "wrong": int(model == "si")}
        return {"screening": record, "pilot_acceptance": 0.23 if model == "si" else 0.24}

    monkeypatch.setattr(results, "calibration", calibration)
    text = Prose(results).screening
    assert "1,000 and then 8,000 particles" in text and "turned down 60% of" in text
    assert "0.230 to 0.240" in text
    assert "1,200 of the refusals" in text and "accepted 2 of them" in text
