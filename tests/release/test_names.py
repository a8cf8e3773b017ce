"""Whatever a program written against a release can name or call, it still can."""

import ast
import importlib
import inspect
import pkgutil
import re
from inspect import Parameter
from pathlib import Path

import pytest

from slowtrend.common.code import dependencies, module_file

NOT_IMPORTABLE = {"slowtrend.__main__", "slowtrend.benchmark.rival"}  # programs, not modules
STARRED = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def find(dotted):
    try:
        return pkgutil.resolve_name(dotted)
    except (ImportError, AttributeError):
        return Parameter.empty


def call_problems(old, current):
    """Why a call that fitted the `ast.arguments` might not fit the function `current`."""
    signature = inspect.signature(current)
    kinds = {parameter.kind for parameter in signature.parameters.values()}
    positional = [argument.arg for argument in (*old.posonlyargs, *old.args)]
    keywords = [argument.arg for argument in old.kwonlyargs]
    needed = positional[: len(positional) - len(old.defaults)]
    needed += [name for name, value in zip(keywords, old.kw_defaults, strict=True) if not value]
    for star, kind in zip((old.vararg, old.kwarg), STARRED, strict=True):
        if star and kind not in kinds:
            yield f"no longer takes any number of `{star.arg}`"
    try:
        bound = signature.bind(*positional, **{name: name for name in keywords})
        signature.bind(**{name: name for name in needed})
    except TypeError as error:
        yield str(error)
        return
    for name, value in bound.arguments.items():
        if signature.parameters[name].kind not in STARRED and name != value:
            yield f"`{name}` has taken the place of `{value}`"


def record_fields(node, classes):
    """A record's fields, after those of its bases among the `classes` of its module."""
    for base in map(ast.unparse, node.bases):
        if base in classes:
            yield from record_fields(classes[base], classes)
    yield from (item for item in node.body if isinstance(item, ast.AnnAssign))


def record_arguments(node, classes):
    """The constructor of a dataclass or a named tuple."""
    fields = list(record_fields(node, classes))
    names = [ast.arg(field.target.id) for field in fields]
    return ast.arguments([], names, None, [], [], None, [f.value for f in fields if f.value])


def assigned_names(node):
    """The public names that an assignment binds: constants, type aliases and a record's fields."""
    targets = node.targets if isinstance(node, ast.Assign) else [node.target]
    for target in targets:
        for part in ast.walk(target):
            bound = isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store)
            if bound and not part.id.startswith("_"):
                yield part.id


def has_name(owner, name):
    return hasattr(owner, name) or (inspect.isclass(owner) and name in fields_of(owner))


def definition_problems(node, owner, classes):
    """What a program that used this statement of a released module or class would now miss."""
    if isinstance(node, ast.Assign | ast.AnnAssign):
        for name in assigned_names(node):
            if not has_name(find(owner), name):
                yield f"{owner}.{name}: is gone"
    if not isinstance(node, ast.FunctionDef | ast.ClassDef):
        return
    if node.name.startswith("_") and node.name != "__init__":
        return
    name = f"{owner}.{node.name}"
    current, marks = find(name), " ".join(map(ast.unparse, node.decorator_list))
    if current is Parameter.empty:
        if "property" not in marks or node.name not in fields_of(find(owner)):
            yield f"{name}: is gone"
    elif isinstance(node, ast.ClassDef):
        if "dataclass" in marks or "NamedTuple" in map(ast.unparse, node.bases):
            constructor = record_arguments(node, classes)
            yield from (f"{name}: {why}" for why in call_problems(constructor, current))
        for item in node.body:
            yield from definition_problems(item, name, classes)
    elif "property" not in marks:
        function = getattr(current, "__func__", current)
        yield from (f"{name}: {why}" for why in call_problems(node.args, function))


def module_problems(source, module):
    statements = ast.parse(source).body
    classes = {node.name: node for node in statements if isinstance(node, ast.ClassDef)}
    return [why for node in statements for why in definition_problems(node, module, classes)]


def fields_of(kind):
    return {name for base in kind.__mro__ for name in inspect.get_annotations(base)}


def test_every_public_module_function_class_constant_and_parameter_remains(release):
    problems, files = [], sorted((release / "workflow/slowtrend").rglob("*.py"))
    for file in files:
        parts = file.relative_to(release / "workflow").with_suffix("").parts
        module = ".".join(parts).removesuffix(".__init__")
        if module in NOT_IMPORTABLE:
            continue
        try:
            importlib.import_module(module)
        except ImportError as error:
            problems.append(f"{module}: {error}")
            continue
        problems += module_problems(file.read_text(), module)
    assert len(files) > 150
    assert not problems, "\n".join(problems)


def test_the_guard_misses_no_kind_of_name():
    source = """
PACKAGE = LOST = 1
FIRST, (SECOND, _private) = 1, (2, 3)
TYPED: int = 1
def lost(): ...
"""
    problems = module_problems(source, "slowtrend.code")
    lost = ("LOST", "FIRST", "SECOND", "TYPED", "lost")
    assert problems == [f"slowtrend.code.{name}: is gone" for name in lost]


def library_names(text):
    """What a script or a rule file imports from the library, and takes from imported modules."""
    pattern = r"^ *(from slowtrend\S* import (?:\([^)]*\)|.*))"
    for statement in re.findall(pattern, text, re.MULTILINE):
        node = ast.parse(statement).body[0]
        for alias in node.names:
            name = f"{node.module}.{alias.name}"
            yield name
            if inspect.ismodule(find(name)):
                uses = re.findall(rf"(?<![\w./]){alias.asname or alias.name}\.(\w+)", text)
                yield from (f"{name}.{attribute}" for attribute in uses)


def test_every_name_that_its_scripts_and_rules_import_remains(release):
    files = [*release.glob("scripts/**/*.py"), *release.glob("workflow/rules/*.smk")]
    files.append(release / "Snakefile")
    names = {name for file in files for name in library_names(file.read_text())}
    assert len(names) > 100
    assert sorted(name for name in names if find(name) is Parameter.empty) == []


def test_its_rules_depend_on_the_files_that_hold_those_names_today(release):
    """Otherwise a folder that its `init` wrote would keep stale results."""
    missed = []
    for script in release.glob("scripts/**/*.py"):
        inputs = dependencies(script)
        for name in library_names(script.read_text()):
            home = getattr(inspect.getmodule(find(name)), "__file__", None)
            if home and "slowtrend" in Path(home).parts and Path(home) not in inputs:
                missed.append(f"{script.name}: {name}")
    assert missed == []


def test_every_released_module_leads_to_the_file_that_is_imported(release):
    for file in (release / "workflow/slowtrend").rglob("[!_]*.py"):
        module = ".".join(file.relative_to(release / "workflow").with_suffix("").parts)
        if module not in NOT_IMPORTABLE:
            assert module_file(module) == Path(importlib.import_module(module).__file__)


@pytest.mark.parametrize(
    ("current", "fits"),
    [
        (lambda a, b=1, *, c=2: None, True),
        (lambda a, b=1, d=0, *, c=2, e=3: None, True),
        (lambda a, b=1, **options: None, True),
        (lambda a, b, *, c=2: None, False),
        (lambda a, d=0, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda x, b=1, *, c=2: None, False),
        (lambda a, b=1: None, False),
        (lambda a, b=1, *, c=2, e: None, False),
    ],
)
def test_the_guard_tells_a_compatible_signature_from_a_broken_one(current, fits):
    old = ast.parse("def f(a, b=1, *, c=2): ...").body[0].args
    assert (not list(call_problems(old, current))) == fits
