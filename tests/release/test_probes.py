"""Today's samplers take the releases' steps, so that the releases' chains are carried on.

If one of these fails after a change that was meant to keep the draws, the change is wrong.
"""

import json
import runpy
import sys
import warnings
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

from slowtrend.common.project import installed_root
from slowtrend.inference import dense_hamiltonian
from slowtrend.released import chains, dsge_probes, probes


@pytest.mark.parametrize("model", probes.PROBES)
@pytest.mark.parametrize("sampler", chains.FINGERPRINTS)
def test_the_papers_chains_behave_as_released(model, sampler):
    assert chains.behaves_as_released({"sampler": sampler, "settings": {"model": model}})


@pytest.mark.parametrize("model", dsge_probes.STEPS)
@pytest.mark.parametrize("settings", [{"particles": 16}, {"hamiltonian": {}}])
def test_the_dsge_chains_behave_as_released(model, settings):
    assert chains.behaves_as_released({"model": model, "data": "a checksum", **settings})


def test_a_small_change_to_the_tuning_fails_the_probe(monkeypatch):
    monkeypatch.setattr(dense_hamiltonian, "TARGET_ACCEPTANCE", 0.87)
    assert not dsge_probes.passes("no_drift", exact=True)


def test_a_users_own_chain_is_no_releases():
    assert chains.released_code({"model": "mine", "sampler": ["a", "list"], "code": "abc"}) == []


@pytest.mark.whole_run
def test_a_dsge_hamiltonian_chain_under_the_releases_fingerprint_is_kept(
    files_of, tmp_path, monkeypatch, capsys
):
    """No stored file can show this, since the chain's start differs between processors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)
    data = Path(__file__).with_name("stored") / "fef7af0/dsge_data.json"
    posterior = dsge_probes.sampled_posterior(
        "no_drift", np.array(json.loads(data.read_text())["values"])
    )
    mode = posterior.constrain(dsge_probes._position(posterior))
    Path("modes.json").write_text(
        json.dumps([{"values": dict(zip(posterior.names, mode, strict=True))}])
    )
    settings = json.dumps({"seed": 1, "hamiltonian": {"burn_in": 2, "draws": 1}})
    words = "--modes modes.json --model no_drift --chain 1 --checkpoints kept --out chain.parquet"
    arguments = [
        *words.split(),
        "--checkpoint-seconds=20",
        f"--data={data}",
        f"--settings={settings}",
    ]

    def run_script(root):
        with patch.object(sys, "argv", ["script", *arguments]):
            runpy.run_path(str(root / "scripts/dsge/hamiltonian.py"), run_name="__main__")
        return capsys.readouterr().err

    (released,) = chains.RELEASED["fef7af0", "fef7af0"]["dsge/hamiltonian"]
    with patch("slowtrend.common.code.fingerprint", return_value=released):
        assert "reusing" not in run_script(files_of("fef7af0"))
    assert "reusing the finished chain" in run_script(installed_root())
