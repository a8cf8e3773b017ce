"""The whole workflow, from the wheel, on simulated data."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import ExitStack, contextmanager

import pandas as pd
import pytest

import slowtrend
import yardsticks as slow
from slowtrend.report.typeset import has_tex, undefined_references
from slowtrend.studies.nason_smith.exhibits.catalogue import EXHIBITS

SAMPLING = {
    "pilot",
    "calibrate",
    "random_walk",
    "hamiltonian",
    "modes",
    "variant",
    "calibrate_samplers",
}

pytestmark = pytest.mark.whole_run


@contextmanager
def edited(path, addition="\nassert True\n"):
    content, status = path.read_bytes(), path.stat()
    path.write_bytes(content + addition.encode())
    try:
        yield
    finally:
        path.write_bytes(content)
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def sampling(jobs):
    return {rule: count for rule, count in jobs.items() if rule in SAMPLING}


def test_simulated_data_is_announced_first_and_last_and_kept_apart(built):
    lines = built.output.splitlines()
    marks = [place for place, line in enumerate(lines) if line.startswith("SIMULATED DATA")]
    assert marks[0] < 3 and marks[-1] > len(lines) - 6
    assert not (built.folder / "results/smoke").exists()


def test_every_exhibit_is_stamped_and_is_in_both_the_pdfs_and_the_report(built):
    page = (built.results / "report.html").read_text()
    documents = "".join(
        (built.results / f"{name}.tex").read_text() for name in ("paper", "appendix")
    )
    for exhibit in EXHIBITS.values():
        for name in exhibit.files:
            assert b"SIMULATED DATA" in (built.results / name).read_bytes(), name
        assert f"<b>{exhibit.name}.</b>" in page and f"{{{exhibit.files[0]}}}" in documents
    assert "R&amp;D_50% &lt;b&gt;" in page and "://" not in page and "smoke scale" in page
    assert "Not converged" in (built.results / "tables/table_3.tex").read_text()


@pytest.mark.skipif(not has_tex(), reason="needs latexmk and pdflatex")
@pytest.mark.parametrize("name", ["paper", "appendix"])
def test_every_page_is_stamped(built, name):
    text = subprocess.check_output(["pdftotext", built.results / f"{name}.pdf", "-"], text=True)
    assert all("SIMULATED DATA" in page for page in text.split("\f")[:-1])
    assert "smoke scale" in " ".join(text.split())
    assert not undefined_references(built.results / f"{name}.tex")


def test_the_outputs_have_their_public_form(built):
    estimates = pd.read_csv(built.results / "estimates.csv", dtype={"table": str})
    published = pd.read_csv(built.folder / "paper/published.csv", dtype={"table": str})
    assert list(estimates.columns) == list(published.columns)
    labels = [set(map(tuple, frame.iloc[:, :4].values)) for frame in (estimates, published)]
    assert labels[0] == labels[1]  # si_common cannot converge at this size, so it is left out
    states = pd.read_csv(built.results / "states/cpi_si.csv")
    assert list(states.columns) == ["quarter", "state", "median", "lower", "upper"]
    assert set(states["state"]) == {"trend", "gap", "xi_eta", "xi_v", "psi_1", "psi_2", "psi_3"}


def test_a_second_run_does_nothing(built):
    assert "Nothing to be done" in built.reproduce("--cores", "1")


@pytest.mark.parametrize(
    ("place", "name", "rerun"),
    [("folder", "paper/paper.tex.j2", "latex"), ("library", "report/style.py", "exhibits_states")],
)
def test_a_template_or_a_plot_reruns_no_chain(built, place, name, rerun):
    with edited(getattr(built, place) / name):
        jobs = built.planned()
    assert jobs[rerun] == 1 and not sampling(jobs) and "summarise" not in jobs


def test_a_comment_reruns_nothing(built):
    commented = [*built.library.rglob("*.py"), *built.folder.glob("scripts/**/*.py")]
    with ExitStack() as edits:
        for file in commented:
            edits.enter_context(edited(file, "\n# A comment.\n"))
        assert "Nothing to be done" in built.reproduce("--cores", "1")


def test_the_si_filter_reruns_only_the_particle_chains_of_si(built):
    with edited(built.library / "models/nason_smith/sticky/particle.py"):
        jobs = sampling(built.planned("estimates"))
    assert jobs == {
        "pilot": 3,
        "calibrate": 3,
        "random_walk": 3,
    }  # two samples, and si_common on CPI


@pytest.mark.parametrize(("cores", "threads"), [(2, [1, 1, 1, 1]), (12, [2, 2, 4, 4])])
def test_the_four_pilots_share_the_cores(built, cores, threads):
    words = ("pilots", "--dry-run", "--forcerun", "pilot", "--printshellcmds", f"--cores={cores}")
    verbose = ("--workflow-profile", "none")  # ours hides the jobs' commands
    output = built.reproduce(*words, *verbose, "--config", "pilot={threads: 20}")
    assert sorted(map(int, re.findall(r"--threads (\d+)", output))) == threads


def test_the_samples_go_before_the_pilots_and_those_before_the_long_chains(built):
    words = ("chains", "--dry-run", "--forcerun", "sample", "--workflow-profile", "none")
    priorities = defaultdict(list)
    for rule, job in re.findall(r"rule (\w+):\n((?: .*\n)+)", built.reproduce(*words)):
        priority = re.search(r"priority: (\d+)", job)
        priorities[rule].append(int(priority[1]) if priority else 0)
    assert min(priorities["sample"]) > max(priorities["pilot"])
    assert min(priorities["pilot"]) > max(priorities["random_walk"])


def test_the_common_shocks_particle_chains_can_be_left_out(built):
    jobs = built.planned("--forcerun", "pilot", "--config", "si_common={check_steps: 0}")
    assert sampling(jobs) == {"pilot": 4, "calibrate": 4, "random_walk": 4}


def test_a_pilot_can_start_from_its_models_hamiltonian_chain(built):
    jobs = sampling(built.planned("chains", "--config", "pilot={from_hamiltonian: [re]}"))
    assert jobs == {"pilot": 2, "calibrate": 2, "random_walk": 2}


def test_a_prior_of_si_reruns_no_chain_of_re(built):
    jobs = sampling(built.planned("chains", "--config", "priors={lambda: {sd: 2}}"))
    assert jobs == {"pilot": 2, "calibrate": 2, "random_walk": 2}


def test_one_samples_data_rerun_only_its_own_chains(built):
    jobs = built.planned("chains", "--config", "samples={cpi: {last: 2018Q3}}")
    assert jobs["sample"] == 1 and sampling(jobs) == {"pilot": 2, "calibrate": 2, "random_walk": 2}


def test_real_data_is_used_as_soon_as_it_is_there_and_a_file_reruns_its_own_sample(
    built, real_data, tmp_path
):
    data = shutil.copytree(real_data, tmp_path / "data", copy_function=shutil.copyfile)
    output = built.reproduce("samples", "--cores", "2", SLOWTREND_DATA=str(data))
    assert "SIMULATED" not in output and (built.folder / "results/smoke/samples/cpi.json").exists()
    with edited(data / "pQvQd.xlsx", " "):
        assert built.planned("samples", SLOWTREND_DATA=str(data))["sample"] == 1
    shutil.rmtree(built.folder / "results/smoke")


def test_each_stage_sample_model_and_exhibit_is_a_target(bare):
    stages = [
        "samples",
        "pilots",
        "calibration",
        "chains",
        "thinning",
        "mdds",
        "states",
        "estimates",
    ]
    others = [
        "cpi",
        "pgdp",
        "re",
        "si",
        "si_common",
        "sensitivity",
        "sbc",
        "verdicts",
        "paper",
        "appendix",
    ]
    assert set(bare.planned(*stages, *others, *EXHIBITS)) >= {*stages, *others, *EXHIBITS}
    assert not sampling(bare.planned("figure_1", "table_2"))


def test_a_misspelt_key_stops_the_run_before_any_job(bare):
    output = bare.reproduce("--config", "pilot={stepz: 1}", fails=True)
    assert "config key pilot.stepz: unknown" in output and "Traceback" not in output
    assert not (bare.folder / "results").exists()


def test_check_fails_on_simulated_data(built):
    assert "FAILED the data are simulated" in built.reproduce("check", fails=True)


def test_without_tex_all_else_is_built_and_one_line_says_what_to_install(built, tmp_path):
    for program in ("bash", "tee", "which"):
        (tmp_path / program).symlink_to(shutil.which(program))
    (built.results / "appendix.tex").unlink()
    output = built.reproduce("--cores", "1", PATH=str(tmp_path))
    assert output.count("apt-get install") == 1 and (built.results / "appendix.tex").exists()
    assert "typeset" not in output and "appendix.tex" in output
    built.reproduce("--cores", "1")


def test_snakemakes_own_report_has_captions(built):
    built.reproduce("--report", "snakemake.html")
    assert (
        "Posterior distributions of the parameters" in (built.folder / "snakemake.html").read_text()
    )


def test_a_killed_run_resumes_and_one_core_gives_the_estimates_of_two(built, bare):
    log = bare.results / "logs/random_walk"
    process = subprocess.Popen(
        bare.command("estimates", "--cores", "1"),
        cwd=bare.folder,
        env=bare.environment,
        stderr=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    )
    while not (log.exists() and any(log.iterdir())):
        assert process.poll() is None
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    bare.reproduce("estimates", "--cores", "1")
    assert (bare.results / "estimates.csv").read_bytes() == (
        built.results / "estimates.csv"
    ).read_bytes()


@pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
def test_a_file_named_in_the_config_gets_the_same_estimate_as_in_python(bare):
    slow.as_frame(slow.simulated()).to_csv(bare.folder / "my $(file).csv", index=False)
    latest = "{models: [re], samples: {CPI: null, GDP deflator: null, 'R&D_50% <b>': {file: my $(file).csv}}}"
    bare.reproduce("latest", "--config", f"latest={latest}")
    folder = bare.folder / "results/smoke/latest"
    written = pd.read_csv(next(folder.glob("r_d_50_b-*/re/estimates.csv")))
    direct = slowtrend.estimate(bare.folder / "my $(file).csv", "re", draws=400)
    assert written["value"].to_list() == pytest.approx(
        direct.estimates["value"].to_list(), rel=1e-5
    )
    assert "R&amp;D_50% &lt;b&gt;" in (folder / "report.html").read_text()


def test_init_overwrites_nothing(built):
    init = [sys.executable, "-m", "slowtrend", "init", "."]
    run = subprocess.run(
        init, cwd=built.folder, env=built.environment, capture_output=True, text=True
    )
    assert run.returncode == 1 and "already exists, so nothing was written" in run.stderr
