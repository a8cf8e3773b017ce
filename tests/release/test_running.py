"""The release's examples, config and workflow, run on today's library."""

import os
import re
import shlex
import subprocess
import sys

import pandas as pd
import pytest
import yaml

from slowtrend.common.code import PACKAGE
from slowtrend.common.project import installed_root
from slowtrend.common.settings import load_settings
from slowtrend.released.chains import FINGERPRINTS

# `smoke`, cut about as far as the release's schemas allow.
SMALL = """
scale: smoke
data: {if_unavailable: error}
samples: {cpi: {first: 2005Q1}, pgdp: {first: 2005Q1}}
pilot: {warm_start_steps: 600, warm_start_particles: 30, particles: 60, steps: 60}
calibration: {first: 40, most: 40, replications: 20}
random_walk: {chains: 1, steps: 3000}
hamiltonian: {chains: 1, burn_in: 100, draws: 200}
modes: {starts: 2}
states: {draws: 50}
sensitivity:
  variants: {medians: null, compounded: null, current_vintage: null, same_lag: null, variance_prior: null}
sbc: {data_sets: 10, quarters: 12}
latest: {samples: {CPI: {first: 2012Q1}, GDP deflator: null}, models: [si], draws: 100}
news_noise: {starts: 1}
ucsv:
  data: {series: 3, first: 2002Q1}
  fits: {multivariate: {stages: 6, temperatures: 4}}
  windows: {multivariate: {stages: 3}}
  monte_carlo: {lengths: [100]}
  agreement: {particles: 500}
dsge:
  search: {linear_steps: 2, rounds: 0}
  chain: {steps: 30}
  likelihood: {particles: 128, replications: 2}
  smoother: {particles: 128, draws: 2}
  response_draws: 20
"""


@pytest.fixture
def release(files_of):
    return files_of("c1b8f4e")


def run(library, folder, *words, **environment):
    """Python with these arguments, in `folder`, on the `slowtrend` package under `library`."""
    inherited = {key: value for key, value in os.environ.items() if key != "SLOWTREND_ROOT"}
    done = subprocess.run(
        [sys.executable, *words],
        cwd=folder,
        env=inherited | {"PYTHONPATH": str(library), "SLOWTREND_OFFLINE": "1", **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    errors = "\n".join(re.findall(r"^(?:\S*Error|error:).*", done.stdout, re.MULTILINE))
    assert done.returncode == 0, f"{done.stdout[-3000:]}\n{errors}"
    return done.stdout


def reproduce(library, folder, data, *words):
    (folder / "small.yaml").write_text(SMALL)
    options = ("--cores", "1", "--keep-going", "--configfile", "small.yaml")
    command = ("-m", "slowtrend", "reproduce", *words, *options)
    return run(library, folder, *command, SLOWTREND_DATA=str(data))


@pytest.mark.whole_run
@pytest.mark.parametrize("page", ["data-files", "dsge", "measuring", "news-noise", "ucsv"])
def test_its_documented_examples_run(page, release, tmp_path):
    text = (release / "docs" / f"{page}.md").read_text()
    blocks = re.findall(r"^```(python|sh)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    examples = []
    for language, block in blocks:
        if language == "python":
            examples.append(block)
        elif block.startswith("slowtrend "):
            examples.append(
                f"from slowtrend.commands.cli import main; main({shlex.split(block)[1:]})"
            )
    assert examples
    run(PACKAGE.parent, tmp_path, "-c", "\n".join(examples))


def leaves(tree, path=()):
    if not isinstance(tree, dict):
        return {path: tree}
    return {k: v for key in tree for k, v in leaves(tree[key], (*path, key)).items()}


@pytest.mark.parametrize("scale", ["smoke", "standard", "full", "paper"])
def test_its_config_is_accepted_and_keeps_its_values(scale, release):
    """By its own schemas, as in an `init` folder, and by today's, as with --configfile."""
    own = load_settings(release, {"scale": scale})
    config = yaml.safe_load((release / "config.yaml").read_text())
    assert leaves(own).keys() >= leaves(config).keys()
    assert leaves(load_settings(installed_root(), own)).items() >= leaves(own).items()


@pytest.mark.whole_run
def test_a_folder_that_its_init_wrote_runs_on_todays_library(release, real_data, tmp_path):
    run(release / "workflow", tmp_path, "-m", "slowtrend", "init", ".")
    reproduce(PACKAGE.parent, tmp_path, real_data, "everything")
    results = tmp_path / "results/smoke"
    for study in (".", "news_noise", "ucsv", "dsge"):
        assert pd.read_csv(results / study / "estimates.csv")["value"].count() > 50
        assert r"\end{document}" in (results / study / "paper.tex").read_text()
    assert "CPI" in (results / "latest/report.html").read_text()


@pytest.mark.whole_run
def test_after_an_upgrade_the_workflow_keeps_the_releases_chains(release, real_data, tmp_path):
    chains = [
        f"results/smoke/chains/cpi_si/{name}_1.parquet" for name in ("random_walk", "hamiltonian")
    ]
    files = [tmp_path / name for name in (*chains, "results/smoke/pilots/cpi_si.parquet")]
    reproduce(release / "workflow", tmp_path, real_data, *chains)
    before = [(file.read_bytes(), file.stat().st_mtime) for file in files]
    reproduce(PACKAGE.parent, tmp_path, real_data, *chains, "--forceall")
    for file, (content, made) in zip(files, before, strict=True):
        assert file.stat().st_mtime > made and file.read_bytes() == content


def test_the_fingerprints_on_record_are_the_releases(release):
    code = """
from pathlib import Path
from slowtrend.code import fingerprint, module_file
for script, part in (("pilot", "particle"), ("random_walk", "particle"), ("hamiltonian", "exact")):
    for model in ("rational", "sticky"):
        density = module_file(f"slowtrend.models.{model}.{part}")
        print(fingerprint(Path(f"scripts/{script}.py").resolve(), density))
"""
    found = run(release / "workflow", release, "-c", code).split()
    assert found == [each for pair in FINGERPRINTS.values() for each in pair]
