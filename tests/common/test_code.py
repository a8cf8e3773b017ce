"""Fingerprints and dependencies, on a small made-up library and on the real one."""

import shutil
from pathlib import Path

import pytest

from slowtrend.common import code, source
from slowtrend.common.project import installed_root
from slowtrend.released import names

FILES = {
    "__init__.py": "",
    "maths/__init__.py": "from slowtrend.maths.powers import square\n",
    "maths/powers.py": '''"""Powers."""
import math
from slowtrend.maths import tables
from slowtrend.plots import draw

EXPONENT = 2
UNUSED = 5


def square(x: float) -> float:
    """The square."""
    return math.pow(x, EXPONENT) + tables.OFFSETS["square"]  # as simple as that


def chart(x):
    return draw(x)
''',
    "maths/tables.py": 'OFFSETS = {}\nOFFSETS["square"] = 0\nEXPONENT = 3\nOTHER = 1\n',
    "maths/retired.py": "def cube(x):\n    return x**3\n",
    "plots.py": "def draw(x):\n    return 'blue'\n",
    "../script.py": "from slowtrend.maths import square\nprint(square(3))\n",
}


def forget():
    for module in (code, source):
        for function in vars(module).values():
            getattr(function, "cache_clear", lambda: None)()


class Library:
    def __init__(self, package):
        self.package, self.script = package, package.parent / "script.py"

    def edit(self, name, old, new):
        text = (self.package / name).read_text()
        assert old in text
        (self.package / name).write_text(text.replace(old, new))
        forget()

    def files(self, *roots):
        found = code.dependencies(*roots or [self.script])
        return {str(file.relative_to(self.package)) for file in found if file != self.script}


@pytest.fixture
def library(tmp_path, monkeypatch):
    package = tmp_path / "slowtrend"
    (package / "maths").mkdir(parents=True)
    for name, text in FILES.items():
        (package / name).write_text(text)
    monkeypatch.setattr(code, "PACKAGE", package)
    monkeypatch.setitem(names.MOVED_MODULES, "slowtrend.old_powers", "slowtrend.maths.powers")
    monkeypatch.setitem(names.MOVED_MODULES, "slowtrend.old_maths", "slowtrend.maths")
    moved = {"cubed": "slowtrend.maths.retired:cube"}
    monkeypatch.setitem(names.MOVED_NAMES, "slowtrend.maths.powers", moved)
    forget()
    yield Library(package)
    forget()


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("maths/powers.py", "as simple as that", "a new comment"),
        ("maths/powers.py", '    """The square."""\n', ""),
        ("maths/powers.py", '"""Powers."""', '"""Whole powers."""\n\n\n'),
        ("maths/powers.py", "(x, EXPONENT)", "(\n        x,\n        (EXPONENT),\n    )"),
        ("maths/powers.py", '"square"', "'square'"),
        ("maths/powers.py", "x: float", "x: int"),
        ("maths/powers.py", "import math", "import os\nimport math"),
        ("maths/powers.py", "UNUSED = 5", "UNUSED = 6"),
        ("maths/powers.py", "draw(x)", "draw(-x)"),
        ("maths/tables.py", "OTHER = 1", "OTHER = 2"),
        ("plots.py", "blue", "red"),
        ("../script.py", "print", "# Nine.\nprint"),
        ("../script.py", "slowtrend.maths", "slowtrend.old_maths"),
    ],
)
def test_what_cannot_change_the_result_leaves_the_fingerprint(library, name, old, new):
    before = code.fingerprint(library.script)
    library.edit(name, old, new)
    assert code.fingerprint(library.script) == before


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("maths/powers.py", "EXPONENT = 2", "EXPONENT = 2.0"),
        ("maths/powers.py", ") + tables", ") - tables"),
        ("maths/powers.py", "import math", "import numpy as math"),
        ("maths/powers.py", "EXPONENT = 2", "from slowtrend.maths.tables import EXPONENT"),
        ("maths/powers.py", "UNUSED = 5", "EXPONENT += 1"),
        ("maths/powers.py", "UNUSED = 5", "EXPONENT = 4"),
        ("maths/powers.py", "def chart", "@overload(math.pow)\ndef chart"),
        ("maths/powers.py", "x: float", "x: float = 1.0"),
        ("maths/tables.py", '"square"] = 0', '"square"] = 1'),
        ("maths/__init__.py", "powers import square", "retired import cube as square"),
        ("../script.py", "square(3)", "square(4)"),
    ],
)
def test_what_can_change_the_result_changes_the_fingerprint(library, name, old, new):
    before = code.fingerprint(library.script)
    library.edit(name, old, new)
    assert code.fingerprint(library.script) != before


