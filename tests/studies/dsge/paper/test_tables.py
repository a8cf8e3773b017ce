import pytest

from slowtrend.report.exhibit import Below, Heading
from slowtrend.studies.dsge.paper.tables import build_tables


def by_key(results):
    return {table.caption.key: table for table in build_tables(results)}


def cells(row):
    return list(row.cells if isinstance(row, Below) else row)


def rows_from(table, label):
    """The rows that follow a heading, or that start with the row which has this label."""
    for place, row in enumerate(table.rows):
        if isinstance(row, Heading):
            if row == Heading(label):
                return table.rows[place + 1 :]
        elif cells(row)[0] == label:
            return table.rows[place:]
    raise AssertionError(f"no row {label}")


@pytest.mark.parametrize("gaps", [True, False])
@pytest.mark.parametrize("hamiltonian", [True, False])
def test_every_row_fills_its_tables_columns(make_results, hamiltonian, gaps):
    for table in build_tables(make_results(hamiltonian=hamiltonian, gaps=gaps)):
        widths = {len(cells(row)) for row in table.rows if not isinstance(row, Heading)}
        assert widths == {len(table.columns)} == {len(table.align)}, table.caption.key


def test_a_parameters_row_has_the_prior_the_published_numbers_ours_and_a_verdict(make_results):
    table = by_key(make_results())["policy"]
    gamma, *_, sigma = map(cells, table.rows)
    assert gamma[0] == r"$\gamma_R$" and table.columns[4] == "Median"
    assert gamma[1:3] == ["[0, 1]", "0.785"] and gamma[3] == "0.016"
    assert gamma[5:7] == ["0.049", "reproduced"] and float(gamma[7]) == pytest.approx(
        0.8855, abs=6e-4
    )
    assert sigma[2:] == ["0.145", "0.002", "0.145", "0.006", "reproduced", "–", "–"]


@pytest.mark.parametrize(("hamiltonian", "prior"), [(True, "[−10, −5]"), (False, "[−10, 0]")])
def test_the_prior_shown_is_the_one_that_the_sampler_used(make_results, hamiltonian, prior):
    table = by_key(make_results(hamiltonian=hamiltonian))["volatility"]
    assert rows_from(table, r"$\mathrm{log}\,\sigma_{\xi}$")[0][1] == prior


def test_a_random_walk_that_has_not_converged_shows_the_fitted_normals_spread(make_results):
    table = by_key(make_results(hamiltonian=False, unconverged=["drift"]))["policy"]
    assert cells(table.rows[-1])[4:7] == ["0.145", "0.010", "not judged"]
    assert "normal law" in table.caption.note


def test_the_comparison_sets_each_error_under_its_estimate(make_results):
    table = by_key(make_results())["comparison"]
    density, errors, factor, error = map(cells, rows_from(table, "Log MDD, bridge sampling")[:4])
    assert density[1:] == ["–", "–", "3,712.0", "3,700.0"] and errors[3:] == ["(0.30)", "(0.40)"]
    assert factor[1:] == ["124.4", "–", "12.0", "–"] and error[3:] == ["(0.50)", ""]


def test_a_counterfactual_stands_under_its_host_and_its_guest(make_results):
    table = by_key(make_results())["chairmen"]
    table.rows = rows_from(table, "Greenspan, 1987Q4–2006Q3")
    assert cells(table.rows[0])[:2] == ["Data: published", "2.96"]
    paper, at_published, rescaled, ours, bands = map(
        cells, rows_from(table, "The same years under Volcker")[:5]
    )
    assert table.columns[3] == "Funds" and paper[3] == "3.66"
    assert at_published[1:] == ["106.10", "106.20", "106.30", "106.40", "106.50", "106.60"]
    assert (rescaled[3], ours[3], bands[3]) == ("156.30", "206.30", "[205.3, 207.3]")


def test_each_era_has_its_own_rows(make_results):
    rows = rows_from(by_key(make_results())["constant_volatility"], "From 1984")
    assert [cells(row)[3] for row in rows[2:6]] == ["7.61", "113.30", "163.30", "213.30"]


def test_the_likelihoods_are_under_their_point_and_proposal(make_results):
    rows = rows_from(by_key(make_results())["likelihood"], "At our estimates")
    assert [cells(row)[:4] for row in rows] == [
        ["The paper's filter", "1,200", "1,190", "1,210"],
        ["Guided filter", "3,200", "3,198", "3,202"],
    ]


def test_each_reading_has_its_own_column(make_results):
    first, *_, fits = map(cells, by_key(make_results())["readings"].rows)
    assert first == ["Intertemporal", "0.951", "0.101", "0.324", "1.045", "0.50", "0.75"]
    assert fits[2:5] == ["3,100", "3,120", "3,150"]


def test_todays_table_starts_with_the_estimate_that_moves_most(make_results):
    first, second = map(cells, by_key(make_results())["today"].rows[:2])
    assert first == [r"$\chi$", "0.619", "0.583", "0.072", "0.439", "−2.0"]
    assert (second[0], second[-1]) == (r"$\Pi$", "0.5")


@pytest.mark.parametrize(
    ("unconverged", "unwarned"),
    [
        ("drift", {"fixed", "readings"}),
        (
            "no_drift",
            {"fixed", "readings", "likelihood", "chairmen", "constant_volatility"}
            | {"spreads", "claims", "today"},
        ),
    ],
)
def test_a_table_warns_if_the_chains_behind_it_have_not_converged(
    make_results, unconverged, unwarned
):
    tables = by_key(make_results(unconverged=[unconverged]))
    assert {key for key, table in tables.items() if not table.warnings} == unwarned
    assert not any(table.warnings for table in build_tables(make_results()))
