"""What the release stored still opens, and its work is carried on. See `write_stored.py`."""

import json
import os
import shutil
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from release.write_stored import SIZES, run_script
from slowtrend.data.sample import load_sample, save_sample
from slowtrend.errors import InputError
from slowtrend.inference.chain_file import read_chain, read_facts
from slowtrend.inference.checkpoint import Checkpoint, saved_draws
from slowtrend.inference.sampler import POSITION, empty_rows
from slowtrend.models.nason_smith import priors
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian
from slowtrend.models.nason_smith.model import Model
from slowtrend.released import chains as released
from slowtrend.studies.nason_smith.stages.diagnostics import describe_chains

STOPPED_AT = 121


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    """Each test works in its own copy, and the scripts leave this process as they found it."""
    shutil.copytree(Path(__file__).with_name("stored"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)


def finished(sampler):
    (file,) = Path("finished", sampler).glob("*/finished.parquet")
    return file


def interrupted(sampler):
    (folder,) = Path("interrupted", sampler).iterdir()
    return folder


def model():
    return Model(load_sample(Path("sample.json")), "re")


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_a_sample_opens_whole_with_the_checksum_that_its_chains_name():
    sample = load_sample(Path("sample.json"))
    assert sample.checksum == read_facts(finished("hamiltonian"))["data_checksum"]
    save_sample(sample, Path("again.json"))
    before, after = (json.loads(Path(name).read_text()) for name in ("sample.json", "again.json"))
    assert all(after[key] == value for key, value in before.items() if key != "format_version")


@pytest.mark.parametrize(
    ("sampler", "shape"), [("random_walk", (140, 7)), ("hamiltonian", (50, 19))]
)
def test_a_chain_opens_whole_and_can_be_diagnosed(sampler, shape):
    table = pd.read_parquet(finished(sampler))
    assert table.shape == shape
    assert np.array_equal(read_chain(finished(sampler), table.columns), table)
    Path("thinning.json").write_text('{"factor": 1}')
    described = describe_chains([finished(sampler)], Path("thinning.json"))
    assert described["acceptance"] == table["accepted"].mean()
    assert described["divergences"] is None  # they were not counted, which is not zero


@pytest.mark.parametrize("sampler", SIZES)
def test_a_checkpoint_opens_with_every_draw_and_is_left_as_it_was(sampler):
    folder, whole = interrupted(sampler), pd.read_parquet(finished(sampler))
    before, rows = contents(folder), saved_draws(folder)
    assert len(rows) == STOPPED_AT - whole.attrs["burn_in"]
    np.testing.assert_allclose(model().constrain(rows), whole[: len(rows)], rtol=1e-12)
    assert contents(folder) == before

    os.truncate(folder / "state.npz", 100)
    assert np.array_equal(saved_draws(folder), rows[:-1])
    os.truncate(folder / "draws.bin", 100)
    with pytest.raises(InputError, match="no sound checkpoint"):
        saved_draws(folder)


def test_a_hamiltonian_checkpoint_restores_into_todays_sampler():
    folder, sampler = interrupted("hamiltonian"), hamiltonian(model(), SIZES["hamiltonian"], 1, 9)
    rows = empty_rows(sampler, 1)
    checkpoint = Checkpoint(folder, folder.name, rows.shape[1])
    checkpoint.restore(sampler.state)
    sampler.advance(checkpoint.step, rows)
    expected = pd.read_parquet(finished("hamiltonian")).to_numpy()[STOPPED_AT - 100]
    np.testing.assert_allclose(model().constrain(rows)[0, POSITION], expected[POSITION], rtol=1e-6)


def test_an_interrupted_chain_is_carried_on(capsys):
    run_script("random_walk", "interrupted")
    assert f"resuming at step {STOPPED_AT}" in capsys.readouterr().err
    chain, unbroken = map(pd.read_parquet, ("random_walk.parquet", finished("random_walk")))
    assert chain.shape == unbroken.shape and chain.attrs["begun_by"] == unbroken.attrs["code"]
    np.testing.assert_allclose(chain[:60], unbroken[:60], rtol=1e-4)  # 9 of them are new
    run_script("random_walk", "interrupted")
    assert "reusing the finished chain" in capsys.readouterr().err


@pytest.mark.parametrize("sampler", SIZES)
def test_a_finished_chain_is_not_run_again(sampler, capsys):
    run_script(sampler, "finished")
    assert "reusing the finished chain" in capsys.readouterr().err
    assert Path(f"{sampler}.parquet").read_bytes() == finished(sampler).read_bytes()


@pytest.mark.parametrize("kept", ["finished", "interrupted"])
@pytest.mark.parametrize("sampler", SIZES)
@pytest.mark.parametrize("change", ["seed", "prior in the code"])
def test_work_on_another_posterior_or_seed_is_neither_used_nor_touched(
    change, sampler, kept, capsys, monkeypatch
):
    (folder,) = Path(kept, sampler).iterdir()
    before = contents(folder)
    if change != "seed":
        monkeypatch.setitem(priors.DEFAULTS["sigma_v"], "scale", 0.21)
    run_script(sampler, kept, seed=2 if change == "seed" else 1)
    assert "starting afresh" in capsys.readouterr().err and contents(folder) == before


@pytest.mark.parametrize("name", released.PROBES)
@pytest.mark.parametrize("sampler", released.FINGERPRINTS)
def test_todays_posteriors_are_the_releases(name, sampler):
    assert released.equivalent_release(Model(model().sample, name), sampler)