@pytest.mark.parametrize(
    "script",
    [
        "from slowtrend.old_powers import cubed\ncubed(2)",
        "from slowtrend import old_powers\nold_powers.cubed(2)",
        "import slowtrend.old_powers\nslowtrend.old_powers.cubed(2)",
        "import slowtrend.maths.retired as module\ngetattr(module, 'cube')(2)",
        "from slowtrend.maths.retired import *\ncube(2)",
        "def main():\n    from slowtrend.maths.retired import cube\n    cube(2)",
    ],
)
def test_every_form_of_import_is_followed_to_where_the_name_lives_today(library, script):
    library.script.write_text(script)
    before = code.fingerprint(library.script)
    assert "maths/retired.py" in library.files()
    library.edit("maths/retired.py", "x**3", "x**4")
    assert code.fingerprint(library.script) != before


def test_dependencies_follow_a_packages_reexports_and_the_names_that_left_a_module(library):
    powers = {"maths/powers.py", "maths/tables.py", "plots.py"}
    assert library.files() == {"maths/__init__.py", *powers}
    assert library.files(code.module_file("slowtrend.old_maths")) == {"maths/__init__.py", *powers}
    assert library.files(code.module_file("slowtrend.old_powers")) == {"maths/retired.py", *powers}


def test_a_fingerprint_does_not_depend_on_where_the_files_are(library, tmp_path, monkeypatch):
    before = code.fingerprint(library.script)
    monkeypatch.setattr(code, "PACKAGE", shutil.copytree(library.package, tmp_path / "a/slowtrend"))
    forget()
    assert code.fingerprint(library.script.rename(tmp_path / "other.py")) == before


def test_a_script_in_the_wheel_has_the_fingerprint_of_its_copy(library):
    (library.package / "bundled").mkdir()
    bundled = Path(shutil.copy(library.script, library.package / "bundled"))
    assert code.fingerprint(bundled) == code.fingerprint(library.script)


def test_a_fingerprint_is_the_same_in_every_version_of_python(tmp_path):
    """Python 3.11, 3.12 and 3.13 all give this, though they parse the text differently."""
    (tmp_path / "script.py").write_text(
        "class A:\n"
        "    def f(self, x, /, *, y=None):\n"
        "        return f'{x:>{y}} {x:.2f}' f'{y!r}' 'σ\U0001fae8', {**x}, x[..., :1], u'a'\n",
        encoding="utf-8",
    )
    assert code.fingerprint(tmp_path / "script.py") == "44e80c7f25c3f3c7"


def library_files(script, *modules):
    found = code.code_of_files(
        installed_root() / "scripts" / script, *map(code.module_file, modules)
    )
    return {Path(*file.parts[len(code.PACKAGE.parts) :]).as_posix() for file in found.files}


def test_a_chain_depends_on_its_model_and_sampler_and_not_on_the_bookkeeping():
    files = library_files(
        "nason_smith/hamiltonian.py", "slowtrend.models.nason_smith.rational.exact"
    )
    assert {
        "inference/hamiltonian.py",
        "models/nason_smith/priors.py",
        "numerics/fusion.py",
    } < files
    others = ("report/", "runner/", "released/", "inference/check", "models/nason_smith/sticky")
    assert [file for file in files if file.startswith(others)] == []


def test_the_backtests_races_do_not_depend_on_its_scores_or_exhibits():
    files = library_files("backtesting/race.py")
    assert "backtesting/origins.py" in files
    others = ("report/", "backtesting/exhibits", "backtesting/scores")
    assert [file for file in files if file.startswith(others)] == []


def test_the_first_releases_chain_rules_depend_on_the_filter_that_they_run_today():
    inputs = code.dependencies(code.module_file("slowtrend.models.sticky.particle"))
    assert code.module_file("slowtrend.models.sticky.single") in inputs


def test_the_bookkeeping_modules_exist():
    assert [file for file in code._BOOKKEEPING if not file.is_file()] == []
