import pytest

from slowtrend.common.project import root
from slowtrend.common.settings import load_settings
from slowtrend.studies.dsge.paper import documents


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
