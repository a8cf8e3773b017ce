"""The quarters meant by a column of dates, however they are written.

Some spellings have two readings: 1981:04 is a quarter or a month, and 01/04/1981 is January or
April. One cell cannot tell which, but a column can, because the wrong reading repeats quarters.
"""

import calendar
import datetime
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from slowtrend.data.quarters import quarter_label
from slowtrend.data.tables.grid import Grid, Row
from slowtrend.data.tables.limits import MAX_GAP, MAX_QUARTERS
from slowtrend.data.tables.month_names import month_number
from slowtrend.errors import InputError

Month = int | None  # 12 * year + month - 1; a quarter stands as its first month

_YEARS = range(1600, 2600)
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_EXCEL_EPOCH = datetime.date(1899, 12, 30)

_YEAR = r"(?P<year>\d{4}|'?\d\d)"
_GAP = r"[-:./_, ]*"
_Q = r"(?:quarter|quartal|qtr|trimestre|trim|kwartaal|kvartal|kw|[qtk])"
_NAME = r"(?P<name>[a-z]{3,12})"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_TIME = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d:?\d\d)?$")
_PLAIN_FORMS = tuple(
    re.compile(form, re.ASCII)
    for form in (
        rf"{_YEAR}{_GAP}{_Q}{_GAP}0?(?P<quarter>\d)",
        rf"{_Q}{_GAP}(?P<quarter>\d){_GAP}{_YEAR}",
        rf"(?P<quarter>\d)(?:st|nd|rd|th|er|eme|e|o)?{_GAP}{_Q}{_GAP}{_YEAR}",
        rf"{_YEAR}{_GAP}(?P<quarter>\d)[.eo]? ?{_Q}",
        rf"{_YEAR}{_GAP}q?(?P<quarter>iv|i{{1,3}})",
        rf"(?P<quarter>iv|i{{1,3}}){_GAP}{_YEAR}",
        rf"(?P<year>\d{{4}}){_GAP}mm?(?P<month>\d\d?)",
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<year>\d{{4}}){_GAP}{_NAME}\.?(?:{_GAP}{_DAY})?",
        rf"(?:{_DAY}{_GAP})?{_NAME}{_GAP}{_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/, ]+{_YEAR}",
    )
)


_QUARTER_FORMS = _PLAIN_FORMS[:6]


class FinerThanQuarterly(InputError):
    """A table that should have a row a quarter has more."""


def _plain(text: str) -> str:
    """In lower case, without accents, a time of day, or the "de" of "enero de 2020"."""
    text = re.sub("[‐-―−]", "-", text.lower()).replace("ı", "i")
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return _TIME.sub("", text).replace(" de ", " ")


def names_quarter(text: str) -> bool:
    """Whether a date is written as a quarter, and not as a day or month within one."""
    return any(form.fullmatch(_plain(text[:50])) for form in _QUARTER_FORMS)


@lru_cache(maxsize=2**15)
def readings(text: str) -> tuple[Month, Month]:
    """The month that a cell means under each of two conventions; None where it fits neither."""
    if len(text) > 50:
        return None, None
    text = _plain(text)
    for form in _PLAIN_FORMS:
        if match := form.fullmatch(text):
            month = _plain_month(match.groupdict())
            return month, month
    if match := re.fullmatch(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)", text):
        one, other, year = int(match[1]), int(match[2]), _year(match[3])
        return _month(year, one, other), _month(year, other, one)
    if match := re.fullmatch(r"(\d{4})(?:[.,](0*|250*|50*|750*|125|375|625|875))?", text):
        month = _month(int(match[1]), 1 + int(12 * float(f"0.{match[2] or 0}")))
        return month, month
    if match := re.fullmatch(r"(\d{4})([.,]\d{3,})", text):  # R's time of a monthly series
        twelfths = 12 * float(match[2].replace(",", "."))
        month = (
            _month(int(match[1]), 1 + round(twelfths))
            if abs(twelfths - round(twelfths)) < 0.01
            else None
        )
        return month, month
    if match := re.fullmatch(r"(?P<year>\d{4})(?:[-:/._ ]+|(?=\d\d))(?P<part>\d\d?)", text) or (
        re.fullmatch(r"(?P<part>\d\d?)[-/. ](?P<year>\d{4})", text)
    ):
        year, part = int(match["year"]), int(match["part"])
        return _month(year, 3 * part - 2), _month(year, part)
    if re.fullmatch(r"\d{5}", text):  # 19814, or a date that has lost its format in Excel
        day = _EXCEL_EPOCH + datetime.timedelta(days=int(text))
        return _month(int(text[:4]), 3 * int(text[4]) - 2), _month(day.year, day.month)
    return None, None


def is_date(text: str) -> bool:
    return readings(text) != (None, None)


def has_short_year(text: str) -> bool:
    """Whether the century of a date had to be assumed."""
    return not re.search(r"\d{4}", text)


