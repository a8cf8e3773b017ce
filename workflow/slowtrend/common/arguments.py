"""A command-line parser that drops nothing that the user typed."""

import argparse
from typing import Any

_GIVEN = "_given_already"


class _StoreOnce(argparse.Action):
    """Stores a flag's value, and refuses a second one that differs."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        option_string: str | None = None,
    ) -> None:
        given = vars(namespace).setdefault(_GIVEN, {})
        earlier = given.setdefault(self.dest, values)
        if earlier != values:
            raise argparse.ArgumentError(
                self, f"given twice, as {_as_typed(earlier)} and as {_as_typed(values)}. Keep one"
            )
        setattr(namespace, self.dest, values)


def _as_typed(value: object) -> str:
    return repr(" ".join(map(str, value)) if isinstance(value, list) else str(value))


class Parser(argparse.ArgumentParser):
    """Where argparse keeps the last value of a repeated flag, this refuses. So do its subcommands."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.register("action", None, _StoreOnce)
        self.register("action", "store", _StoreOnce)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        parsed, others = super().parse_known_args(args, namespace)
        vars(parsed).pop(_GIVEN, None)
        return parsed, others
