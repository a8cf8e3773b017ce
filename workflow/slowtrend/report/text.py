"""Text for two media. A plain `str` is always shown as it is; only `TeX` carries markup."""

import hashlib
import html
import math
import re
import unicodedata
from collections import deque

from markupsafe import Markup


class TeX(str):
    """LaTeX written by us, never by a user: $maths$, dashes, quotes, \\emph and \\textbf."""


class MissingValue(ValueError):
    """A document asked for a result that does not exist."""


_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho"
_SYMBOLS = {
    **dict(zip(_GREEK.split(), "αβγδεζηθικλμνξοπρ", strict=True)),
    **dict(zip(["sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"], "στυφχψω", strict=True)),
    **{"Gamma": "Γ", "Delta": "Δ", "Theta": "Θ", "Lambda": "Λ", "Pi": "Π", "Sigma": "Σ"},
    **{"Phi": "Φ", "Omega": "Ω", "varepsilon": "ε", "varphi": "φ", "vartheta": "ϑ"},
    **{"leq": "≤", "geq": "≥", "pm": "±", "times": "×", "sim": "∼", "approx": "≈", "infty": "∞"},
    **{"dagger": "†", "prime": "′", "ldots": "…", "cdot": "·", "in": "∈", "to": "→", "ell": "ℓ"},
}
_SPACES = {"vert": "∣", ",": "\u2009", ";": " ", " ": " ", "quad": "\u2003", "!": ""}
_TAGS = {"\\emph": "em", "\\textbf": "strong", "\\mathbf": "b", "\\texttt": "code"}
_TAGS |= {"_": "sub", "^": "sup"}
_ACCENTS = {"\\hat": "\u0302", "\\bar": "\u0304", "\\tilde": "\u0303"}
_MARKS = {"--": "–", "---": "—", "``": "“", "''": "”", "~": "\u00a0"}
_FONTS = ("\\mathrm", "\\mathcal", "\\text", "\\mathit", "\\mbox")

_LATEX = {
    **{symbol: f"\\ensuremath{{\\{name}}}" for name, symbol in _SYMBOLS.items()},
    **{character: "\\" + character for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}"},
    **{"[": "{[}", "]": "{]}", "*": "{*}", "`": r"\textasciigrave{}", "\n": " ", "\t": " "},
    **{"−": r"\ensuremath{-}", "–": "--", "—": "---", "’": "'", "‘": "`", "“": "``", "”": "''"},
    **{"ο": "o", "€": r"\texteuro{}"},
}


def _latex_character(character: str) -> str:
    """A character that pdflatex cannot set is printed as its code point, such as [U+7DCF]."""
    if character in _LATEX:
        return _LATEX[character]
    is_latin = ord(character) < 0x180 and character not in "ĦħĸĿŀŉŦŧſ"
    if is_latin and character.isprintable():
        return character
    return f"{{[}}U+{ord(character):04X}{{]}}"


def to_latex(text: str) -> str:
    """`TeX` as it is, and any other text escaped."""
    if isinstance(text, TeX):
        return str(text)
    # An empty group between two hyphens keeps LaTeX from joining them into a dash.
    parts = re.split("(?<=-)(?=-)", unicodedata.normalize("NFC", text))
    escaped = "{}".join("".join(map(_latex_character, part)) for part in parts)
    return escaped.replace(r"\sigma}\_\ensuremath{", r"\sigma_")  # σ_η is a subscript


class _TeXReader:
    """Turns our own small subset of LaTeX into HTML, a token at a time."""

    def __init__(self, text: str) -> None:
        self.tokens = deque(re.findall(r"\\[A-Za-z]+|\\.|---?|``|''|.", text, re.DOTALL))
        self.in_maths = False

    def read(self) -> str:
        """Take the next token, with its argument if it is a command, or the next group in braces."""
        token = self.tokens.popleft()
        if token == "{":
            inside = ""
            while self.tokens[0] != "}":
                inside += self.read()
            self.tokens.popleft()
            return inside
        if token == "$":
            self.in_maths = not self.in_maths
            return ""
        if token in _TAGS:
            return f"<{_TAGS[token]}>{self._argument()}</{_TAGS[token]}>"
        if token in _ACCENTS:
            return self._argument() + _ACCENTS[token]
        if token in _FONTS:
            return self._argument()
        if token.startswith("\\"):
            name = token[1:]
            return html.escape((_SYMBOLS | _SPACES).get(name, name))
        if token == "-" and self.in_maths:
            return "−"
        return _MARKS.get(token, html.escape(token))

    def _argument(self) -> str:
        while self.tokens[0] == " ":
            self.tokens.popleft()
        return self.read()


def to_html(text: str) -> Markup:
    """`TeX` translated, and any other text escaped."""
    if not isinstance(text, TeX):
        return Markup.escape(text)
    reader, parts = _TeXReader(text), []
    while reader.tokens:
        parts.append(reader.read())
    return Markup("".join(parts))


def number(value: float | None, digits: int = 3) -> str:
    """With a true minus sign and grouped thousands. A missing value raises `MissingValue`."""
    if value is None or not math.isfinite(value):
        raise MissingValue(f"a result to be printed is {value}")
    rounded = round(value, digits) + 0.0  # adding zero turns -0.0 into 0.0
    return f"{rounded:,.{digits}f}".replace("-", "−")


def number_or_dash(value: float | None, digits: int = 3) -> str:
    """For a table's cell that is allowed to be empty."""
    return "–" if value is None or not math.isfinite(value) else number(value, digits)


def interval(lower: float, upper: float, digits: int = 3) -> str:
    return f"[{number(lower, digits)}, {number(upper, digits)}]"


def percent(share: float, digits: int = 0) -> str:
    return f"{number(100 * share, digits)}%"


def probability_text(probability: float) -> str:
    """To two decimals, but never a certainty."""
    if 0.01 <= probability <= 0.99:
        return number(probability, 2)
    return "over 0.99" if probability > 0.5 else "under 0.01"


def join(*parts: str, separator: str = " ") -> TeX:
    """Join `TeX` and our own plain text, such as `number`s. Give a user's text a cell of its own."""
    pieces: list[str] = []
    for part in parts:
        if part and isinstance(part, TeX):
            pieces.append(part)
        elif part:
            pieces.append(re.sub(r"([&%$#_{}])", r"\\\1", part).replace("−", "$-$"))
    return TeX(separator.join(pieces))


def listing(items: list[str]) -> str:
    """Join items as a sentence does: "a", "a and b", or "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def file_stem(name: str) -> str:
    """A safe file name for any text. One with special characters gets a checksum as well."""
    if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9 _-]{0,59}", name):
        return name.lower().replace(" ", "_")
    readable = re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_")[:40] or "sample"
    return f"{readable}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"


def csv_text(text: str) -> str:
    """A user's text for a CSV cell: an apostrophe stops a spreadsheet from running it."""
    return "'" + text if text.lstrip()[:1] in ("=", "+", "-", "@") else text
