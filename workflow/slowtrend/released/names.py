"""Keeping every released name importable, by the table in `moved.txt`.

A module that moved imports under its old name too, as the same object. A single name that left
its module is fetched from its new home when it is asked for.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType

_PACKAGE = Path(__file__).resolve().parents[1]


def _read_table() -> dict[str, str]:
    """Each old name with its new one. Of two lines for one name, the later holds."""
    moves = {}
    for line in Path(__file__).with_name("moved.txt").read_text(encoding="utf-8").splitlines():
        if line.strip() and not line.startswith("#"):
            old, new = line.split()
            moves[f"slowtrend.{old}"] = f"slowtrend.{new}"
    return moves


def _moved_modules(moves: dict[str, str]) -> dict[str, str]:
    modules = {old: new for old, new in moves.items() if ":" not in old}
    # A release's rules join today's name of a package to the released name of a module in it.
    for old, new in list(modules.items()):
        package, _, module = old.rpartition(".")
        if package in modules:
            joined = f"{modules[package]}.{module}"
            if joined != new and not _path(joined).with_suffix(".py").exists():
                modules.setdefault(joined, new)
    return modules


def _moved_names(moves: dict[str, str], modules: dict[str, str]) -> dict[str, dict[str, str]]:
    names: dict[str, dict[str, str]] = {}
    for old, new in moves.items():
        if ":" in old:
            module, name = old.split(":")
            names.setdefault(modules.get(module, module), {})[name] = new
    return names


def _path(module: str) -> Path:
    return _PACKAGE.parent.joinpath(*module.split("."))


_MOVES = _read_table()
# Each old module name, with today's.
MOVED_MODULES = _moved_modules(_MOVES)
# For each of today's modules, the names that have left it, each with its new `module:name`.
MOVED_NAMES = _moved_names(_MOVES, MOVED_MODULES)


def current_module(module: str) -> str:
    """Today's name for a module, whether or not it has moved."""
    return MOVED_MODULES.get(module, module)


def successors(module: str) -> list[str]:
    """The other modules that do part of what one of today's modules did in a release."""
    homes = [home.partition(":")[0] for home in MOVED_NAMES.get(module, {}).values()]
    if module.startswith("slowtrend.models.nason_smith.") and module.endswith(".particle"):
        homes.append(module.removesuffix("particle") + "single")  # the chains run that one
    return homes


class _Alias:
    """Loads a moved module by putting today's in its place."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED_MODULES[module.__name__])


class _WithMovedNames(SourceFileLoader):
    """Loads one of today's modules, and lets it answer for the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        moved = MOVED_NAMES[module.__name__]

        def find(name: str) -> object:
            if name not in moved:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            home, new_name = moved[name].split(":")
            return getattr(import_module(home), new_name)

        vars(module)["__getattr__"] = find


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MOVED_MODULES:
            if (_path(MOVED_MODULES[name]) / "__init__.py").is_file():
                # An old package stays an empty one, since its modules may have gone separate ways.
                return ModuleSpec(name, None, is_package=True)
            return ModuleSpec(name, _Alias())  # type: ignore[arg-type]
        spec = PathFinder.find_spec(name, path) if name in MOVED_NAMES else None
        if spec:
            spec.loader = _WithMovedNames(name, str(spec.origin))
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
