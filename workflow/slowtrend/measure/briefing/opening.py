"""The briefing of a saved result, whichever release saved it."""

from pathlib import Path

from slowtrend.errors import InputError
from slowtrend.measure.briefing.record import FILE, Briefing, read_briefing


def open_briefing(folder: Path) -> Briefing:
    if not (folder / FILE).is_file():
        raise InputError(f"{folder}: holds no result of `slowtrend estimate`")
    return read_briefing(folder)
