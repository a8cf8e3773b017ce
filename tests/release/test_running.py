"""The folders that the releases' `slowtrend init` wrote, and their chains, on today's library.

The first release's folder runs from nothing. A later one starts from those results, and runs only
the rules that are new, that fill in a template, or whose script is not run elsewhere.
The UCSV and DSGE studies are only planned, unless SLOWTREND_SLOW_TESTS is set.
"""

import re
import shutil
from itertools import combinations_with_replacement

import pandas as pd
import pytest

from release.commands import RELEASES, TODAY, run
from slow_tests import SLOW
from slowtrend.common.code import PACKAGE, code_of_name
from slowtrend.common.project import installed_root
from slowtrend.released.chains import RELEASED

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
# What each release's config adds to that.
SMALLER = {
    "c1b8f4e": "",
    "fef7af0": """
latest: {samples: {PCE: null, Euro area: null}, models: [joint]}
backtest: {models: [joint], earliest_origin: 2024Q1}
dsge: {modes: {linear_steps: 2}, posterior_draws: {economy: 2}}
""",
}
STUDIES = ("news_noise", "ucsv", "dsge") if SLOW else ("news_noise",)
TARGETS = ("all", "latest", *STUDIES)


def reproduce(library, folder, data, *words):
    (folder / "small.yaml").write_text(SMALL)
    options = ("--cores", "1", "--keep-going", "--configfile", "small.yaml")
    command = ("-m", "slowtrend", "reproduce", *options, *words)
    return run(library, folder, *command, SLOWTREND_DATA=str(data))


def init(release, folder):
    run(release / "workflow", folder, "-m", "slowtrend", "init", ".")


def planned_rules(folder, data, *words):
    """The rules of `everything`, from a dry run, which checks each one's inputs and settings."""
    options = ("--dry-run", "--quiet", "reason", "--workflow-profile", "none")
    plan = reproduce(TODAY, folder, data, *words, *options, "--", "everything")
    return set(re.findall(r"^(\w+) +\d+$", plan, re.MULTILINE)) - {"total"}


def assert_whole(results):
    for study in (".", *STUDIES):
        assert pd.read_csv(results / study / "estimates.csv")["value"].count() > 50
        assert r"\end{document}" in (results / study / "paper.tex").read_text()
    assert "CPI" in (results / "latest/report.html").read_text()


