"""A wheel of this checkout, installed outside it, and a project that `slowtrend init` made from it."""

import os
import re
import subprocess
import sys
import zipfile

import pytest

from slowtrend.common.project import installed_root

# Even smaller than `smoke`, and with one sensitivity variant.
TINY = """
scale: smoke
samples: {cpi: {first: 2009Q1}, pgdp: {first: 2007Q1}}
pilot: {warm_start_steps: 600, warm_start_particles: 30, particles: 60, steps: 60}
calibration: {growth: 1.0, replications: 20, most: 60}
random_walk: {chains: 1, steps: 3000}
hamiltonian: {chains: 1, burn_in: 100, draws: 200}
modes: {starts: 2}
sensitivity: {variants: {same_lag: null, variance_prior: null, baseline: {title: "R&D_50% <b>"}}}
sbc: {data_sets: 10, quarters: 12}
"""


class Project:
    def __init__(self, folder, site, python):
        self.python = python
        self.folder, self.library = folder, site / "slowtrend"
        self.results = folder / "results/simulated-smoke"
        inherited = {
            k: v for k, v in os.environ.items() if k not in ("SLOWTREND_DATA", "SLOWTREND_ROOT")
        }
        self.environment = inherited | {"PYTHONPATH": str(site), "SLOWTREND_OFFLINE": "1"}
        folder.mkdir(exist_ok=True)
        (folder / "tiny.yaml").write_text(TINY)

    def command(self, *words):
        return [self.python, "-m", "slowtrend", "reproduce", *words, "--configfile", "tiny.yaml"]

    def reproduce(self, *words, fails=False, **environment):
        run = subprocess.run(
            self.command(*words),
            cwd=self.folder,
            env=self.environment | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert (run.returncode != 0) == fails, run.stdout[-4000:]
        return run.stdout

    def planned(self, *words, **environment):
        """The number of jobs of each rule that a run would start."""
        output = self.reproduce(
            *words, "--dry-run", "--workflow-profile", "none", "--quiet", "reason", **environment
        )
        return {
            rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", output, re.MULTILINE)
        }


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder]
    subprocess.run([*build, installed_root()], check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder)
    return folder


@pytest.fixture
def bare(tmp_path, site, users_python):
    """An empty folder, run from the wheel's own copy of the workflow."""
    return Project(tmp_path, site, users_python)


@pytest.fixture(scope="session")
def built(tmp_path_factory, site, users_python):
    """An editable copy, in a folder with an awkward name, after one whole run with no data."""
    project = Project(tmp_path_factory.mktemp("own") / "R&D 50% it's", site, users_python)
    init = [users_python, "-m", "slowtrend", "init", "."]
    subprocess.run(init, cwd=project.folder, env=project.environment, check=True)
    project.output = project.reproduce("--cores", "2")
    return project
