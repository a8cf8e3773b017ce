"""Checkpoints, with the workflow's own scripts in real processes."""

import json
import os
import resource
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import yardsticks as slow
from slowtrend.common.code import PACKAGE
from slowtrend.common.project import installed_root
from slowtrend.data.sample import save_sample
from slowtrend.errors import InputError
from slowtrend.inference.chain import run_chain
from slowtrend.inference.chain_file import read_chain, read_facts, write_chain
from slowtrend.inference.random_walk import RandomWalk
from slowtrend.inference.screening import screening_record
from slowtrend.numerics.streams import new_stream

PILOT = {
    "warm_start_steps": 20,
    "warm_start_particles": 20,
    "particles": 2000,
    "groups": 4,
    "steps": 900,
}
SCREENING = {"particles": [100, 400], "margin": 4, "recheck_every": 10}
SIZES = {
    "random_walk": {"steps": 45_000},
    "hamiltonian": {"burn_in": 300, "draws": 15_000, "duration": 8.0},
    "pilot": {"pilot": PILOT},
    "screened": {"pilot": PILOT | {"screening": SCREENING}},
}


class Job:
    def __init__(self, folder, script):
        self.folder, self.out = folder, folder / "chain.parquet"
        save_sample(slow.simulated("re"), folder / "sample.json")
        start = {
            "particles": 40,
            "pilot_mean": list(slow.theta("re")),
            "proposal_factor": np.diag([0.1] * 5).tolist(),
        }
        (folder / "calibration.json").write_text(json.dumps(start))
        settings = json.dumps({"model": "re", "options": {}, "seed": 1, **SIZES[script]})
        script = "pilot" if script == "screened" else script
        own = {
            "random_walk": "--chain 2 --calibration calibration.json",
            "hamiltonian": "--chain 1",
            "pilot": "--threads 2",
        }
        options = f"{own[script]} --sample sample.json --checkpoints kept --checkpoint-seconds 0.05"
        self.command = [
            sys.executable,
            installed_root() / f"scripts/nason_smith/{script}.py",
            *options.split(),
        ]
        self.command += ["--settings", settings, "--out", self.out.name]

    def start(self, largest_file=resource.RLIM_INFINITY):
        def prepare():
            signal.signal(signal.SIGINT, signal.default_int_handler)
            resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, resource.RLIM_INFINITY))

        environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent)}
        return subprocess.Popen(
            self.command,
            cwd=self.folder,
            env=environment,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=prepare,
        )

    def finish(self):
        process = self.start()
        messages = process.communicate()[1]
        assert process.returncode == 0, messages
        return pd.read_parquet(self.out), messages

    def stop_midway(self, how):
        process = self.start()
        while not self.saved_some_draws():
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.005)
        process.send_signal(how)
        messages = process.communicate()[1]
        assert process.returncode != 0 and not self.out.exists()
        return messages

    def saved_some_draws(self):
        try:
            with np.load(self.kept("previous.npz")) as state:
                return json.loads(str(state["header"]))["bytes"] > 1000
        except (TypeError, OSError):  # not written yet
            return False

    def kept(self, name):
        return next(self.folder.glob(f"kept/*/{name}"), None)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    done = {}

    def draws(script):
        if script not in done:
            done[script] = Job(tmp_path_factory.mktemp(script), script).finish()[0]
        return done[script]

    return draws


@pytest.mark.whole_run
@pytest.mark.parametrize(
    ("script", "how"),
    [(script, signal.SIGKILL) for script in SIZES]
    + [("random_walk", signal.SIGINT), ("pilot", signal.SIGINT)],
)
def test_a_killed_job_resumes_to_identical_draws(script, how, tmp_path, unbroken):
    expected, job = unbroken(script), Job(tmp_path, script)
    assert "Traceback" not in job.stop_midway(how)
    draws, messages = job.finish()
    assert "resuming at step" in messages and "left" in messages
    assert draws.equals(expected) and draws.attrs["state"] == expected.attrs["state"]


