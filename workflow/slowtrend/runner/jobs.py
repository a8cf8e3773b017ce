"""The command line of a script under `scripts/`."""

import argparse
import atexit
import gc
import inspect
import json
import sys
import typing
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from slowtrend.common.console import print_in_any_encoding
from slowtrend.errors import InputError

Settings = dict[str, typing.Any]  # any JSON object; a TypedDict says more, and is read the same way


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


@contextmanager
def plain_messages() -> Iterator[None]:
    """Show warnings, bad input, a full disk and Ctrl-C as one line each, with no traceback."""
    print_in_any_encoding()
    warnings.showwarning = _show_warning
    try:
        yield
    except InputError as error:
        sys.exit(f"error: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        sys.exit(f"error: {place}{error.strerror or error}. Put that right and run it again.")
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        sys.exit(130)


def collect_garbage_rarely() -> None:
    """Scanning the libraries' objects, as they load and on exit, is a fifth of a short run."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _reader(annotation: typing.Any) -> Callable[[str], object]:
    """The function that turns one word of the command line into a value of this type."""
    if annotation == Settings or typing.is_typeddict(annotation):
        return json.loads
    return Path if annotation == list[Path] else annotation


def run(main: Callable[..., None]) -> None:
    """Call `main` with an option for each parameter, read as its annotation says.

    A TypedDict or `Settings` is JSON, and `list[Path]` takes any number of values.
    """
    parser = argparse.ArgumentParser(description=sys.modules[main.__module__].__doc__)
    for name, parameter in inspect.signature(main).parameters.items():
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            type=_reader(parameter.annotation),
            nargs="*" if parameter.annotation == list[Path] else None,
            required=parameter.default is parameter.empty,
            default=parameter.default,
        )
    collect_garbage_rarely()
    with plain_messages():
        main(**vars(parser.parse_args()))
