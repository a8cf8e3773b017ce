"""Printing to a console, pipe or file whose encoding lacks some of our characters."""

import codecs
import io
import sys
import unicodedata

SPELL_OUT = "slowtrend.spell_out"  # the name of an error handler, for `str.encode`
_PLAIN_FORMS = {"−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "±": "+/-", "×": "x", "→": "->"}


def _plain_form(character: str) -> str:
    """A character in ASCII: σ is `sigma`, é is `e`, and one with no such form is its escape."""
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER "):
        return name.split()[-1].lower().replace("lamda", "lambda")
    letters = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    escape = character.encode("ascii", "backslashreplace")
    return _PLAIN_FORMS.get(character) or (letters or escape).decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plain_form, error.object[error.start : error.end])), error.end


codecs.register_error(SPELL_OUT, _spell_out)


def print_in_any_encoding() -> None:
    """Spell out what the output's encoding lacks. Windows redirects in cp1252, which has no σ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.encoding.lower().startswith("utf"):
            stream.reconfigure(errors=SPELL_OUT)