@pytest.fixture(scope="module")
def first_results(files_of, real_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    init(files_of(RELEASES[0]), folder)
    assert {"ucsv_fit", "dsge_chain"} <= planned_rules(folder, real_data)
    reproduce(TODAY, folder, real_data, "--", *TARGETS)
    return folder / "results/smoke"


@pytest.mark.whole_run
def test_a_folder_that_the_first_release_wrote_runs_on_todays_library(first_results):
    assert_whole(first_results)


def rules_of(root):
    """The text of each rule that has a name of its own."""
    text = "\n".join(file.read_text() for file in sorted(root.glob("workflow/rules/*.smk")))
    return dict(re.findall(r"^rule (\w+):\n((?:(?: .*)?\n)*)", text, re.MULTILINE))


def shared_rules(release, first):
    """The rules whose outputs the first release's run can supply.

    Their scripts do just what that release's do, or what today's do, which other tests run.
    """
    scripts = [*first.glob("scripts/**/*.py"), *installed_root().glob("scripts/**/*.py")]
    run_elsewhere = {code_of_name(script, "main").fingerprint for script in scripts}
    earlier, shared = rules_of(first), set()
    for name, text in rules_of(release).items():
        script = re.search(r'code\(\s*"([\w/]+)"', text)
        if script and name in earlier and not re.search(r"templates\(|PUBLISHED", text):
            main = code_of_name(release / f"scripts/{script[1]}.py", "main")
            if main.fingerprint in run_elsewhere:
                shared.add(name)
    return shared - {"measure"}  # which is given other models


@pytest.mark.whole_run
@pytest.mark.parametrize("commit", RELEASES[1:])
def test_a_folder_that_a_later_release_wrote_runs_on_todays_library(
    commit, files_of, first_results, real_data, tmp_path
):
    init(files_of(commit), tmp_path)
    (tmp_path / "smaller.yaml").write_text(SMALLER[commit])
    smaller = ("--configfile", "smaller.yaml")
    rules = planned_rules(tmp_path, real_data, *smaller)
    shared = shared_rules(files_of(commit), files_of(RELEASES[0]))

    results = shutil.copytree(first_results, tmp_path / "results/smoke")
    shutil.rmtree(results / "latest")
    for document in results.rglob("paper.tex"):
        document.unlink()
    only = ("--forceall", "--allowed-rules", *sorted(rules - shared))
    reproduce(TODAY, tmp_path, real_data, *smaller, *only, "--", *TARGETS, "backtest")
    assert_whole(results)
    assert r"\end{document}" in (results / "backtest/paper.tex").read_text()


@pytest.mark.whole_run
def test_an_old_folder_reruns_when_a_module_that_has_moved_changes(files_of, tmp_path):
    library = shutil.copytree(PACKAGE, tmp_path / "library/slowtrend")
    init(files_of(RELEASES[-1]), tmp_path)
    simulated = ("--config", "data={if_unavailable: simulate}")
    target = (*simulated, "--", "results/simulated-smoke/samples/cpi.json")
    assert "Done in" in reproduce(library.parent, tmp_path, "no data", *target)
    assert "Nothing to be done" in reproduce(library.parent, tmp_path, "no data", *target)
    with (library / "runner/jobs.py").open("a") as moved:  # it was `slowtrend.jobs`
        moved.write("print('warning: the edited module ran')\n")
    output = reproduce(library.parent, tmp_path, "no data", *target)
    assert "Done in" in output
    assert "edited" in (tmp_path / "results/simulated-smoke/logs/sample/cpi.log").read_text()


@pytest.mark.whole_run
def test_after_an_upgrade_the_workflow_keeps_the_releases_chains(files_of, real_data, tmp_path):
    chains = [
        f"results/smoke/chains/cpi_si/{name}_1.parquet" for name in ("random_walk", "hamiltonian")
    ]
    files = [tmp_path / name for name in (*chains, "results/smoke/pilots/cpi_si.parquet")]
    reproduce(files_of(RELEASES[0]) / "workflow", tmp_path, real_data, "--", *chains)
    before = [(file.read_bytes(), file.stat().st_mtime) for file in files]
    reproduce(TODAY, tmp_path, real_data, "--forceall", "--", *chains)
    for file, (content, made) in zip(files, before, strict=True):
        assert file.stat().st_mtime > made and file.read_bytes() == content


@pytest.mark.parametrize(("scripts", "library"), RELEASED)
def test_the_fingerprints_on_record_are_the_releases(scripts, library, files_of):
    code = """
from pathlib import Path
from slowtrend.code import fingerprint, module_file
for name in ("pilot", "random_walk", "hamiltonian"):
    script = Path(f"scripts/{name}.py").resolve()
    part = next(x for x in ("exact", "single", "particle") if f"model.{x}" in script.read_text())
    for model in ("rational", "sticky"):
        print(fingerprint(script, module_file(f"slowtrend.models.{model}.{part}")))
for script in map(Path, ("scripts/dsge/chain.py", "scripts/dsge/hamiltonian.py")):
    if script.exists():
        print(fingerprint(script.resolve()))
"""
    found = run(files_of(library) / "workflow", files_of(scripts), "-c", code).split()
    assert found == [each for several in RELEASED[scripts, library].values() for each in several]


def test_every_releases_scripts_are_on_record_with_its_library_and_each_later_one():
    assert set(RELEASED) == set(combinations_with_replacement(RELEASES, 2))
