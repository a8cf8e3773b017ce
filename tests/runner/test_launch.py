"""`slowtrend reproduce` on the real workflow's cheapest targets: settings and downloads."""

import os
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from slowtrend.common.code import PACKAGE
from slowtrend.runner.launch import OWN_VOICE, _lift_idle_rate_limit, snakemake_words

CSV = "observation_date,GDP\n1947-01-01,243.1\n"


@pytest.fixture
def reproduce(tmp_path):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("SLOWTREND_")}
    environment = inherited | {"PYTHONPATH": str(PACKAGE.parent), "no_proxy": "127.0.0.1"}

    def run(*words, offline="1"):
        return subprocess.run(
            [sys.executable, "-m", "slowtrend", "reproduce", *words],
            cwd=tmp_path,
            env=environment | {"SLOWTREND_OFFLINE": offline},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    return run


def test_no_setting_is_discarded_for_a_later_one(reproduce, tmp_path):
    (tmp_path / "config.yaml").write_text("scale: smoke\ndata: {cache: lost}\n")
    (tmp_path / "a.yaml").write_text("data: {cache: from_a, dir: lost}\n")
    (tmp_path / "b.yaml").write_text("seed: 2\n")
    files = ["--configfile", "a.yaml", "--configfile=b.yaml"]
    run = reproduce("samples", "-n", *files, "--config", "data={dir: mine}", "-C", "seed=3")
    assert run.returncode == 0, run.stdout
    assert "mine (no such folder) or from_a" in run.stdout and "simulated-smoke" in run.stdout


@pytest.mark.whole_run
def test_a_downloaded_file_outlives_every_change_of_settings(reproduce, tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/GDP.csv").write_text(CSV)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        data = f"data={{mirror: 'http://127.0.0.1:{server.server_port}'}}"
        run = reproduce("results/cache/GDP.csv", "--config", data, offline="0")
        server.shutdown()
    assert run.returncode == 0, run.stdout
    for words in (["--config", "data={timeout: 5}"], ["--forceall"]):
        run = reproduce("results/cache/GDP.csv", *words)
        assert (tmp_path / "results/cache/GDP.csv").read_text() == CSV
        assert run.returncode == 0, run.stdout


def test_the_scheduler_is_greedy_unless_the_user_says_otherwise():
    from snakemake.cli import get_argument_parser

    def parsed(*extra):
        return get_argument_parser().parse_args(snakemake_words(extra, own_copy=True))

    assert parsed().scheduler == "greedy" and parsed("--scheduler", "ilp").scheduler == "ilp"
    assert parsed("--config", "seed=2", "--", "latest").targets == ["latest"]
    assert set(OWN_VOICE) <= set(vars(parsed()))


def test_a_checkout_runs_its_own_library(reproduce, tmp_path):
    for name in ("Snakefile", "workflow/rules/common.smk", "workflow/slowtrend/__init__.py"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "workflow/slowtrend/__main__.py").write_text("import sys; print(*sys.argv[1:])")
    assert reproduce("latest").stdout == "reproduce latest\n"


@pytest.mark.parametrize(
    ("words", "kept"),
    [("-c1", False), ("-c1 --max-jobs-per-timespan 5/1m", True), ("-j1 --executor slurm", True)],
)
def test_job_starts_are_limited_only_on_a_cluster_or_on_request(words, kept):
    from snakemake.cli import get_argument_parser

    arguments = get_argument_parser().parse_args(words.split())
    _lift_idle_rate_limit(arguments)
    assert (arguments.max_jobs_per_timespan is not None) == kept
