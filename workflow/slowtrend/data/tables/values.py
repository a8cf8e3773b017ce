"""The numbers meant by cells: missing-value codes, decimal commas, percent signs."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import filterfalse

MISSING_CODE = -99.0  # the authors' own
_MISSING_WORDS = frozenset(
    (
        *("", ":", ".", "..", "...", "…", "-", "--", "–", "—"),
        *("na", "n/a", "n.a.", "n.a", "(na)", "<na>", "nan", "nd", "null", "none"),
        *("#n/a", "#n/a n/a", "#na", "#nv", "#n/d", "#n/b"),  # Excel's, in several languages
    )
)
# What offices write for a value that is withheld or does not apply.
_WITHHELD = frozenset(
    (
        "x",
        "c",
        "f",
        "/",
        "[x]",
        "n.d.",
        "n.d",
        "n/d",
        "n/e",
        "s/d",
        "nc",
        "(nd)",
        "*",
        "****",
        "---",
    )
)
_MISSING_AS_WRITTEN = _MISSING_WORDS | {x.upper() for x in _MISSING_WORDS} | {"NaN", "N/E", "x"}
_ALL = slice(None)
_PLAIN_NUMBER = re.compile(r"-?\d+([.,]\d+)?", re.ASCII)


def _form(decimal: str, groups: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{groups} '’]\d{{3}})+)"
    return re.compile(rf"[-+]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?", re.ASCII)


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}
_FLAGGED = re.compile(
    r"(.{0,30}\d%?|:)(?: ?\*+| ?[(\[][a-zA-Z\d]{1,3}[)\]]| [a-zA-Z]{1,3}| ?[pPrR†])"
)


def is_missing(cell: str | float) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING_WORDS


def without_flag(cell: str | float) -> str | float:
    """A value without an office's mark of its status, as in "2.3 p", "2.3(r)", "2.3*" or ": c".

    A mark alone, such as x for a withheld value, leaves an empty cell.
    """
    if isinstance(cell, str) and cell.lower() in _WITHHELD:
        return ""
    match = _FLAGGED.fullmatch(cell) if isinstance(cell, str) else None
    return match[1] if match else cell


def is_number(cell: str | float) -> bool:
    """Whether a cell holds a number, with or without a flag."""
    if not isinstance(cell, str) or _PLAIN_NUMBER.fullmatch(cell):
        return True
    return cell not in _MISSING_AS_WRITTEN and bool(interpretations(without_flag(cell)))


def cell_text(cell: str | float) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def texts_of(cells: Iterable[str | float]) -> list[str]:
    return [cell if isinstance(cell, str) else cell_text(cell) for cell in cells]


def sample_of(cells: Sequence[str | float], size: int = 16, within: slice = _ALL) -> list[str]:
    """Some of a column's cells that are not missing, evenly spaced. A wide file is judged by these."""
    is_missing_as_written = _MISSING_AS_WRITTEN.__contains__
    start, stop, _ = within.indices(len(cells))
    stride = max(stop - start, 0) // (2 * size) + 1
    while math.gcd(stride, 2 * 3 * 5 * 13) > 1:  # so as not to keep step with a year's rows
        stride -= 1
    filled = list(filterfalse(is_missing_as_written, cells[start:stop:stride]))
    if len(filled) < size and stride > 1:  # the column is sparse
        filled = list(filterfalse(is_missing_as_written, cells[within]))
    if len(filled) > size:
        filled = [filled[n * (len(filled) - 1) // (size - 1)] for n in range(size)]
    return texts_of(filled)


def holds_numbers(cells: Sequence[str | float], within: slice = _ALL) -> bool:
    """Whether a column is one of numbers, even if some of its cells are not."""
    sample = sample_of(cells, 8, within)
    return 2 * sum(map(is_number, sample)) >= len(sample) > 0


def interpretations(cell: str | float) -> dict[str, float]:
    """The cell's finite value under each decimal mark that fits it: "1,234" fits both."""
    if not isinstance(cell, str):
        values = dict.fromkeys(_FORMS, cell)
    else:
        text = re.sub("^[-−–‐‑] ?", "-", cell.removesuffix("%").rstrip())
        values = {
            mark: float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
            for mark, form in _FORMS.items()
            if form.fullmatch(text)
        }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def decimal_mark(cells: Iterable[str | float], separator: str | None) -> str | None:
    """The decimal mark that the cells show beyond doubt, if they agree on one."""
    fits = (interpretations(cell) for cell in cells if isinstance(cell, str))
    marks = {mark for fit in fits if len(fit) == 1 for mark in fit if fit[mark] != MISSING_CODE}
    if not marks and separator == ",":
        return "."
    return marks.pop() if len(marks) == 1 else None


def number(cell: str | float, mark: str | None, *, is_rate: bool) -> float:
    """A cell's value, NaN if missing. Raises ValueError with the rest of a sentence about it.

    `mark` settles a cell that fits both decimal marks. A rate is never in the thousands, so
    there the smaller value is meant.
    """
    if is_missing(cell):
        return math.nan
    fits = interpretations(cell)
    if not fits:
        raise ValueError("is not a number. Leave a missing value empty, or write NA")
    if is_rate or len(set(fits.values())) == 1:
        value = min(fits.values(), key=abs)
    elif mark:
        value = fits[mark]
    else:
        raise ValueError(
            f"may mean {fits['.']:g} or {fits[',']:g}. Save the file without thousands "
            "separators, or for a sample file name the decimal mark (the option `decimal`)"
        )
    return math.nan if value == MISSING_CODE else value
