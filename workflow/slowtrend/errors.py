"""The error and the warning that users are meant to read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cause, and needs no traceback."""


class Undecided(InputError):
    """Input that can be read in several ways, among which only the user can choose.

    `flags` are the words to add to the command, with capitals for what the user must fill in, such
    as ("--column", "NAME"). The command line prints the whole command under the message, without
    the flags that gave any of the `mistaken` names.
    """

    def __init__(
        self, message: str, flags: Sequence[str] = (), mistaken: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.flags = tuple(flags)
        self.mistaken = tuple(mistaken)


@contextmanager
def gathering(errors: list[InputError]) -> Iterator[None]:
    """Add the block's `InputError`, if it raises one, to the list, and carry on after it."""
    try:
        yield
    except InputError as error:
        errors.append(error)


def raise_together(errors: Sequence[InputError]) -> None:
    """Raise the errors, if there are any, as one that lists them and has the flags of all."""
    if len(errors) == 1:
        raise errors[0]
    if errors:
        listed = "".join(f"\n\n{number}. {error}" for number, error in enumerate(errors, 1))
        undecided = [error for error in errors if isinstance(error, Undecided)]
        flags = [flag for error in undecided for flag in error.flags]
        mistaken = [name for error in undecided for name in error.mistaken]
        raise Undecided(f"{len(errors)} things are open.{listed}", flags, mistaken)


class InputWarning(UserWarning):
    """Input that was usable only after a stated repair or omission."""
