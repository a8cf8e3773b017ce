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


def _read_table() -> tuple[dict[str, str], dict[str, dict[str, str]]]:
    lines = Path(__file__).with_name("moved.txt").read_text(encoding="utf-8").splitlines()
    rows = [line.split() for line in lines if line and not line.startswith("#")]
    moves = {f"slowtrend.{old}": f"slowtrend.{new}" for old, new in rows}
    modules = {old: new for old, new in moves.items() if ":" not in old}
    names: dict[str, dict[str, str]] = {}
    for old, new in moves.items():
        if ":" in old:
            module, name = old.split(":")
            names.setdefault(modules.get(module, module), {})[name] = new
    return modules, names


# Old module names with today's; and for each of today's modules, the names that have left it.
MOVED_MODULES, MOVED_NAMES = _read_table()


def current_module(dotted: str) -> str:
    """The module that today holds a released module, or a released `module.name` that has left."""
    if dotted in MOVED_MODULES:
        return MOVED_MODULES[dotted]
    module, _, name = dotted.rpartition(".")
    left = MOVED_NAMES.get(MOVED_MODULES.get(module, module), {})
    return left[name].split(":")[0] if name in left else dotted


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
            if _PACKAGE.parent.joinpath(*MOVED_MODULES[name].split(".")).is_dir():
                # An old package stays an empty one, since its modules may have gone separate ways.
                return ModuleSpec(name, None, is_package=True)
            return ModuleSpec(name, _Alias())  # type: ignore[arg-type]
        if name in MOVED_NAMES and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _WithMovedNames(name, str(spec.origin))
            return spec
        return None


def install() -> None:
    sys.meta_path.insert(0, _Finder())
