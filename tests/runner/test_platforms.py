"""What a fresh machine meets before any job runs."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml

from slowtrend.common.project import installed_root

ROOT = installed_root()


@pytest.mark.parametrize(
    ("machine", "complaint"),
    [
        (("3.11.2", "Linux", "x86_64", "2.36"), None),
        (("3.13.0", "Linux", "aarch64", "2.28"), None),
        (("3.12.7", "Darwin", "arm64", "12.0"), None),
        (("3.9.6", "Darwin", "arm64", "26.1"), "3.13 on the PATH, not 3.9.6"),
        (("3.14.0", "Linux", "x86_64", "2.42"), "not 3.14.0"),
        (("3.12.7", "Darwin", "x86_64", "15.1"), "macOS on x86_64 (15.1)"),
        (("3.12.7", "Darwin", "arm64", "11.7"), "macOS on arm64 (11.7)"),
        (("3.11.2", "Linux", "x86_64", "2.17"), "(glibc 2.17)"),
        (("3.11.2", "Linux", "x86_64", ""), "(no glibc)"),
        (("3.11.2", "Windows", "AMD64", ""), "WSL"),
    ],
)
def test_the_platforms_that_the_pins_install_on(machine, complaint):
    refusal = runpy.run_path(str(ROOT / "workflow/envs/supported.py"))["refusal"](*machine)
    assert complaint in refusal if complaint else refusal is None


def test_another_python_is_refused_in_one_line_before_anything_is_installed(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import platform\nplatform.python_version = lambda: '3.14.1'\n"
    )
    (tmp_path / "python3").symlink_to(sys.executable)
    (tmp_path / "dirname").symlink_to(shutil.which("dirname"))
    environment = {"PATH": tmp_path, "PYTHONPATH": tmp_path, "SLOWTREND_VENV": tmp_path / "venv"}
    words = [shutil.which("bash"), ROOT / "reproduce", "--version"]
    run = subprocess.run(words, env=environment, capture_output=True, text=True)
    assert run.returncode == 1 and not (tmp_path / "venv").exists()
    assert re.fullmatch(r"error: .*3\.13 on the PATH, not 3\.14\.1\n", run.stderr)


def test_plain_snakemake_needs_no_solver():
    assert (
        yaml.safe_load((ROOT / "profiles/default/config.yaml").read_text())["scheduler"] == "greedy"
    )


def test_no_github_action_runs_on_a_retired_node():
    first_on_node_24 = {"actions/checkout": 5, "actions/setup-python": 6}
    text = "".join(file.read_text() for file in (ROOT / ".github/workflows").iterdir())
    used = re.findall(r"uses: (\S+)@v(\d+)", text)
    assert used and all(int(version) >= first_on_node_24[action] for action, version in used)


def test_on_github_the_tests_are_the_gate_and_no_publisher_can_close_it():
    jobs = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text())["jobs"]
    gates = [job for job in jobs.values() if not job.get("continue-on-error")]
    assert [job["steps"][-1]["run"] for job in gates] == [".ci/run --no-data"]
    assert "needs" not in gates[0] and "./reproduce" in jobs["downloads"]["steps"][-1]["run"]


@pytest.mark.skipif("SLOWTREND_NEWEST" in os.environ, reason="the pins are not in use")
def test_users_get_every_dependency_and_none_of_the_tests_packages(users_python):
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    names = [re.match(r"[\w-]+", requirement)[0].lower() for requirement in wanted]
    listing = "from importlib.metadata import distributions as d; print(*(x.name for x in d()))"
    found = subprocess.check_output([users_python, "-I", "-c", listing], text=True)
    installed = found.lower().replace("_", "-").split()
    assert set(installed) >= {*names, "pygments"} and "pytest" not in installed
