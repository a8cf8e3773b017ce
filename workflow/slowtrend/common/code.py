"""Which source files a piece of code depends on.

One answer serves three needs: the inputs of a workflow rule, the key of the compiler's cache,
and the mark that ties a checkpoint to the code that wrote it.
"""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from slowtrend.released.names import current_module

PACKAGE = Path(__file__).resolve().parents[1]


def module_file(module: str) -> Path:
    """The source file of a dotted name such as `slowtrend.data.sample`, today's or a release's."""
    return PACKAGE.parent.joinpath(*current_module(module).split(".")).with_suffix(".py")


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Like `ast.walk`, but several times faster, because no import lies inside an expression."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield child
            yield from _statements(child)


@cache
def _imports(file: Path) -> frozenset[Path]:
    names = []
    for node in _statements(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    files = (module_file(name) for name in names if name.startswith("slowtrend."))
    return frozenset(path for path in files if path.is_file())


def dependencies(*files: Path) -> list[Path]:
    """The files, and every library module that they import, directly or not."""
    found: set[Path] = set()
    waiting = list(files)
    while waiting:
        file = waiting.pop()
        if file not in found:
            found.add(file)
            waiting += _imports(file)
    return sorted(found)


@cache
def fingerprint(*files: Path) -> str:
    """A checksum of `dependencies(*files)` that does not depend on where they are installed."""
    digests = sorted(hashlib.sha256(file.read_bytes()).digest() for file in dependencies(*files))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]
