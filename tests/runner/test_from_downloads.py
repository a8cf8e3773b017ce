"""A user's first run: no data folder, an empty cache, and only what the publishers serve."""

import json
import re
import subprocess
import sys

import pandas as pd
import pytest

import mirror
from slowtrend.common.project import root
from slowtrend.report.typeset import has_tex

TIMINGS = ("benchmark", "joint_benchmark", "ucsv_benchmark", "dsge_benchmark")


@pytest.fixture(scope="module")
def address(real_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("publishers")
    mirror.fill(folder, real_data)
    with mirror.serving(folder) as address:
        yield address


def reproduce(folder, address, *words):
    data = json.dumps({"mirror": address, "if_unavailable": "error", "retries": 0})
    run = subprocess.run(
        [
            sys.executable,
            "-m",
            "slowtrend",
            "reproduce",
            *words,
            "--config",
            "scale=smoke",
            f"data={data}",
        ],
        cwd=folder,
        env=mirror.users_environment() | {"SLOWTREND_ROOT": str(root())},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert run.returncode == 0, run.stdout[-4000:]
    assert "not present when the DAG was created" not in run.stdout
    return run.stdout


@pytest.mark.whole_run
def test_every_target_finds_its_files(tmp_path, address):
    """A sample or a file that was left out would give a warning. The estimation is not run here."""
    results = tmp_path / "results/smoke"
    first_stages = ("sample", "recessions", "ucsv_prices", "dsge_observables")
    output = reproduce(
        tmp_path, address, "everything", *TIMINGS, "--cores", "1", "--until", *first_stages
    )
    warnings = set(re.findall(r"^warning: (.*?):", output, re.MULTILINE))
    assert warnings == {"dsge uses today's vintage for that of 2007-09-01"}, output[-4000:]

    used = json.loads((results / "dsge/vintage.json").read_text())
    assert used["vintage"] == "current" and used["last_quarter"] > "2020Q1"
    assert len(json.loads((results / "dsge/observables.json").read_text())["quarters"]) == 192
    assert json.loads((results / "ucsv/prices.json").read_text())["names"][1] == "DMOTRG"


@pytest.mark.slow
def test_everything_is_built(tmp_path, address):
    short = "latest={draws: 50, monthly_first: 2016Q1, samples: {GDP deflator: null}}"
    output = reproduce(tmp_path, address, "everything", "--cores", "1", "--config", short)
    assert "is left out:" not in output  # as a sample or a variant is, for want of a file
    results = tmp_path / "results/smoke"
    for study in (".", "news_noise", "ucsv", "dsge"):
        assert pd.read_csv(results / study / "estimates.csv")["value"].notna().any()
        assert (results / study / "paper.pdf").is_file() == has_tex()
    assert "Euro area" in (results / "latest/report.html").read_text()
    assert "They are of today's vintage" in (results / "dsge/paper.tex").read_text()
    assert "vintage is current" in (results / "dsge/headlines.txt").read_text()
