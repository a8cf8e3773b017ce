"""The script behind the `verdicts` rule and the headline, on the reference run's stored numbers."""

import json
import runpy
import shutil
from types import SimpleNamespace

import pytest

from slowtrend.common.project import installed_root
from slowtrend.common.settings import load_settings, overlay
from slowtrend.studies.nason_smith.exhibits.headline import Headline
from slowtrend.studies.nason_smith.results import Results
from slowtrend.studies.nason_smith.verdicts.authors import run_departures
from slowtrend.studies.nason_smith.verdicts.cells import read_cells

ROOT = installed_root()
REFERENCE = ROOT / "results/reference"
DEFAULT = load_settings(ROOT) | {"simulated": False, "variants": ["from_1981"]}


@pytest.fixture
def judged(tmp_path, monkeypatch):
    """The reference run's results, judged as if it had been made with some settings changed."""
    shutil.copytree(REFERENCE, tmp_path, dirs_exist_ok=True)
    estimates = read_cells(REFERENCE / "estimates.csv").assign(mcse=0.0)
    estimates.to_csv(tmp_path / "estimates_with_errors.csv", index=False)
    # The reference keeps neither the samples nor the chains' diagnostics.
    quarters = {"cpi": 149, "pgdp": 200}
    monkeypatch.setattr(Results, "sample", lambda _, x: SimpleNamespace(observations=quarters[x]))
    monkeypatch.setattr(Results, "has_run", lambda *_: True)
    main = runpy.run_path(ROOT / "scripts/nason_smith/verdicts.py")["main"]

    def judged(**changes):
        settings, published = overlay(DEFAULT, changes), sorted(ROOT.glob("paper/published*.csv"))
        main(tmp_path, published, settings, tmp_path / "verdicts.csv", tmp_path / "findings.json")
        return Results(tmp_path, settings)

    return judged


def text(results):
    return "".join(f"- **{x}.** {y}\n" for x, y in Headline(results).verdict_lines())


def leaves(settings):
    for key, value in settings.items():
        for below in leaves(value) if isinstance(value, dict) else ["changed"]:
            yield {key: below}


def test_the_references_verdicts_follow_from_its_numbers(judged):
    results = judged()
    assert text(results) == (REFERENCE / "verdict.md").read_text()
    assert results.findings == json.loads((REFERENCE / "findings.json").read_text())
    assert results.verdicts["verdict"].equals(read_cells(REFERENCE / "verdicts.csv")["verdict"])


def test_every_sample_reading_and_prior_is_watched_and_no_scale_departs():
    for change in leaves(
        {section: DEFAULT[section] for section in ("samples", "readings", "priors")}
    ):
        assert len(run_departures(overlay(DEFAULT, change))) == 1, change
    for scale in ("smoke", "standard", "full", "paper"):
        assert not run_departures(load_settings(ROOT, {"scale": scale, "sampler": "hamiltonian"}))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"priors": {"sigma_v": {"scale": 0.4}}}, "priors.sigma_v.scale is 0.4, not 0.2"),
        ({"simulated": True}, "the data are simulated"),
    ],
)
def test_other_settings_get_no_verdict(judged, change, reason):
    results = judged(**change)
    claims = {claim["verdict"] for claim in results.findings["claims"]}
    assert set(results.verdicts["verdict"]) == claims == {"not judged"}
    assert results.findings["mdd_gap"] is None and reason in text(results)
    for word in ("misprint", "reproduce", "confirm", "published", "reverses", "the paper"):
        assert word not in text(results)


def test_a_setting_behind_one_number_or_claim_withholds_only_that(judged):
    variants = {"variants": {"from_1981": {"first": "1990Q1"}}}
    results = judged(calibration={"target_sd": 2.0}, sensitivity=variants)
    assert set(results.verdicts.query("table == 'text'")["statistic"]) == {"thinning"}
    assert "Of the 189 published" in text(results)
    assert "1970s" not in text(results) and "We confirm" in text(results)
