"""The compile cache, in real processes, on a copy of the library with two small modules added."""

import os
import shutil
import subprocess
import sys

import pytest

from slowtrend.common.code import PACKAGE

HEADER = "from slowtrend.numerics.compiled import compiled\n"
CALLER = "from slowtrend.callee import inner\n@compiled\ndef outer(x):\n    return inner(x) + 1\n"
PROBE = "from slowtrend.caller import outer; print(outer({}), len(outer.stats.cache_hits))"


@pytest.fixture
def library(tmp_path):
    shutil.copytree(
        PACKAGE, tmp_path / "slowtrend", ignore=shutil.ignore_patterns("studies", "*.pyc")
    )
    (tmp_path / "slowtrend/caller.py").write_text(HEADER + CALLER)
    set_factor(tmp_path, 2)
    return tmp_path


def set_factor(library, factor):
    source = f"{HEADER}@compiled\ndef inner(x):\n    return {factor} * x\n"
    (library / "slowtrend/callee.py").write_text(source)


def start(library, argument):
    environment = {"PYTHONPATH": str(library), "SLOWTREND_COMPILE_CACHE": str(library / "cache")}
    command = [sys.executable, "-c", PROBE.format(argument)]
    return subprocess.Popen(
        command, env=os.environ | environment, stdout=subprocess.PIPE, text=True
    )


def answer(process):
    return process.communicate()[0].strip()


def test_a_change_to_a_callee_in_another_file_is_seen(library):
    assert [answer(start(library, 5)) for _ in range(2)] == ["11 0", "11 1"]
    set_factor(library, 30)
    assert answer(start(library, 5)) == "151 0"


def test_concurrent_writers_of_different_signatures_leave_a_sound_cache(library):
    arguments = {"5": "11", "0.25": "1.5", "1j": "(1+2j)"}
    for process in [start(library, argument) for argument in arguments]:
        answer(process)
    for argument, value in arguments.items():
        assert answer(start(library, argument)) == f"{value} 1"


def test_a_damaged_or_unwritable_cache_only_costs_a_compilation(library):
    answer(start(library, 5))
    for file in (library / "cache").rglob("*.nb*"):
        file.write_bytes(file.read_bytes()[:40])
    assert answer(start(library, 5)) == "11 0"
    shutil.rmtree(library / "cache")
    (library / "cache").write_text("a file in the way")
    assert answer(start(library, 5)) == "11 0"
