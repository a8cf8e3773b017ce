"""The error and the warning that users are meant to read."""

from collections.abc import Sequence


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cause, and needs no traceback."""


class Undecided(InputError):
    """Input that can be read in several ways, among which only the user can choose.

    `flags` are the words to add to the command, with capitals for what the user must fill in, such
    as ("--column", "NAME"). The command line prints the whole command under the message.
    """

    def __init__(self, message: str, flags: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.flags = tuple(flags)


def raise_together(errors: Sequence[InputError]) -> None:
    """Raise the errors, if there are any, as one that lists them and has the flags of all."""
    if len(errors) == 1:
        raise errors[0]
    if errors:
        listed = "".join(f"\n\n{number}. {error}" for number, error in enumerate(errors, 1))
        flags = [flag for error in errors for flag in getattr(error, "flags", ())]
        raise Undecided(f"{len(errors)} things are open.{listed}", flags)


class InputWarning(UserWarning):
    """Input that was usable only after a stated repair or omission."""
