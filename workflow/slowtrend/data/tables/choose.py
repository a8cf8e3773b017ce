"""Naming a column or a series: by its position, its id, its heading or a part of that."""

import re
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from slowtrend.data.tables.headings import before_bracket, heading_key
from slowtrend.data.tables.month_names import unaccented
from slowtrend.errors import Undecided

_MOST_LISTED = 30
_BETWEEN_PARTS = re.compile(r"[;,:()\[\]|]| - ")


class Named(Protocol):
    """A `Column` or a `DatedSeries`."""

    @property
    def position(self) -> int: ...
    @property
    def heading(self) -> str: ...
    @property
    def labels(self) -> Sequence[str]: ...
    @property
    def name(self) -> str: ...


Candidate = TypeVar("Candidate", bound=Named)


class OpenChoice(Undecided):
    """The series is not settled. `names` lists those that the user may still name."""

    def __init__(self, message: str = "", names: Sequence[str] = ()) -> None:
        super().__init__(message, ("--column", "NAME"))
        self.names = list(names)


class NoSuchSeries(OpenChoice):
    """None of a file's series has the name that was asked for."""


class SeveralSeries(OpenChoice):
    """More than one of a file's series fits."""


def matching(
    candidates: Sequence[Candidate], wanted: str, *, whole: bool = False
) -> list[Candidate]:
    """The candidates that fit the name most closely. With `whole`, a part of a heading does not."""
    wanted = wanted.strip()
    if position := re.fullmatch(r"#(\d+)", wanted):
        return [each for each in candidates if each.position == int(position[1])]
    for fits in _tests(wanted, whole):
        if found := [each for each in candidates if fits(each)]:
            return found
    return []


def _tests(wanted: str, whole: bool) -> list[Callable[[Named], bool]]:
    """From the strictest to the loosest."""
    key, plain = heading_key(wanted), unaccented(wanted)
    if not key:
        return [lambda each: bool(wanted) and wanted in each.labels]
    tests: list[Callable[[Named], bool]] = []
    if re.search(r"[-+−]\s*\d", wanted):  # t+1 is not t-1
        tests.append(lambda each: wanted in (each.heading, *each.labels))
    tests += [
        lambda each: key == heading_key(each.heading),
        lambda each: key in map(heading_key, each.labels),
        lambda each: key in (heading_key(before_bracket(label)) for label in each.labels),
    ]
    if whole:
        return tests
    parts = {heading_key(part) for part in re.split(r"[;,]", wanted)} - {""}
    words = re.compile(rf"(?<![^\W_]){re.escape(plain)}(?![^\W_])")
    inside = re.compile(rf"(?<!\d){re.escape(plain)}(?!\d)")  # "1 year" is no part of "11 years"
    return [
        *tests,
        lambda each: parts <= _parts(each),
        lambda each: any(words.search(unaccented(x)) for x in (each.heading, *each.labels)),
        lambda each: len(key) > 1 and any(inside.search(unaccented(x)) for x in each.labels),
    ]


def _parts(candidate: Named) -> set[str]:
    parts = set()
    for label in (*candidate.labels, getattr(candidate, "sheet", None) or ""):
        parts |= {heading_key(part) for part in (label, *_BETWEEN_PARTS.split(label))}
    return parts


def _is_titled(candidate: Named, wanted: str) -> bool:
    titles = unaccented(" ".join(getattr(candidate, "titles", ())))
    return bool(
        wanted.strip() and re.search(rf"(?<!\w){re.escape(unaccented(wanted))}(?!\w)", titles)
    )


def narrowed(
    candidates: Sequence[Candidate], place: str, wanted: str | Sequence[str] | None
) -> list[Candidate]:
    """The candidates that fit each of the names in turn. Titles count if nothing else fits."""
    left = list(candidates)
    for name in [wanted] if isinstance(wanted, str | int) else wanted or ():
        found = matching(left, str(name)) or [each for each in left if _is_titled(each, str(name))]
        if not found:
            message = f"{place}: no series is called {name!r}. It has {listed(left)}"
            raise NoSuchSeries(message, [each.name for each in left])
        left = found
    return left


def choose(
    candidates: Sequence[Candidate], place: str, wanted: str | Sequence[str] | None = None
) -> Candidate:
    """The one candidate that fits all the names."""
    left = narrowed(candidates, place, wanted)
    if len(left) > 1:
        raise SeveralSeries(
            f"{place}: {len(left):,} series fit. Choose one with --column (column=), by any part "
            "of its heading, its id or its position; repeat that to narrow the choice. "
            f"They are {listed(left)}",
            [each.name for each in left],
        )
    return left[0]


def listed(candidates: Sequence[Named], most: int = _MOST_LISTED) -> str:
    """The first names, with their sheets if those differ."""
    sheets = [getattr(each, "sheet", None) for each in candidates]
    names = [each.name for each in candidates[:most]]
    if len(set(sheets)) > 1:
        names = [f"{name} in sheet {sheet!r}" for name, sheet in zip(names, sheets, strict=False)]
    more = f" and {len(candidates) - most:,} more" if len(candidates) > most else ""
    return ", ".join(names) + more