def quarters_of(grid: Grid, rows: Sequence[Row], dates: Sequence[str]) -> list[int]:
    """The `quarter_index` of each row's date. Refuses what is not one row a quarter."""
    one, other = zip(*map(readings, dates), strict=True)
    months = max(one, other, key=_plausibility)
    for row, date, month in zip(rows, dates, months, strict=True):
        if month is None:
            cause = f"{date[:40]!r} is not a quarter" if date else "has values but no quarter"
            raise grid.error(row, f"{cause}; write it like 1981Q4, or delete the row")
    quarters = [month // 3 for month in months]
    _refuse_repeats(grid, rows, dates, months)
    if _plausibility(one) == _plausibility(other):
        for row, date, a, b in zip(rows, dates, one, other, strict=True):
            if a is not None and b is not None and a // 3 != b // 3:
                either = f"{quarter_label(a // 3)} or {quarter_label(b // 3)}"
                raise grid.error(row, f"{date!r} may mean {either}; write quarters like 1981Q4")
    _refuse_gaps(grid, sorted(zip(quarters, rows, strict=True)))
    return quarters


def months_of(grid: Grid, rows: Sequence[Row], dates: Sequence[str]) -> list[int]:
    """The month of each of some distinct dates, which may be months, quarters or days."""
    one, other = zip(*map(readings, dates), strict=True)
    months = max(one, other, key=_regularity)
    for row, date, month in zip(rows, dates, months, strict=True):
        if month is None:
            cause = f"{date[:40]!r} is not a date" if date else "has values but no date"
            raise grid.error(row, f"{cause}; write it like 1981Q4 or 1981-10, or delete it")
    if _regularity(one) == _regularity(other):
        for row, date, a, b in zip(rows, dates, one, other, strict=True):
            if a != b:
                raise grid.error(row, f"{date!r} has two readings; write it like 1981Q4 or 1981-10")
    return list(months)


def _regularity(months: Sequence[Month]) -> tuple[int, int, int]:
    """The right reading of a column fits most cells, repeats fewest, and steps most evenly."""
    distinct = sorted({month for month in months if month is not None})
    steps = Counter(later - month for month, later in pairwise(distinct))
    return -months.count(None), len(distinct), max(steps.values(), default=0)


def _year(text: str) -> int:
    """Two digits mean the latest such year up to next year."""
    digits = text.lstrip("'")
    if len(digits) == 4:
        return int(digits)
    next_year = datetime.date.today().year + 1
    return next_year - (next_year - int(digits)) % 100


def _month(year: int, month: int, day: int = 1) -> Month:
    valid = year in _YEARS and 1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]
    return 12 * year + month - 1 if valid else None


def _plain_month(parts: dict[str, str]) -> Month:
    if quarter := parts.get("quarter"):
        month = 3 * (_ROMAN.get(quarter) or int(quarter)) - 2
    elif name := parts.get("name"):
        month = month_number(name)
    else:
        month = int(parts["month"])
    return _month(_year(parts["year"]), month, int(parts.get("day") or 1))


def _plausibility(months: Sequence[Month]) -> int:
    return len({month // 3 for month in months if month is not None}) - months.count(None)


def _refuse_repeats(
    grid: Grid, rows: Sequence[Row], dates: Sequence[str], months: Sequence[int]
) -> None:
    seen: dict[int, Row] = {}
    for row, date, month in zip(rows, dates, months, strict=True):
        earlier = seen.setdefault(month // 3, row)
        if earlier is row:
            continue
        label = quarter_label(month // 3)
        if len(set(months)) > 1.5 * len({month // 3 for month in months}):
            raise FinerThanQuarterly(
                f"{grid.where(row)}: {date!r} falls in {label}, as row {earlier.number} does. The "
                "rows look monthly or finer; give one row a quarter"
            )
        raise grid.error(row, f"duplicate quarter: {label} is also in row {earlier.number}")


def _refuse_gaps(grid: Grid, ordered: list[tuple[int, Row]]) -> None:
    steps = [ordered[i][0] - ordered[i - 1][0] for i in range(1, len(ordered))]
    for position, step in enumerate(steps, 1):
        if step - 1 > MAX_GAP:
            early, late = ordered[position - 1], ordered[position]
            (stray, row), (rest, _) = (early, late) if 2 * position < len(steps) else (late, early)
            raise grid.error(
                row,
                f"{step - 1} quarters are skipped between {quarter_label(stray)} and "
                f"{quarter_label(rest)}, past the limit of {MAX_GAP}. Is the year mistyped?",
            )
    if len(steps) > 1 and min(steps) > 1:
        raise grid.error(
            ordered[1][1],
            f"comes {steps[0]} quarters after row {ordered[0][1].number}, and no two rows are "
            "consecutive quarters. The rows look annual or half-yearly; give one row a quarter",
        )
    for quarter, row in ordered:
        if quarter - ordered[0][0] >= MAX_QUARTERS:
            raise grid.error(row, f"past the limit of {MAX_QUARTERS:,} quarters")
