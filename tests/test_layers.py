"""The package's shape: the layer table of the docs, no circles, and small described folders."""

import ast
import graphlib
import re

import pytest

from slowtrend.common.code import PACKAGE
from slowtrend.common.project import installed_root

FILES = sorted(PACKAGE.rglob("*.py"))
FOLDERS = sorted({file.parent for file in FILES})
STUDIES = ("nason_smith", "dsge", "ucsv", "news_noise")


def name_of(file):
    return ".".join(file.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__")


MODULES = {name_of(file): file for file in FILES}


def imported(source):
    """The modules that import statements name, inside functions too."""
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    ours = {name.removeprefix("slowtrend.") for name in names if name.startswith("slowtrend.")}
    return ours & MODULES.keys()


def named_in_strings(source):
    """The modules that a string names, with or without `slowtrend.`, as for `import_module`."""
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and "." in node.value:
            # An f-string leaves a dot at the end, and a "module:function" a colon.
            names.add(node.value.removeprefix("slowtrend.").split(":")[0].rstrip("."))
    return names & MODULES.keys()


IMPORTS = {name: imported(file.read_bytes()) for name, file in MODULES.items()}
USES = {name: IMPORTS[name] | named_in_strings(file.read_bytes()) for name, file in MODULES.items()}


@pytest.mark.parametrize(
    ("source", "module"),
    [
        ('import_module("slowtrend.studies.ucsv.prices")', "studies.ucsv.prices"),
        ('HOMES = {"x": "studies.ucsv.prices"}', "studies.ucsv.prices"),
        ('import_module(f"slowtrend.studies.{name}")', "studies"),
    ],
)
def test_an_import_through_a_string_is_seen(source, module):
    assert named_in_strings(source) == {module}


def test_each_part_uses_only_those_before_it_in_the_docs():
    page = (installed_root() / "docs/development.md").read_text()
    rows = page.split("| layer |")[1].split("\n\n")[0].splitlines()[1:]
    order = re.findall(r"`(\w+)/?`", " ".join(row.split("|")[1] for row in rows))
    order += ["__init__", "__main__"]
    layer = {name: name.split(".")[0] for name in MODULES}
    assert sorted(order) == sorted(set(layer.values()))
    upward = {
        (name, other)
        for name, others in USES.items()
        for other in others
        if order.index(layer[other]) > order.index(layer[name])
    }
    # The two doors by which released names and released chains come in.
    assert {other for _, other in upward} <= {"released.names", "released.chains"}, upward


@pytest.mark.parametrize(
    ("package", "siblings"),
    [("studies", STUDIES), ("models", ("nason_smith", "joint", "monthly", "ucsv"))],
)
def test_no_study_uses_another_and_no_model_another(package, siblings):
    def sibling(name):
        top, second, *_ = [*name.split("."), ""]
        return second if top == package and second in siblings else None

    crossings = [
        f"{name} uses {other}"
        for name, others in USES.items()
        for other in others
        if sibling(name) and sibling(other) and sibling(name) != sibling(other)
    ]
    assert not crossings


def test_no_modules_import_each_other_in_a_circle():
    """The sorter raises at a circle, and names it."""
    assert sorted(graphlib.TopologicalSorter(IMPORTS).static_order()) == sorted(MODULES)


def test_the_top_has_at_most_18_entries_and_no_folder_over_20_modules():
    top = {file.relative_to(PACKAGE).parts[0] for file in FILES} | {"py.typed"}
    assert len(top) <= 18
    assert [folder for folder in FOLDERS if len(list(folder.glob("*.py"))) > 20] == []


def test_each_package_says_what_it_is_for_and_where_to_start():
    def names_one_of_its_modules(folder):
        docstring = ast.get_docstring(ast.parse((folder / "__init__.py").read_bytes())) or ""
        mentioned = set(re.findall(r"`(\w+)", docstring))
        return any(entry.stem in mentioned for entry in folder.iterdir())

    read_by_newcomers = [folder for folder in FOLDERS if folder.parent.name != "released"]
    assert [folder for folder in read_by_newcomers if not names_one_of_its_modules(folder)] == []
