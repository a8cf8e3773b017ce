"""Records have named types. Dictionaries of anything stay where data enter unchecked."""

import ast

import pytest

from slowtrend.common.code import PACKAGE
from slowtrend.common.project import installed_root

SOURCES = sorted([*PACKAGE.rglob("*.py"), *(installed_root() / "scripts").rglob("*.py")])
MAPPINGS = {"dict", "Mapping", "MutableMapping", "defaultdict"}

# Each module that may hold one, and why.
BOUNDARIES = {
    "common/settings.py": "YAML before its check",
    "runner/watch/costs.py": "a config, looked up by the text of its keys",
    "runner/watch/logger.py": "the same config",
    "commands/inputs.py": "the flags that were given, as keywords",
    "measure/estimate.py": "the script that passes such keywords on",
    "measure/fit.py": "a user's priors, whose keys depend on the model",
    "models/interface.py": "the same priors",
    "models/nason_smith/model.py": "the same priors",
    "models/nason_smith/priors.py": "where they are checked",
    "inference/chain.py": "the facts stored with a chain, which each study chooses",
    "inference/chain_file.py": "the same facts",
    "studies/nason_smith/stages/job.py": "the same facts",
    "backtesting/track_record.py": "stored JSON of any release",
    "measure/saved/result.py": "stored JSON of any release",
    "studies/news_noise/study.py": "stored JSON",
    "posterior/estimates.py": "the cells of a DataFrame's rows",
    "studies/ucsv/exhibits/results.py": "any record, flattened into such rows",
    "studies/nason_smith/exhibits/prose.py": "a template's variables",
    "measure/briefing/drawing.py": "matplotlib's keywords",
    "studies/dsge/solve/business_cycle.py": "sympy's substitutions",
    "studies/dsge/solve/derivatives.py": "the namespace of generated code",
    "studies/dsge/solve/tape.py": "the namespace of generated code",
}


def last_name(node):
    """`Any` for both `Any` and `typing.Any`."""
    return getattr(node, "id", None) or getattr(node, "attr", None)


def is_bare(annotation, aliases):
    """Whether it holds a plain `dict`, a mapping to `Any` or `object`, or an alias of one."""
    subscripted = [node.value for node in ast.walk(annotation) if isinstance(node, ast.Subscript)]
    for node in ast.walk(annotation):
        if isinstance(node, ast.Name) and node.id in aliases:
            return True
        if last_name(node) in MAPPINGS and node not in subscripted:
            return True
        if isinstance(node, ast.Subscript) and last_name(node.value) in MAPPINGS:
            values = node.slice.elts[-1] if isinstance(node.slice, ast.Tuple) else None
            if last_name(values) in ("Any", "object"):
                return True
    return False


def aliases_in(tree):
    return {
        node.targets[0].id
        for node in tree.body
        if isinstance(node, ast.Assign)
        and isinstance(node.value, ast.Subscript)
        and is_bare(node.value, set())
    }


def bare_lines(tree, every_alias):
    """The lines whose annotations are bare. `every_alias` has (module's last name, alias) pairs."""
    aliases = aliases_in(tree)
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            module = node.module.rpartition(".")[2]
            aliases |= {each.name for each in node.names if (module, each.name) in every_alias}
    annotations = [
        getattr(node, field, None) for node in ast.walk(tree) for field in ("annotation", "returns")
    ]
    return [each.lineno for each in annotations if each and is_bare(each, aliases)]


@pytest.mark.parametrize(
    ("source", "bare"),
    [
        ("def f(x: dict): ...", True),
        ("def f() -> list[Mapping[str, typing.Any]]: ...", True),
        ("Loose = dict[str, Any]\nx: Loose | None", True),
        ("from elsewhere import Facts\nx: Facts", True),
        ("def f(x: dict[str, float]) -> Any: ...", False),
    ],
)
def test_a_bare_dictionary_is_seen_under_any_name(source, bare):
    assert bool(bare_lines(ast.parse(source), {("elsewhere", "Facts")})) == bare


def test_bare_dictionaries_stay_at_the_boundaries():
    trees = {file: ast.parse(file.read_bytes()) for file in SOURCES}
    every_alias = {(file.stem, name) for file, tree in trees.items() for name in aliases_in(tree)}
    found = {
        file.as_posix().rpartition("slowtrend/")[2].rpartition("/scripts/")[2]
        for file, tree in trees.items()
        if bare_lines(tree, every_alias) and "released" not in file.parts
    }
    assert found == BOUNDARIES.keys()
    assert (PACKAGE / "py.typed").exists()
