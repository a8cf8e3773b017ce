"""What each release stored still opens, and its work is carried on. See `write_stored.py`."""

import json
import os
import shutil
import tarfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from release.commands import RELEASES, TODAY, run
from release.write_stored import SIZES, STOPPED_AT, run_script
from slowtrend.commands.cli import main
from slowtrend.common.project import installed_root
from slowtrend.data.sample import load_sample, save_sample
from slowtrend.errors import InputError
from slowtrend.inference.chain_file import read_chain, read_facts
from slowtrend.inference.checkpoint import Checkpoint, saved_draws
from slowtrend.inference.random_walk import RandomWalk
from slowtrend.inference.sampler import POSITION, empty_rows
from slowtrend.measure.saved.result import open_result
from slowtrend.models.nason_smith import priors
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian
from slowtrend.models.nason_smith.model import Model
from slowtrend.studies.dsge import application
from slowtrend.studies.nason_smith.stages.diagnostics import describe_chains

ROOT = installed_root()


@pytest.fixture(params=RELEASES)
def commit(request):
    return request.param


@pytest.fixture(params=["today's scripts", "its own scripts"])
def scripts(request, commit):
    """Today's workflow, or the one in a folder that the release's `init` wrote."""
    if request.param == "today's scripts":
        return ROOT
    return request.getfixturevalue("files_of")(commit)


@pytest.fixture(autouse=True)
def stored(commit, tmp_path, monkeypatch):
    """Each test works in its own copy, and the scripts leave this process as they found it."""
    shutil.copytree(Path(__file__).with_name("stored") / commit, tmp_path, dirs_exist_ok=True)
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
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_a_sample_opens_whole_with_the_checksum_that_its_chains_name():
    sample = load_sample(Path("sample.json"))
    assert sample.checksum == read_facts(finished("hamiltonian"))["data_checksum"]
    save_sample(sample, Path("again.json"))
    before, after = (json.loads(Path(name).read_text()) for name in ("sample.json", "again.json"))
    assert all(after[key] == value for key, value in before.items() if key != "format_version")


@pytest.mark.parametrize(
    ("sampler", "shape"), [("random_walk", (140, 7)), ("hamiltonian", (50, 19))]
)
def test_a_chain_opens_whole_and_can_be_diagnosed(sampler, shape, commit):
    table = pd.read_parquet(finished(sampler))
    assert table.shape == shape
    assert np.array_equal(read_chain(finished(sampler), table.columns), table)
    Path("thinning.json").write_text('{"factor": 1}')
    described = describe_chains([finished(sampler)], Path("thinning.json"))
    assert described["acceptance"] == table["accepted"].mean()
    counted = sampler == "hamiltonian" and commit != "c1b8f4e"  # not counted is not zero
    assert (described["divergences"] is not None) == counted


@pytest.mark.parametrize("sampler", SIZES)
def test_a_checkpoint_opens_with_every_draw_and_is_left_as_it_was(sampler):
    folder, whole = interrupted(sampler), pd.read_parquet(finished(sampler))
    before, rows = contents(folder), saved_draws(folder)
    assert len(rows) == STOPPED_AT[sampler] - whole.attrs["burn_in"]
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
    expected = pd.read_parquet(finished("hamiltonian")).to_numpy()[STOPPED_AT["hamiltonian"] - 100]
    np.testing.assert_allclose(model().constrain(rows)[0, POSITION], expected[POSITION], rtol=1e-6)


@pytest.mark.parametrize(("job", "compared"), [("random_walk", 60), ("dsge", 8)])
def test_an_interrupted_chain_is_carried_on(job, compared, scripts, capsys):
    """Of the rows that are compared, 9 and 4 are new."""
    run_script(scripts, job, "interrupted")
    assert f"resuming at step {STOPPED_AT[job]}" in capsys.readouterr().err
    chain, unbroken = map(pd.read_parquet, (f"{job}.parquet", finished(job)))
    assert chain.shape == unbroken.shape and chain.attrs["begun_by"] == unbroken.attrs["code"]
    np.testing.assert_allclose(chain[:compared], unbroken[:compared], rtol=1e-4)
    run_script(scripts, job, "interrupted")
    assert "reusing the finished chain" in capsys.readouterr().err


