import os
import subprocess
import sys

import pytest

from slowtrend.code import PACKAGE


def run(task, folder):
    """In a new process, as forking needs: pytest's own has threads."""
    code = f"""
import os, pathlib
from slowtrend.report.forking import meanwhile
with meanwhile(lambda: {task}):
    pathlib.Path("block").write_text(str(os.getpid()))
print("after")
"""
    environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent)}
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.skipif(sys.platform != "linux", reason="it forks only on Linux")
def test_the_task_runs_in_a_copy_that_does_nothing_else(tmp_path):
    done = run("pathlib.Path('task').write_text(str(os.getpid()))", tmp_path)
    assert done.stdout == "after\n" and not done.stderr
    assert (tmp_path / "task").read_text() != (tmp_path / "block").read_text()


def test_a_failure_is_raised_once_in_the_process_that_asked(tmp_path):
    done = run("open('absent/file', 'w')", tmp_path)
    assert done.returncode == 1 and done.stderr.count("FileNotFoundError") == 1
    assert (tmp_path / "block").exists() and not done.stdout
