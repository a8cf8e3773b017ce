"""The compile cache, in real processes, on a copy of the library with two small modules added."""

import os
import shutil
import subprocess
import sys
from collections import namedtuple

import pytest

from slowtrend.common.code import PACKAGE
from slowtrend.numerics.compiled import compiled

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


def start(library, argument, before=""):
    environment = {"PYTHONPATH": str(library), "SLOWTREND_COMPILE_CACHE": str(library / "cache")}
    command = [sys.executable, "-c", before + PROBE.format(argument)]
    return subprocess.Popen(
        command,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def answer(process):
    return process.communicate()[0].strip()


def test_a_change_to_a_callee_in_another_file_is_seen_and_a_comment_is_not(library):
    assert answer(start(library, 5)) == "11 0"
    caller = library / "slowtrend/caller.py"
    caller.write_text(f"# A comment.\n{caller.read_text()}\ndef unused(): ...\n")
    assert answer(start(library, 5)) == "11 1"
    set_factor(library, 30)
    assert answer(start(library, 5)) == "151 0"


@pytest.mark.whole_run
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


@pytest.mark.whole_run
def test_code_that_is_edited_while_it_runs_is_not_stored_as_the_new_code(library):
    edit = "import slowtrend.caller, slowtrend.callee as c; text = open(c.__file__).read();"
    edit += "open(c.__file__, 'w').write(text.replace('2 * x', '30 * x'));"
    assert answer(start(library, 5, before=edit)) == "11 0"
    assert answer(start(library, 5)) == "151 0"


def halve(x):
    return x / 2


def test_a_block_of_zeros_anywhere_in_an_entry_is_noticed_before_loading(tmp_path, monkeypatch):
    monkeypatch.setenv("SLOWTREND_COMPILE_CACHE", str(tmp_path))
    function = compiled(halve)
    function(3.0)
    (file,) = tmp_path.rglob("*.nbc")
    sound, (signature,) = file.read_bytes(), function.signatures
    assert function._cache.load_overload(signature, function.targetctx)
    for start in range(0, len(sound), 512):
        file.write_bytes((sound[:start] + bytes(512) + sound[start + 512 :])[: len(sound)])
        assert function._cache.load_overload(signature, function.targetctx) is None
    assert compiled(halve)(3.0) == 1.5
    assert function._cache.load_overload(signature, function.targetctx)  # it was replaced


def first_field(record):
    return record.a


def scaling(factor):
    return compiled(lambda x: factor * x)


def test_the_order_of_a_records_fields_is_in_the_key_and_no_closure_is_stored(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("SLOWTREND_COMPILE_CACHE", str(tmp_path))
    for fields, expected in (("a b", 1.0), ("b a", 2.0)):
        assert compiled(first_field)(namedtuple("Record", fields)(1.0, 2.0)) == expected
    assert [scaling(factor)(1.0) for factor in (2, 3)] == [2, 3]
    assert [folder.name for folder in tmp_path.iterdir()] == ["test_compiled.first_field"]


@pytest.mark.whole_run
def test_without_numbas_private_cache_its_own_is_used_with_one_note_and_is_not_stale(library):
    hide = "from numba.core import serialize as m; kept = m.dumps;"
    hide += "del m.dumps; import slowtrend.caller; m.dumps = kept;"
    output, notes = start(library, 5, before=hide).communicate()
    assert output == "11 0\n" and notes.count("numba's own") == 1
    assert answer(start(library, 5, before=hide)) == "11 1"
    set_factor(library, 30)
    assert answer(start(library, 5, before=hide)) == "151 0"


@pytest.mark.whole_run
def test_without_numbas_private_compiler_nothing_is_fused_and_one_note_says_so(library):
    hide = "from numba.core import compiler_machinery as m; kept = m.register_pass;"
    hide += "del m.register_pass; import slowtrend.caller; m.register_pass = kept;"
    output, notes = start(library, 5, before=hide).communicate()
    assert output == "11 0\n" and notes.count("fuse multiply-adds") == 1
