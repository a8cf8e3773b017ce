"""A result folder holds one whole run, and nothing of the user's is destroyed."""

import errno
import itertools
import os
import shutil
import signal
import sys
import warnings
from pathlib import Path

import pytest

from slowtrend.commands.cli import main
from slowtrend.errors import InputError, InputWarning
from slowtrend.report.destination import check_folder, result_folder
from slowtrend.report.folders import switch
from slowtrend.report.folders.manifest import MANIFEST

OLD = dict.fromkeys(("report.html", "a.csv", "figures/both.svg", "figures/old.svg"), "old")
NEW = dict.fromkeys(("report.html", "a.csv", "figures/both.svg", "tables/new.tex"), "new")
MINE = {"notes.txt": "mine", "figures/mine.png": "mine"}
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="forks, and exchanges folders")


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def save(out, files, command="estimate"):
    with result_folder(out, command) as scratch:
        put(scratch, files)


def held(folder):
    paths = [path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST]
    return {path.relative_to(folder).as_posix(): path.read_text() for path in paths}


@pytest.fixture
def out(tmp_path):
    save(tmp_path / "out", OLD)
    put(tmp_path / "out", MINE)
    return tmp_path / "out"


@pytest.mark.parametrize("can_exchange", [True, False])
def test_a_run_replaces_the_last_one_and_leaves_the_rest(out, can_exchange, monkeypatch):
    if not can_exchange:
        monkeypatch.setattr(switch, "_exchange", lambda *_: False)
    monkeypatch.chdir(out)
    with warnings.catch_warnings(action="error"):
        save(Path(), NEW)
    assert held(out) == held(Path()) == NEW | MINE
    assert list(out.parent.iterdir()) == [out]


def test_files_in_the_way_and_edited_results_are_kept_under_other_names(out):
    put(out, {"tables": "a file", "a.csv": "edited", "a.kept.csv": "kept before"})
    put(out, {"figures/old.svg": "redrawn"})
    with pytest.warns(InputWarning) as said:
        save(out, NEW)
    kept = {"tables.kept": "a file", "a.kept-2.csv": "edited", "figures/old.kept.svg": "redrawn"}
    assert held(out) == NEW | MINE | kept | {"a.kept.csv": "kept before"}
    assert all(any(name in str(each.message) for each in said) for name in kept)


def test_nothing_is_written_or_deleted_through_a_link(out, tmp_path):
    shutil.move(out / "figures", tmp_path / "slides")
    (out / "figures").symlink_to(tmp_path / "slides")
    before = held(tmp_path / "slides")
    with pytest.warns(InputWarning, match="figures.kept"):
        save(out, NEW)
    assert held(tmp_path / "slides") == before and (out / "figures/both.svg").read_text() == "new"


def test_another_commands_run_is_moved_whole(out):
    with pytest.warns(InputWarning, match="earlier-estimate"):
        save(out, NEW, "backtest")
    assert held(out / "earlier-estimate") == OLD
    shutil.rmtree(out / "earlier-estimate")
    assert held(out) == NEW | MINE


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left")])
def test_a_failure_while_writing_leaves_the_old_run(out, error):
    for folder in (out, out.with_name("fresh")):
        with pytest.raises(type(error)), result_folder(folder, "estimate") as scratch:
            put(scratch, {"a.csv": "new"})
            raise error
    assert held(out) == OLD | MINE and list(out.parent.iterdir()) == [out]


def fail_at_rename(step, act, monkeypatch):
    counter, rename = itertools.count(), os.rename

    def failing(*paths):
        if next(counter) == step:
            act()
        rename(*paths)

    monkeypatch.setattr(os, "rename", failing)


@needs_linux
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGTERM"])
def test_a_kill_at_any_rename_leaves_one_whole_run(out, stop, monkeypatch):
    if stop == "SIGTERM":  # which is survived even where folders cannot be exchanged
        monkeypatch.setattr(switch, "_exchange", lambda *_: False)
    for step in range(1, 100):
        child = os.fork()
        if child == 0:
            try:
                fail_at_rename(
                    step, lambda: signal.raise_signal(getattr(signal, stop)), monkeypatch
                )
                save(out, NEW)
            finally:
                os._exit(0)
        was_killed = os.WIFSIGNALED(os.waitpid(child, 0)[1])
        assert held(out) in (OLD | MINE, NEW | MINE)
        if not was_killed:
            break
        with warnings.catch_warnings(action="error"):
            save(out, OLD)
        assert list(out.parent.iterdir()) == [out]
    assert step > len(OLD) + len(NEW) and held(out) == NEW | MINE


@pytest.mark.parametrize("step", [2, 6, 9])
def test_a_rename_that_fails_is_undone(out, step, monkeypatch):
    def disk_is_full():
        raise OSError(errno.ENOSPC, "No space left")

    put(out, {"drafts/memo.txt": "mine"})
    before = held(out)
    fail_at_rename(step, disk_is_full, monkeypatch)
    with pytest.raises(OSError, match="No space"):
        save(out, NEW)
    assert held(out) == before


def test_a_folder_that_cannot_be_written_is_refused_before_the_data_are_read(tmp_path):
    (tmp_path / "file").write_text("")
    with warnings.catch_warnings(), pytest.raises(SystemExit, match="cannot be written there"):
        main(["estimate", "absent.csv", "--out", str(tmp_path / "file/out")])


def test_a_run_may_not_replace_its_own_input(out):
    with pytest.raises(InputError, match="would overwrite it"):
        check_folder(out, inputs=[out / "a.csv"])
    check_folder(out, inputs=[out / "notes.txt"])
    put(out, {"trends.csv": "mine"})
    words = ["backtest", "absent.csv", "--comparator", str(out / "trends.csv"), "--out", str(out)]
    with warnings.catch_warnings(), pytest.raises(SystemExit, match=r"trends\.csv.*overwrite"):
        main(words)


UNLISTED = {
    "states.csv": "quarter,state,median,lower,upper\n2020Q1,trend,2,1,3\n",
    "probability.csv": "quarter,probability\n2020Q1,0.5\n",
    "figures/term_structure.svg": "<svg><dc:title>Matplotlib v3</dc:title></svg>\n",
    "figures/seasons.pdf": "%PDF /Creator (Matplotlib v3) %%EOF\n",
    "report.html": "<footer><p>Generated by slowtrend 0.1.0.</p></footer></main></body></html>\n",
}


def test_a_release_without_a_manifest_is_recognised_by_its_files(tmp_path):
    dated = {"figures/trend.svg": "<dc:date>1</dc:date><dc:title>Matplotlib v3</dc:title></svg>"}
    mine = dated | {"forecast.csv": "quarter,mine\n2020Q1,2\n"}
    put(tmp_path, UNLISTED | mine)
    with warnings.catch_warnings(action="error"):
        save(tmp_path, NEW)
    assert held(tmp_path) == NEW | mine


def test_its_files_are_the_users_once_they_have_been_edited(tmp_path):
    put(tmp_path, UNLISTED)
    later = (tmp_path / "report.html").stat().st_mtime + 60
    os.utime(tmp_path / "report.html", (later, later))
    with pytest.warns(InputWarning, match=r"report\.kept\.html"):
        save(tmp_path, NEW)
    assert held(tmp_path) == NEW | {"report.kept.html": UNLISTED["report.html"]}
