import shutil
from dataclasses import replace

import pytest

from slowtrend.common.project import root
from slowtrend.common.settings import load_settings
from slowtrend.report.typeset import undefined_references
from slowtrend.studies.dsge.paper import documents, figures


def test_the_headlines_give_the_worst_diagnostics_the_bayes_factor_and_the_tally(make_results):
    chains, factor, verdict = documents.headlines(make_results())
    assert chains == "The chains have converged: R-hat is at most 1.020 and ESS at least 350."
    assert "is 12.0, with a Monte Carlo error of 0.50; the authors report at least 124" in factor
    assert "28 published parameters, we reproduce 26 and come close to 1; 1 differs" in verdict


def test_chains_that_have_not_converged_give_neither_a_bayes_factor_nor_a_verdict(make_results):
    chains, factor, verdict = documents.headlines(make_results(unconverged=["no_drift"]))
    assert "have not converged" in chains and "do not support a Bayes factor" in factor
    assert "provisional" in verdict


@pytest.mark.whole_run
@pytest.mark.parametrize(
    ("current_to", "said", "unsaid"),
    [
        (None, "They are of the vintage of 2007-09-01", "today's"),
        ("2026Q1", "They are of today's vintage, whose national accounts run to 2026Q1", "2007-09"),
    ],
)
def test_the_paper_states_its_vintage(
    make_results, tmp_path, monkeypatch, current_to, said, unsaid
):
    saved = []
    monkeypatch.setattr(documents, "save_figure", lambda _, path, formats: saved.append(path.name))
    settings = load_settings(root())["dsge"] | {"scale": "standard", "seed": 1}
    documents.write_documents(make_results(), tmp_path, settings, current_to)
    paper = (tmp_path / "paper.tex").read_text()
    assert said in paper and unsaid not in paper
    assert len(saved) == 10 and all(f"figures/{name}" in paper for name in saved)


@pytest.fixture
def paper_of(tmp_path, monkeypatch):
    """It writes the paper without drawing its figures, and gives its text on one line."""
    monkeypatch.setattr(documents, "save_figure", lambda *_, formats: None)
    for name in ("smoothed", "policy", "monetary_responses", "other_responses", "counterfactual"):
        monkeypatch.setattr(figures, f"_{name}", lambda *_: None)
    shutil.copy(root() / "paper/references.bib", tmp_path)

    def write(results, current_to=None):
        settings = load_settings(root())["dsge"] | {"scale": "standard", "seed": 1}
        documents.write_documents(results, tmp_path, settings, current_to)
        assert undefined_references(tmp_path / "paper.tex") == []
        return " ".join((tmp_path / "paper.tex").read_text().split())

    return write


@pytest.mark.parametrize("hamiltonian", [True, False])
def test_the_paper_blames_the_filter_only_if_it_reverses_the_order(
    make_results, paper_of, hamiltonian
):
    results = make_results(hamiltonian=hamiltonian)
    paper = paper_of(results)
    assert "puts our estimates 50 above" in paper and "give 1,240 to 1,260" in paper
    assert "likeliest cause" in paper
    results.values["likelihood", "drift_at_estimates", "guided.log_likelihood"] = 3130
    paper = paper_of(results)
    assert "puts our estimates 20 below" in paper
    assert "likeliest" not in paper and "reverses" not in paper
    results.values["likelihood", "drift_at_estimates", "guided.log_likelihood"] = float("nan")
    assert "puts our estimates" not in paper_of(results)


def test_a_run_with_one_vintage_says_that_it_cannot_measure_the_revisions(make_results, paper_of):
    assert "moves by 0.1 posterior standard deviations" in paper_of(make_results())
    results = replace(make_results(departures=["vintage is current"]), revisions=None)
    paper = paper_of(results, "2026Q1")
    assert "cannot say how much the revisions move" in paper and "What holds" not in paper
