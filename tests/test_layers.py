"""The package's shape: the layer table of the docs, no circles, and few untyped records."""

import graphlib
import re

from slowtrend.common.code import PACKAGE, _imports
from slowtrend.common.project import installed_root

ROOT = installed_root()
FILES = sorted(PACKAGE.rglob("*.py"))


def part(file):
    return file.relative_to(PACKAGE).parts[0].removesuffix(".py")


def test_each_part_imports_only_from_those_before_it_in_the_docs():
    table = (ROOT / "docs/development.md").read_text().split("| layer |")[1].split("\n\n")[0]
    order = re.findall(r"`(\w+)/?`", " ".join(row.split("|")[1] for row in table.splitlines()[1:]))
    order += ["__init__", "__main__"]
    assert sorted(order) == sorted({part(file) for file in FILES})
    upward = [
        f"{file.relative_to(PACKAGE)} imports {other.relative_to(PACKAGE)}"
        for file in FILES
        for other in _imports(file)
        if order.index(part(other)) > order.index(part(file))
    ]
    assert upward == [
        "common/code.py imports released/names.py",
        "inference/chain.py imports released/chains.py",
    ]


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count too. The sorter raises at a circle, and names it."""
    graph = graphlib.TopologicalSorter({file: _imports(file) for file in FILES})
    assert sorted(graph.static_order()) == FILES


def test_bare_dictionaries_stay_at_the_boundaries():
    sources = [*FILES, *(ROOT / "scripts").rglob("*.py")]
    assert sum(file.read_text().count("[str, Any]") for file in sources) <= 25
    assert (PACKAGE / "py.typed").exists()
