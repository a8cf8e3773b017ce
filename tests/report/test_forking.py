import os
import subprocess
import sys

import pytest

from slowtrend.common.code import PACKAGE
from slowtrend.report.forking import hand_over, meanwhile

only_where_it_forks = pytest.mark.skipif(sys.platform != "linux", reason="it forks only on Linux")
PREAMBLE = """
import os, pathlib, time
from slowtrend.report.forking import hand_over, meanwhile
def sign(name):
    pathlib.Path(name).write_text(str(os.getpid()))
"""


def run(code, folder):
    """In a new process, as forking needs: pytest's own has threads."""
    environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent)}
    command = [sys.executable, "-c", f"{PREAMBLE}{code}\nprint('after')"]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@only_where_it_forks
def test_the_task_runs_in_a_copy_that_does_nothing_else(tmp_path):
    done = run("with meanwhile(lambda: sign('task')): sign('block')", tmp_path)
    assert done.stdout == "after\n" and not done.stderr
    assert (tmp_path / "task").read_text() != (tmp_path / "block").read_text()


def test_a_failure_is_raised_once_in_the_process_that_asked(tmp_path):
    done = run("with meanwhile(lambda: sign('absent/file')): sign('block')", tmp_path)
    assert done.returncode == 1 and done.stderr.count("FileNotFoundError") == 1
    assert (tmp_path / "block").exists() and not done.stdout


@only_where_it_forks
def test_the_copy_that_prepared_finishes_the_work(tmp_path):
    code = "print(hand_over(lambda: sign('work') or 'result', sign, lambda: sign('prepare')))"
    done = run(code, tmp_path)
    assert done.stdout == "result\nafter\n" and not done.stderr
    work, prepare, finish = ((tmp_path / x).read_text() for x in ("work", "prepare", "result"))
    assert work != prepare == finish


@pytest.mark.parametrize("size", [1, 1_000_000])  # the second overfills the pipe
def test_work_is_not_lost_with_the_copy(tmp_path, size):
    code = f"hand_over(lambda: 'x' * {size}, lambda x: sign(str(len(x))), lambda: os._exit(9))"
    done = run(code, tmp_path)
    assert done.stdout == "after\n" and not done.stderr
    assert (tmp_path / str(size)).exists()


def test_failed_work_stops_the_copy(tmp_path):
    done = run("hand_over(lambda: 1 / 0, sign, lambda: time.sleep(20) or sign('late'))", tmp_path)
    assert done.returncode == 1 and done.stderr.count("ZeroDivisionError") == 1
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_off_linux_all_is_done_in_this_process_with_no_pipe(platform, monkeypatch):
    done = []
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        patch.delattr(os, "fork", raising=False)
        patch.delattr(os, "pipe")
        result = hand_over(lambda: "result", done.append, lambda: done.append("prepared"))
        with meanwhile(lambda: done.append("task")):
            done.append("block")
    assert result == "result" and done == ["result", "block", "task"]