@pytest.mark.parametrize("job", STOPPED_AT)
def test_a_finished_chain_is_not_run_again(job, scripts, capsys):
    run_script(scripts, job, "finished")
    assert "reusing the finished chain" in capsys.readouterr().err
    assert Path(f"{job}.parquet").read_bytes() == finished(job).read_bytes()


@pytest.mark.parametrize("kept", ["finished", "interrupted"])
@pytest.mark.parametrize("job", STOPPED_AT)
@pytest.mark.parametrize("change", ["seed", "prior in the code"])
def test_work_on_another_posterior_or_seed_is_neither_used_nor_touched(
    change, job, kept, capsys, monkeypatch
):
    (folder,) = Path(kept, job).iterdir()
    before = contents(folder)
    if change != "seed":
        monkeypatch.setitem(priors.DEFAULTS["sigma_v"], "scale", 0.21)
        monkeypatch.setitem(application.BOUNDS, "gamma_R", (0.0, 0.95))
    run_script(ROOT, job, kept, seed=2 if change == "seed" else 1)
    assert "starting afresh" in capsys.readouterr().err and contents(folder) == before


def test_a_chain_is_not_carried_on_by_another_sampler(capsys, monkeypatch):
    advance = RandomWalk.advance

    def advance_and_shrink(walk, first_step, out):
        walk.state["factor"] *= 0.99
        advance(walk, first_step, out)

    monkeypatch.setattr(RandomWalk, "advance", advance_and_shrink)
    run_script(ROOT, "random_walk", "interrupted")
    assert "starting afresh" in capsys.readouterr().err


def test_once_taken_over_a_chain_is_tied_to_that_code_even_where_no_probe_could_tell(capsys):
    run_script(ROOT, "hamiltonian", "finished")
    assert "reusing the finished chain" in capsys.readouterr().err
    script = (ROOT / "scripts/nason_smith/hamiltonian.py").read_text()
    for addition, outcome in (("# A comment.", "reusing"), ("assert True", "starting afresh")):
        folder = Path(outcome, "scripts")
        folder.mkdir(parents=True)
        (folder / "hamiltonian.py").write_text(f"{script}\n{addition}\n")
        run_script(folder.parent, "hamiltonian", "finished")
        assert outcome in capsys.readouterr().err


@pytest.fixture
def result_folders():
    with tarfile.open("results.tar.xz") as archive:
        archive.extractall(filter="data")
    return sorted(path for path in Path("results").iterdir() if path.is_dir())


def test_a_result_folder_opens_with_the_numbers_that_it_was_saved_with(result_folders):
    assert result_folders
    for folder in result_folders:
        before, saved = contents(folder), open_result(folder)
        states = pd.read_csv(folder / "states.csv").query("state == 'trend'")
        filtered = saved.trend.query("kind == 'filtered'")
        assert list(filtered["period"]) == list(states["quarter"])
        np.testing.assert_allclose(filtered["median"], states["median"], atol=1e-4)
        pd.testing.assert_frame_equal(saved.forecast, pd.read_csv(folder / "forecast.csv"))
        then = json.loads((folder / "summary.json").read_text())
        assert saved.summary["current"] == pytest.approx(then["current"])
        assert contents(folder) == before


@pytest.mark.whole_run
def test_result_folders_can_be_compared_followed_up_and_replaced(result_folders):
    main(["compare", *map(str, result_folders), "--out", "compared"])
    assert "survey" in Path("compared/report.html").read_text()
    again = "estimate results/survey.csv --model re --draws 100 --since results/re --out results/re"
    run(TODAY, ".", "-m", "slowtrend", *again.split())
    assert open_result("results/re").lacks == ()
    assert pd.read_csv("results/re/changes.csv")["points"].abs().sum() < 0.1  # the same data
