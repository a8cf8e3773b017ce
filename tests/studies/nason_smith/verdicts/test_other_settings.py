"""A run on other settings than the authors' gets no verdict against them."""

import pytest

from slowtrend.common.project import installed_root
from slowtrend.common.settings import load_settings, overlay
from slowtrend.studies.nason_smith.exhibits.headline import Headline
from slowtrend.studies.nason_smith.verdicts.authors import run_departures

ROOT = installed_root()


def text(results):
    return "".join(f"- **{x}.** {y}\n" for x, y in Headline(results).verdict_lines())


def leaves(settings):
    for key, value in settings.items():
        for below in leaves(value) if isinstance(value, dict) else ["changed"]:
            yield {key: below}


def test_every_sample_reading_and_prior_is_watched_and_no_scale_departs(default_settings):
    for change in leaves(
        {section: default_settings[section] for section in ("samples", "readings", "priors")}
    ):
        assert len(run_departures(overlay(default_settings, change))) == 1, change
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