@pytest.mark.whole_run
def test_a_screened_pilot_stores_what_it_turned_down(unbroken):
    record = screening_record(unbroken("screened").attrs["state"])
    assert min(record["refused"]) > 0 and record["rechecked"] == sum(record["refused"]) // 10
    assert screening_record(unbroken("pilot").attrs["state"]) is None


@pytest.mark.whole_run
def test_a_job_that_runs_out_of_room_resumes_to_identical_draws(tmp_path, unbroken):
    expected, job = unbroken("random_walk"), Job(tmp_path, "random_walk")
    messages = job.start(largest_file=700_001).communicate()[1]
    assert "File too large" in messages and "Traceback" not in messages
    draws, messages = job.finish()
    assert "resuming at step" in messages and draws.equals(expected)


@pytest.mark.parametrize("name", ["state.npz", "draws.bin"])
def test_a_truncated_checkpoint_is_named_and_not_used(name, tmp_path, unbroken):
    expected, job = unbroken("random_walk"), Job(tmp_path, "random_walk")
    job.stop_midway(signal.SIGINT)
    os.truncate(job.kept(name) or job.kept("previous.npz"), 300)
    draws, messages = job.finish()
    assert ".npz: cannot be resumed from" in messages and draws.equals(expected)


@pytest.mark.whole_run
def test_a_checkpoint_from_other_data_is_not_used_even_if_put_in_its_place(tmp_path, unbroken):
    expected, job = unbroken("random_walk"), Job(tmp_path, "random_walk")
    save_sample(slow.simulated("re", seed=9), tmp_path / "sample.json")
    job.stop_midway(signal.SIGKILL)
    foreign = job.kept("draws.bin").parent
    job = Job(tmp_path, "random_walk")
    foreign.rename(foreign.with_name(expected.attrs["identity"]))
    draws, messages = job.finish()
    assert "other settings, data or code" in messages and "resuming" not in messages
    assert draws.equals(expected)


def test_pandas_opens_a_chain_with_the_facts_that_made_it(unbroken):
    chain = unbroken("random_walk")
    assert chain.shape == (30_000, 7) and chain["rho"].between(-1, 1).all()
    assert chain.attrs["data_checksum"] == slow.simulated("re").checksum
    assert (chain.attrs["format_version"], chain.attrs["seed"]) == (1, 1)
    assert chain.attrs["settings"]["steps"] == 45_000 and len(chain.attrs["code"]) == 16


def test_a_finished_chain_is_reused_only_for_the_same_facts(tmp_path, capsys):
    calls = []

    def density(position, _, stream):
        calls.append(1)
        return -(position[0] ** 2)

    def run(**facts):
        calls.clear()
        sampler = RandomWalk(density, None, np.zeros(1), np.eye(1), new_stream(1), 5)
        run_chain(
            sampler,
            30,
            tmp_path / "x.parquet",
            columns=["x"],
            facts=facts,
            checkpoints=tmp_path / "kept",
            label="x",
        )
        return len(calls), capsys.readouterr().err

    assert run(code="a")[0] == 31
    count, message = run(code="b")
    assert count == 31 and "other settings, data or code; starting afresh" in message
    count, message = run(code="a")
    assert count == 0 and "reusing" in message and read_facts(tmp_path / "x.parquet")["code"] == "a"
    os.truncate(tmp_path / "x.parquet", 100)
    count, message = run(code="a")
    assert count == 31 and "not a readable chain" in message


def test_thinning_runs_on_across_a_files_blocks(tmp_path):
    rows = np.arange(60.0).reshape(30, 2)
    write_chain(tmp_path / "x.parquet", ["a", "b"], [rows[:4], rows[4:17], rows[17:]], {})
    assert np.array_equal(read_chain(tmp_path / "x.parquet", ["b", "a"], every=7), rows[::7, ::-1])


def test_a_chain_from_a_newer_release_is_refused(tmp_path):
    write_chain(tmp_path / "x.parquet", ["a"], [np.zeros((1, 1))], {"format_version": 99})
    with pytest.raises(InputError, match="newer slowtrend"):
        read_chain(tmp_path / "x.parquet", ["a"])
