"""Which of a price table's columns date its rows, and what period each row covers."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from slowtrend.data.tables.date_numbers import spelt_out
from slowtrend.data.tables.dates import is_date, readings
from slowtrend.data.tables.grid import Grid
from slowtrend.data.tables.header import ALL_DATE_HEADINGS, heading_key

FEWEST_DATES = 8
_ROWS_TO_SNIFF, _COLUMNS_TO_SNIFF = 400, 40
_FLAG = re.compile(r"\s*(\*+|[(\[][^()\[\]]{1,14}[)\]])$")
_LONGER = re.compile(
    r"(\d{4}\W*)?(m13|jj00|[sh]0?[123]|half ?[12]|[12](st|nd)? ?(half|sem)\w*|a01|an+[uoé]\w*|year\w*|"
    r"av(era)?ge?|mean|total|jahr\w*|moyenne|m[eé]dia\w*|dec-dec|avg-avg)?\b[^\d]{0,24}(\d{4})?"
    r"|\d{4}[-/]\d{4}",
    re.IGNORECASE,
)
_ROMAN_MONTHS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")


class Dating(NamedTuple):
    """`dates` has a text for each of the grid's rows, which is empty above the table."""

    columns: tuple[int, ...]
    dates: list[str]
    notes: list[str]


@lru_cache(maxsize=2**15)
def unflagged(text: str) -> str:
    """Without a closing mark such as * or (p)."""
    return _FLAG.sub("", text[:80])


def is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(1[6-9]|2[0-5])\d\d", unflagged(text)))


def is_year_cell(text: str) -> bool:
    """In a column of years, where 2001.0 cannot be the first quarter."""
    return is_year(text.removesuffix(".0"))


@lru_cache(maxsize=2**15)
def is_within_year(text: str) -> bool:
    """Whether this is a day, a month or a quarter."""
    return not is_year(text) and is_date(unflagged(text))


@lru_cache(maxsize=2**15)
def is_longer_period(text: str) -> bool:
    """Whether this is a year or a half, or an average over one."""
    match = _LONGER.fullmatch(unflagged(text))
    return is_year(text) or bool(match and re.search(r"\d{4}", text) and (match[2] or "-" in text))


def parts_of_year(cells: Sequence[str]) -> dict[int, str]:
    """The positions of headings such as Jan or Q1, if they make up a year; each as after a year."""
    keys = [cell.lower().rstrip(".") for cell in cells]
    for names in (
        _ROMAN_MONTHS,
        [str(n) for n in range(1, 13)],
        [f"{n:02d}" for n in range(1, 13)],
    ):
        if all(keys.count(name) == 1 for name in names):
            return {keys.index(name): f"M{month}" for month, name in enumerate(names, 1)}
    found = {
        i: key for i, key in enumerate(keys) if key[:1] and not key.isdigit() and _is_part(key)
    }
    return found if len({readings(f"2000 {key}") for key in found.values()}) in (4, 12, 16) else {}


def find_dating(grid: Grid) -> Dating | None:
    """The column, or the pair of a year and a part of it, that dates the most rows."""
    top = grid.rows[:_ROWS_TO_SNIFF]
    width = min(max(len(row.cells) for row in top), _COLUMNS_TO_SNIFF)
    texts = [[row.text(i) for row in top] for i in range(width)]
    headed = [
        any(heading_key(text) in ALL_DATE_HEADINGS for text in column[:30]) for column in texts
    ]
    scores: dict[tuple[int, ...], int] = {}
    for i, column in enumerate(texts):
        # A level such as 1981.5 can pass for a date, so numbers must come first or be headed as dates.
        may_be_numbers = headed[i] or not any(map(any, texts[:i]))
        dates = _spelt(column, []) if may_be_numbers else [x for x in column if not _is_numeric(x)]
        scores[(i,)] = _count(is_within_year, dates)
        if _count(is_year_cell, column) >= 2:
            for j in range(max(i - 1, 0), min(i + 3, width)):
                if j != i and (
                    headed[j] or _count(_is_part, texts[j]) >= 0.6 * _count(bool, texts[j])
                ):
                    scores[i, j] = _count(is_within_year, _joined(column, texts[j]))
            if _count(_is_named_part, column) >= FEWEST_DATES:  # years as headings among the months
                scores[i, i] = _count(is_within_year, _joined(column, column))
    best = max(scores, key=lambda columns: (scores[columns], -len(columns)))
    if scores[best] < FEWEST_DATES:
        return None
    notes: list[str] = []
    whole = [[row.text(i) for row in grid.rows] for i in best]
    dates = _joined(*whole) if len(best) == 2 else _spelt(whole[0], notes)
    return Dating(best, dates, notes)


def _count(test: Callable[[str], object], texts: Sequence[str]) -> int:
    return sum(bool(test(text)) for text in texts)


def _is_numeric(text: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[\d.,]*\d([eE][-+]?\d+)?", text)) and (
        text.count(".") < 2 or "," in text
    )


def _is_part(text: str) -> bool:
    return (
        bool(text) and is_within_year(f"2000 {text}") and not re.search(r"\d{3}|\d[-/.,]\d", text)
    )


def _is_named_part(text: str) -> bool:
    return _is_part(text) and not text.isdigit()


def _joined(years: Sequence[str], parts: Sequence[str]) -> list[str]:
    """A year is often written once, for all its months."""
    dates, current = [], ""
    for year, part in zip(years, parts, strict=True):
        if is_year_cell(year):
            current = year[:4]
        elif year and year != part:
            dates.append(year)
            continue
        part = "" if part == year else part
        dates.append(f"{current} {part}".strip() if current and (part or year) else "")
    return dates


def _spelt(column: Sequence[str], notes: list[str]) -> list[str]:
    if any(re.fullmatch(r"\d{4}[.,]750*", text) for text in column):  # R's time: 2001 is January
        return [f"{text}.0" if is_year(text) else text for text in column]
    numbers = [text for text in column if re.fullmatch(r"-?\d+", text)]
    spelling = dict(zip(numbers, spelt_out(numbers, notes), strict=True))
    return [spelling.get(text, text) for text in column]
