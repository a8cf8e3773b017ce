import ast
import io
import os
import re
import subprocess
import sys
import threading

import matplotlib as mpl

from slowtrend.common.code import PACKAGE
from slowtrend.report.style import new_figure, save_figure, styled

FOREIGN = {"text.usetex": True, "lines.linewidth": 9, "savefig.bbox": "tight", "axes.grid": True}


@styled()
def drawn():
    figure, axes = new_figure(height=1.5)
    axes.plot([0, 1, 30], label="50% of $x$")
    axes.legend()
    return figure


def test_the_users_settings_neither_reach_a_figure_nor_change(tmp_path):
    save_figure(drawn(), tmp_path / "plain", formats=["svg"])
    with mpl.rc_context(FOREIGN):
        before = repr(mpl.rcParams.copy())
        save_figure(drawn(), tmp_path / "foreign", formats=["svg"])
        shown = drawn()
        shown.savefig(io.BytesIO(), format="svg")  # as a notebook does
        assert repr(mpl.rcParams.copy()) == before
    assert (tmp_path / "foreign.svg").read_bytes() == (tmp_path / "plain.svg").read_bytes()
    assert not any(text.get_usetex() for text in shown.findobj(mpl.text.Text))


def test_a_thread_that_finishes_does_not_take_the_style_from_another(tmp_path):
    """The first thread leaves the style while the second, if it was let in, is still drawing."""
    second_is_drawing, first_has_left = threading.Event(), threading.Event()

    def second():
        with styled():
            second_is_drawing.set()
            first_has_left.wait()
            figure, axes = new_figure(height=1.5)
            axes.plot([0, 1, 30], label="50% of $x$")
            axes.legend()
            save_figure(figure, tmp_path / "threaded", formats=["svg"])

    save_figure(drawn(), tmp_path / "alone", formats=["svg"])
    before = repr(mpl.rcParams.copy())
    thread = threading.Thread(target=second)
    with styled():
        thread.start()
        second_is_drawing.wait(0.3)
    first_has_left.set()
    thread.join()
    assert (tmp_path / "threaded.svg").read_bytes() == (tmp_path / "alone.svg").read_bytes()
    assert repr(mpl.rcParams.copy()) == before


def test_a_backend_that_is_not_installed_is_ignored_and_a_usable_one_is_kept():
    code = (
        "import os, slowtrend.report.plotting, matplotlib;"
        "print(os.environ['MPLBACKEND'], matplotlib.get_backend(auto_select=False))"
    )

    def after_import(backend):
        environment = os.environ | {"MPLBACKEND": backend, "PYTHONPATH": os.pathsep.join(sys.path)}
        return subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)

    assert after_import("absent") == "absent None\n"
    assert after_import("svg") == "svg svg\n"


def test_every_figure_of_ours_is_styled_and_matplotlib_has_one_door():
    faults = []
    for file in (x for x in PACKAGE.rglob("*.py") if x.name != "plotting.py"):
        source = file.read_text()
        if re.search(r"^(from|import) matplotlib", source, re.MULTILINE):
            faults.append(f"{file}: import from slowtrend.report.plotting")
        for node in ast.walk(ast.parse(source)) if "new_figure(" in source else ():
            draws = isinstance(node, ast.FunctionDef) and "= new_figure(" in ast.unparse(node)
            if draws and "styled()" not in ast.unparse(node):
                faults.append(f"{file}: put @styled() on {node.name}")
    assert not faults
