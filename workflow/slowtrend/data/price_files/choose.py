"""Choosing one of a file's series, by a heading, an id or a country."""

import re
from collections.abc import Callable, Sequence

from slowtrend.data.price_files.shapes import Found
from slowtrend.data.price_files.wording import stated_values
from slowtrend.data.tables.header import heading_key
from slowtrend.errors import InputError

_MOST_LISTED = 30


class NoSuchSeries(InputError):
    """None of a file's series has the name that was asked for."""


def choose(
    found: list[Found], place: str, column: str | Sequence[str] | None, values: str | None
) -> tuple[Found, list[str]]:
    """The series, and a note if there was a choice. Each of several `column`s narrows it."""
    left = found
    for wanted in [column] if isinstance(column, str) else column or ():
        if not (narrowed := _matching(left, str(wanted))):
            raise NoSuchSeries(f"{place}: no series is called {wanted!r}. It has {_listed(left)}")
        left = narrowed
    if not column:
        left = _matching(left, "inflation", loosely=False) or left
    kinds = [stated_values(each.tags) for each in left]
    if len(left) > 1 and None not in kinds and kinds.count(kind := values or "index") == 1:
        left = [left[kinds.index(kind)]]  # the others are its changes
    if len(left) > 1:
        raise InputError(
            f"{place}: {len(left)} series fit. Choose one with --column (column=), by any part of "
            f"its heading or by its id; repeat that to narrow the choice. They are {_listed(left)}"
        )
    return left[0], [f"Of {len(found):,} series, {left[0].label!r} was read."] * (len(found) > 1)


def _matching(found: list[Found], wanted: str, *, loosely: bool = True) -> list[Found]:
    """By a whole tag, then by a part of one between marks; then by each of its own parts, or words."""
    key = heading_key(wanted)
    tests: list[Callable[[Found], bool]] = [
        lambda x: key in map(heading_key, [*x.tags, x.label]),
        lambda x: key in (heading_key(re.split(r"[(\[]", tag)[0]) for tag in x.tags),
    ]
    if loosely:
        parts = [heading_key(part) for part in re.split(r"[;,]", wanted) if part.strip()]
        words = re.compile(rf"(?<![^\W_]){re.escape(wanted.strip())}(?![^\W_])", re.IGNORECASE)
        tests += [
            lambda x: set(parts) <= _parts(x),
            lambda x: any(map(words.search, x.tags)),
            lambda x: len(found) == 1 and any(map(words.search, x.titles)),
        ]
    return next(filter(None, (list(filter(test, found)) for test in tests)), []) if key else []


def _parts(series: Found) -> set[str]:
    tags = [*series.tags, series.grid.sheet or ""]
    return {heading_key(part) for tag in tags for part in (tag, *re.split(r"[;,:()\[\]|]", tag))}


def _listed(found: list[Found]) -> str:
    several_sheets = len({each.grid.sheet for each in found}) > 1
    names = [repr(x.label) + (f" (sheet {x.grid.sheet!r})" * several_sheets) for x in found]
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more
