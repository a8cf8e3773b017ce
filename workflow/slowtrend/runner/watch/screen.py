"""The terminal or pipe that a run writes to, and the capture of what its jobs print."""

import os
import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from slowtrend.common.console import SPELL_OUT

_BAR_CELLS = 20
_WIDTH_FOR_A_BAR = 99
_LINES_WHEN_PIPED = 10
_CLEAR_LINE = "\r\x1b[K"


class Screen:
    """Lines that stay, and below them a status: redrawn on a terminal, else a line each tenth."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._status = ""
        self._tenths = -1  # of the run, when a piped status was last shown
        self.live = stream.isatty() and os.environ.get("TERM") != "dumb"

    def say(self, text: str) -> None:
        """Write a line that stays, above the status."""
        clearing = _CLEAR_LINE if self._status else ""
        self._write(f"{clearing}{text}\n{self._status}")

    def paragraph(self, text: str) -> None:
        """Like `say`, but broken between words on a terminal."""
        if self.live and not text.startswith("|"):  # a table's row stays whole
            indent = "  " if text.startswith("- ") else ""
            text = textwrap.fill(
                text,
                min(self._width(), 100),
                subsequent_indent=indent,
                break_long_words=False,
                break_on_hyphens=False,
            )
        self.say(text)

    def status(self, share: float, text: str) -> None:
        """Show that `share` of the run is done."""
        line = f"{share:4.0%}  {text}"
        if not self.live:
            tenths = int(share * _LINES_WHEN_PIPED)
            if tenths > self._tenths:
                self._tenths = tenths
                self.say(line)
            return
        # A line that wrapped could not be redrawn, so a narrow window does without the bar.
        if self._width() >= _WIDTH_FOR_A_BAR:
            full, empty = "━─" if self._stream.encoding.lower().startswith("utf") else "#-"
            bar = (full * round(share * _BAR_CELLS)).ljust(_BAR_CELLS, empty)
            line = f"{bar} {line}"
        line = line[: self._width()]
        if line != self._status:
            self._status = line
            self._write(_CLEAR_LINE + line)

    def clear_status(self) -> None:
        self._write(_CLEAR_LINE if self._status else "")
        self._status = ""

    def _width(self) -> int:
        with suppress(OSError):
            return (os.get_terminal_size(self._stream.fileno()).columns or 80) - 1
        return 79

    def _write(self, text: str) -> None:
        with suppress(OSError):  # a closed pipe or window is no reason to lose a run
            os.write(self._stream.fileno(), text.encode(self._stream.encoding, SPELL_OUT))


class Tap:
    """What this process and its children write to one file descriptor."""

    def __init__(self, pipe: int, original: TextIO) -> None:
        self._pipe, self._unfinished = pipe, b""
        self.screen = Screen(original)

    def fileno(self) -> int:
        return self._pipe

    def lines(self, *, last: bool = False) -> list[str]:
        """The whole lines written since the last call. It never waits."""
        with suppress(BlockingIOError):
            while chunk := os.read(self._pipe, 2**16):
                self._unfinished += chunk
        *lines, self._unfinished = self._unfinished.split(b"\n")
        if last and self._unfinished:
            lines.append(self._unfinished)
        return [line.decode(errors="replace").rstrip("\r") for line in lines]


@contextmanager
def tapped(descriptor: int) -> Iterator[Tap]:
    """Divert standard output (1) or error (2). The tap's `screen` is where it went before."""
    stream = sys.stdout if descriptor == 1 else sys.stderr
    stream.flush()
    pipe, inlet = os.pipe()
    os.set_blocking(pipe, False)
    with os.fdopen(os.dup(descriptor), "w", encoding=stream.encoding) as original:
        os.dup2(inlet, descriptor)
        os.close(inlet)
        try:
            yield Tap(pipe, original)
        finally:
            os.dup2(original.fileno(), descriptor)
            os.close(pipe)
