"""One Python file, read for what it does and not for how it is written.

Comments, docstrings, type annotations and formatting are left out. What remains is described
in the same words by every version of Python that the library runs on.
"""

import ast
import hashlib
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

# These only wrap a definition. Any other decorator may register it somewhere, as numba's do.
_WRAPPERS = {
    "cache",
    "compiled",
    "contextmanager",
    "dataclass",
    "inlined",
    "intrinsic",
    "lru_cache",
    "styled",
}
# Fields of the syntax tree that do not change what a statement does.
_IGNORED_FIELDS = {"annotation", "ctx", "kind", "returns", "simple", "type_comment"}


class Summary(NamedTuple):
    """A checksum of one statement, and the names that it uses, such as `np.linalg.solve`."""

    checksum: str
    uses: frozenset[str]


class Source:
    """The top-level statements of a file, sorted by when they matter.

    Attributes:
        imports: for each name that an import binds, anywhere in the file, what it stands for.
        definitions: for each name, the statements that do nothing but define it.
        effects: the other statements. They matter to whoever uses any part of the file.
    """

    def __init__(self, file: Path) -> None:
        self.tree = ast.parse(file.read_bytes(), file)
        self.imports: dict[str, set[str]] = defaultdict(set)
        for name, meaning in _imported_names(self.tree):
            self.imports[name].add(meaning)
        self.statements = [node for node in self.tree.body if not _is_preamble(node)]
        self.definitions: dict[str, list[ast.stmt]] = defaultdict(list)
        self.effects: list[ast.stmt] = []
        for statement in self.statements:
            names = _defined_names(statement)
            for name in names:
                self.definitions[name].append(statement)
            if not names:
                self.effects.append(statement)

    def binds(self, name: str) -> bool:
        return name in self.definitions or name in self.imports

    def meanings(self, used: str) -> list[str]:
        """What an imported name stands for: `numpy.linalg.solve` for `np.linalg.solve`."""
        first, dot, rest = used.partition(".")
        return [f"{meaning}{dot}{rest}" for meaning in self.imports.get(first, ())]


@cache
def read_source(file: Path) -> Source:
    return Source(file)


@cache
def summarise(statement: ast.stmt) -> Summary:
    words: list[str] = []
    uses: set[str] = set()
    _describe(statement, words, uses)
    return Summary(hashlib.sha256(" ".join(words).encode()).hexdigest(), frozenset(uses))


def _imported_names(node: ast.AST) -> Iterator[tuple[str, str]]:
    """Each name that an import binds, with its full dotted name."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            for alias in child.names:
                yield alias.asname or alias.name, alias.name
                if not alias.asname:  # `import a.b` binds `a`
                    package = alias.name.partition(".")[0]
                    yield package, package
        elif isinstance(child, ast.ImportFrom):
            for alias in child.names:
                yield alias.asname or alias.name, f"{child.module}.{alias.name}"
        elif not isinstance(child, ast.expr):  # no import lies inside an expression
            yield from _imported_names(child)


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _is_preamble(node: ast.stmt) -> bool:
    """Whether this is a docstring, an import, or a block that only a type checker reads."""
    if isinstance(node, ast.If):
        return _dotted_name(node.test) == "TYPE_CHECKING" and not node.orelse
    return _is_docstring(node) or isinstance(node, ast.Import | ast.ImportFrom)


def _defined_names(node: ast.stmt) -> list[str]:
    """The names that a statement defines, or none if it may do more than that."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        for decorator in node.decorator_list:
            function = decorator.func if isinstance(decorator, ast.Call) else decorator
            if _dotted_name(function) not in _WRAPPERS:
                return []
        return [node.name]
    if not isinstance(node, ast.Assign | ast.AnnAssign):
        return []
    names = []
    for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
        for part in target.elts if isinstance(target, ast.Tuple) else [target]:
            if not isinstance(part, ast.Name):  # such as `TABLE["key"] = ...`
                return []
            names.append(part.id)
    return names


def _dotted_name(node: ast.AST) -> str | None:
    """The text of an expression of the form `a.b.c`."""
    if isinstance(node, ast.Name):
        return node.id
    if isinstance(node, ast.Attribute):
        owner = _dotted_name(node.value)
        return f"{owner}.{node.attr}" if owner else None
    return None


def _describe(node: ast.AST, words: list[str], uses: set[str]) -> None:
    """Add the node's description to `words`, and the names in it to `uses`.

    `ast.dump` will not do, because its text changes with the version of Python.
    """
    name = _dotted_name(node)
    if name:
        words.append(name)
        uses.add(name)
        return
    if isinstance(node, ast.Constant):
        words.append(ascii(node.value))
        return
    words.append(f"{type(node).__name__}(")
    for field in node._fields:
        parts = _parts(node, field)
        if parts:  # so a field that a later Python adds, and that is empty, changes nothing
            words.append(f"{field}=")
        for part in parts:
            if isinstance(part, ast.AST):
                _describe(part, words, uses)
            else:
                words.append(ascii(part))
    words.append(")")


def _parts(node: ast.AST, field: str) -> list[object]:
    """What one field of a node holds, as a list, less whatever does nothing."""
    value = getattr(node, field, None)
    if value is None or field in _IGNORED_FIELDS:
        return []
    if isinstance(node, ast.JoinedStr):  # Python 3.12 pads an f-string with empty pieces
        return [part for part in value if not isinstance(part, ast.Constant) or part.value]
    if field == "format_spec" and isinstance(value, ast.Constant):  # as Python 3.13.0 gives it
        return [ast.JoinedStr([value])]
    if isinstance(value, list):
        return [
            part for part in value if not _is_docstring(part) and not isinstance(part, ast.Pass)
        ]
    return [value]
