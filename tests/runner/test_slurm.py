import os
import subprocess
import sys
from pathlib import Path

import pytest

from slowtrend.common.code import PACKAGE
from slowtrend.common.project import installed_root

pytestmark = pytest.mark.skipif(
    not os.environ.get("SLOWTREND_SLURM_TEST"),
    reason="opt-in: set SLOWTREND_SLURM_TEST=1; see docs/development.md",
)


def test_smoke_through_a_real_slurm_gives_the_same_estimates(tmp_path, real_data):
    run = [sys.executable, "-m", "slowtrend", "reproduce", "--config", "scale=smoke"]
    cluster = [
        "unshare",
        "--net",
        "--uts",
        "--mount",
        Path(__file__).with_name("one_node_slurm.sh"),
    ]
    cluster += [tmp_path / "slurm", *run, "--profile", installed_root() / "workflow/profiles/slurm"]
    # This Slurm has no accounting database, and so no `sacct`.
    cluster += ["--slurm-status-command", "squeue", "--slurm-no-account"]
    cluster += ["--slurm-init-seconds-before-status-checks", "5"]
    environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent), "SLOWTREND_OFFLINE": "1"}
    for name, command in (("cluster", cluster), ("local", run)):
        (tmp_path / name).mkdir()
        subprocess.run(command, cwd=tmp_path / name, env=environment, check=True)

    jobs = (tmp_path / "slurm/jobs").read_text().split()
    assert len(jobs) > 30 and set(jobs) == {"COMPLETED"}
    here, there = (
        (tmp_path / x / "results/smoke/estimates.csv").read_bytes() for x in ("local", "cluster")
    )
    assert here == there
