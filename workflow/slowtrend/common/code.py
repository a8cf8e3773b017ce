"""Which code a piece of code depends on.

A fingerprint is a checksum of the definitions that some code uses, directly or not. It decides
when a rule reruns, when a function is compiled again, and whether a checkpoint may be resumed.
`dependencies` gives the coarser answer, in whole files.

Both follow absolute imports, under today's names or a release's. Neither sees a module that is
imported by a string, so the caller names its file too.
"""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from slowtrend.common.source import read_source, summarise
from slowtrend.released.names import MOVED_NAMES, current_module, successors

PACKAGE = Path(__file__).resolve().parents[1]

# These modules start, store, resume and report on work. None may ever change a number in it.
_BOOKKEEPING = {
    PACKAGE / name
    for name in (
        "common/code.py",
        "common/files.py",
        "errors.py",
        "inference/chain.py",
        "inference/checkpoint.py",
        "inference/progress.py",
        "numerics/compile_cache.py",
        "released/chains.py",
        "released/names.py",
        "runner/jobs.py",
    )
}


class _Place(NamedTuple):
    """A top-level name in a file. With no name, it is the whole file."""

    file: Path
    name: str | None = None


class Code(NamedTuple):
    """The fingerprint of some code, and the files in which that code lies."""

    fingerprint: str
    files: frozenset[Path]


@cache
def module_file(module: str) -> Path:
    """The source file of a dotted name such as `slowtrend.data.sample`, today's or a release's."""
    path = PACKAGE.parent.joinpath(*current_module(module).split("."))
    return path / "__init__.py" if (path / "__init__.py").is_file() else path.with_suffix(".py")


@cache
def _module_name(file: Path) -> str:
    """A library file's dotted name. A script has none, so that it can be moved."""
    if not file.is_relative_to(PACKAGE) or file.is_relative_to(PACKAGE / "bundled"):
        return ""
    parts = file.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


@cache
def _locate(dotted: str) -> _Place | None:
    """Where the library has a dotted name, such as `slowtrend.data.sample.Sample.between`."""
    parts = dotted.split(".")
    if parts[0] != "slowtrend":
        return None
    for length in range(len(parts), 0, -1):
        file = module_file(".".join(parts[:length]))
        if file.is_file():
            break
    if length == len(parts) or parts[length] == "*":
        return _Place(file)
    name = parts[length]
    moved = MOVED_NAMES.get(_module_name(file), {})
    if name in moved and not read_source(file).binds(name):
        return _locate(moved[name].replace(":", "."))
    return _Place(file, name)


def _homes(dotted: str) -> Iterator[Path]:
    """The file that has a name and, if a package only re-exports it, the file it comes from."""
    place = _locate(dotted)
    if place is None:
        return
    if place.file != PACKAGE / "__init__.py":  # which would lead to the whole library
        yield place.file
    if place.name and place.file.name == "__init__.py":
        for meaning in read_source(place.file).meanings(place.name):
            if meaning != dotted:
                yield from _homes(meaning)


@cache
def _imports(file: Path) -> frozenset[Path]:
    source = read_source(file)
    names = {meaning for meanings in source.imports.values() for meaning in meanings}
    if any(map(_is_module, names)):  # then `module.name` may lie in yet another file
        for statement in source.statements:
            for used in summarise(statement).uses:
                names.update(source.meanings(used))
    return frozenset(home for name in names for home in _homes(name)) - {file}


def _is_module(dotted: str) -> bool:
    place = _locate(dotted)
    return place is not None and place.name is None


def dependencies(*files: Path) -> list[Path]:
    """The files, and every library module that they import, directly or not.

    The rules that a release's `slowtrend init` wrote list these as their inputs.
    """
    waiting = list(files)
    for file in files:  # a rule names a module for all that the release had in it
        waiting += map(module_file, successors(_module_name(file)))
    found: set[Path] = set()
    while waiting:
        file = waiting.pop()
        if file not in found:
            found.add(file)
            if file != PACKAGE / "released/chains.py":  # which imports the models of every study
                waiting += _imports(file)
    return sorted(found)


class _Step(NamedTuple):
    """What one place adds to a fingerprint, and the places that it leads to."""

    lines: frozenset[str]
    leads_to: frozenset[_Place]


@cache
def _step(place: _Place) -> _Step:
    source, module = read_source(place.file), _module_name(place.file)
    statements: list[ast.stmt]
    if place.name is None:
        statements = source.statements
        # A module with no code of its own is there to hand on what it imports.
        uses = set() if statements else set(source.imports)
    else:
        statements = [*source.definitions.get(place.name, ()), *source.effects]
        uses = {place.name}

    summaries = [summarise(node) for node in sorted(statements, key=lambda node: node.lineno)]
    lines = {" ".join([module, *(summary.checksum for summary in summaries)])}
    leads_to = set()
    for used in uses.union(*(summary.uses for summary in summaries)):
        name = used.partition(".")[0]
        if name in source.definitions:
            leads_to.add(_Place(place.file, name))
        for meaning in source.meanings(used):
            target = _locate(meaning)
            if target is None:
                lines.add(f"{module}: {used} is {meaning}")
            else:
                lines.add(f"{module}: {used} is {_module_name(target.file)}:{target.name}")
                leads_to.add(target)
    return _Step(frozenset(lines), frozenset(leads_to | _imported_for_effects(place.file)))


@cache
def _imported_for_effects(file: Path) -> frozenset[_Place]:
    """A module may be imported only for what it registers, or for all its names at once."""
    places = set()
    for name, meanings in read_source(file).imports.items():
        for module in filter(_is_module, meanings):
            home = module_file(module.removesuffix(".*"))
            places.add(_Place(home, None if name == "*" else "__name__"))
    return frozenset(places)


def _reach(*starts: _Place) -> Code:
    lines: set[str] = set()
    seen: set[_Place] = set()
    waiting = list(starts)
    while waiting:
        place = waiting.pop()
        if place not in seen and (place.file not in _BOOKKEEPING or place in starts):
            seen.add(place)
            step = _step(place)
            lines |= step.lines
            waiting += step.leads_to
    checksum = hashlib.sha256("\n".join(sorted(lines)).encode()).hexdigest()[:16]
    return Code(checksum, frozenset(place.file for place in seen))


def code_of_files(*files: Path) -> Code:
    """All that is in the files, and whatever of the library it uses."""
    return _reach(*map(_Place, files))


def code_of_name(file: Path, name: str) -> Code:
    """One top-level definition in a file, and whatever it uses there or in the library."""
    return _reach(_Place(file, name if name in read_source(file).definitions else None))


def fingerprint(*files: Path) -> str:
    """A checksum of what the code in the files does, wherever they are installed."""
    return code_of_files(*files).fingerprint
