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


class InputWarning(UserWarning):
    """Input that was usable only after a stated repair or omission."""
