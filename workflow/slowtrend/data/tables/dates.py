"""What one cell says as a date, however it is written.

Some spellings have two readings: 1981:04 is a quarter or a month, and 01/04/1981 is January or
April. One cell cannot tell which, so both are given, and `dating` lets the column decide.
"""

import calendar
import datetime
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from slowtrend.data.tables.month_names import month_number, unaccented
from slowtrend.errors import InputError

Month = int | None  # 12 * year + month - 1; a quarter stands as its first month
Span = Literal["day", "month", "quarter", "half", "year"]
MONTHS_IN: dict[Span, int] = {"day": 1, "month": 1, "quarter": 3, "half": 6, "year": 12}
ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")

_YEARS = range(1600, 2600)
_EXCEL_EPOCH = datetime.date(1899, 12, 30)

_YEAR = r"(?P<year>\d{4}|'?\d\d)"
_FULL_YEAR = r"(?P<year>\d{4})"
_GAP = r"[-:./_, ]*"
_Q = (
    r"(?:quarter|quartal|qtr|trimestre|trim|kwartaal|kwartal|kvartal|kw|kv|квартал|кв|triwulan|"
    r"ceyrek|[qtk])"
)
_HALF = r"(?:half|semest(?:er|re)|sem|halbjahr|hj|[hs])"
_NAME = r"(?P<name>[^\W\d_]{3,12})"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_ORDINAL = r"(?:st|nd|rd|th|er|eme|e|o)?"
_ROMAN_QUARTER = r"(?P<quarter>iv|i{1,3})"
_WHOLE_YEAR = (
    r"(?:m13|jj00|a01|an+[uoe]\w*|year\w*|av(?:era)?ge?|mean|total|jahr\w*|moyenne|media\w*|"
    r"promedio|dec-dec|avg-avg|jan-dec|i-xii|год\w*|平均)(?![^\W_])\D{0,24}"
)
_FORMS = tuple(
    re.compile(form)
    for form in (
        rf"{_FULL_YEAR}[-/.] ?(?P<month>\d\d?)[-/.] ?(?P<day>\d\d?)",
        rf"{_FULL_YEAR}(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_YEAR}{_GAP}{_Q}{_GAP}0?(?P<quarter>\d)",
        rf"{_Q}{_GAP}(?P<quarter>\d){_GAP}{_YEAR}",
        rf"(?P<quarter>\d){_ORDINAL}{_GAP}{_Q}{_GAP}{_YEAR}",
        rf"{_YEAR}{_GAP}(?P<quarter>\d){_ORDINAL}\.? ?{_Q}",
        rf"{_YEAR}{_GAP}(?:{_Q} ?)?{_ROMAN_QUARTER}(?:{_GAP}{_Q})?",
        rf"(?:{_Q} ?)?{_ROMAN_QUARTER}(?:{_GAP}{_Q})?{_GAP}{_YEAR}",
        rf"{_FULL_YEAR}{_GAP}(?:{_WHOLE_YEAR})?",
        rf"{_WHOLE_YEAR}{_FULL_YEAR}",
        rf"{_FULL_YEAR}[-/]\d{{4}}",
        rf"{_FULL_YEAR}{_GAP}{_HALF} ?0?(?P<half>[123])",  # the BLS's third half is the year
        rf"{_FULL_YEAR}{_GAP}(?P<half>[12]){_ORDINAL}\.? ?{_HALF}",
        rf"{_HALF} ?(?P<half>[12]){_GAP}{_FULL_YEAR}",
        rf"(?P<half>[12]){_ORDINAL}\.? ?{_HALF}{_GAP}{_FULL_YEAR}",
        rf"{_FULL_YEAR}{_GAP}(?:mm?|thang |month )(?P<month>\d\d?)",
        rf"(?:m|thang )(?P<month>\d\d?)[-/., ]+{_FULL_YEAR}",
        rf"{_FULL_YEAR}{_GAP}{_NAME}(?:{_GAP}{_DAY})?",
        rf"(?:{_DAY}{_GAP})?{_NAME}{_GAP}{_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/, ]+{_YEAR}",
        rf"{_FULL_YEAR}{_GAP}{_NAME}{_GAP}(?:to )?(?P<last>[^\W\d_]{{3,12}})",
        rf"{_NAME}{_GAP}(?:to )?(?P<last>[^\W\d_]{{3,12}}){_GAP}{_FULL_YEAR}",
    )
)
# What is dropped or respelt before a form is tried.
_RESPELLINGS = tuple(
    (re.compile(written), plain)
    for written, plain in (
        (r"[‐-―−]", "-"),
        (r"\s*(\*+|[(\[][^()\[\]]{1,14}[)\]]|(?<=\s)\d\)|(?<=\s)[pre]|(?<=\d)[pr])$", ""),  # a flag
        (r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d:?\d\d)?$", ""),
        (r" del? ", " "),  # enero de 2020
        (r"(?<=\d{4}) ?(года?|г\.?|р\.|r\.)$", ""),
        (r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]", r"\1-\2-\3"),
        (r"(\d\d?) ?[月월]份?", r"m\1"),
        (r"第?([1-4]) ?(季度?|분기|四半期|/4$)", r"q\1"),
        (r"(?<=\d) ?[年년]", " "),
    )
)


class Date(NamedTuple):
    """A day, or a longer period. `month` is 12 * year + month - 1, of the period's first month."""

    month: int
    span: Span
    day: int = 0

    @property
    def is_within_year(self) -> bool:
        """Whether this is a day, a month or a quarter."""
        return MONTHS_IN[self.span] <= 3


Readings = tuple[Date | None, Date | None]


class FinerThanQuarterly(InputError):
    """A table that should have a row a quarter has more."""


@lru_cache(maxsize=2**16)
def date_readings(text: str) -> Readings:
    """What a cell means under each of two conventions; None where it fits neither."""
    if len(text) > 50 or not re.search(r"\d\d", text):
        return None, None
    if re.fullmatch(r"\d{5,8}[.,]0+", text):  # 201801, saved as a float
        text = text.rstrip("0")[:-1]
    if not re.fullmatch(r"-?\d*[.,]\d+", text):  # most cells are plain numbers, and skip this
        text = _plain(text)
        for form in _FORMS:
            match = form.fullmatch(text)
            if match and (date := _named_date(match.groupdict())):
                return date, date
    return _numeric_readings(text)


def parse_date(text: str) -> Date | None:
    """The date that a cell means, or None if it has no reading, or two that differ."""
    fits = set(date_readings(text)) - {None}
    return fits.pop() if len(fits) == 1 else None


def readings(text: str) -> tuple[Month, Month]:
    """The months of `date_readings`. Of longer periods than quarters, only a bare year has one."""
    is_bare = bool(re.fullmatch(r"[\d.,]+", text))
    one, other = (
        date.month if date and (date.is_within_year or is_bare) else None
        for date in date_readings(text)
    )
    return one, other


def is_date(text: str) -> bool:
    return readings(text) != (None, None)


@lru_cache(maxsize=2**12)
def year_of(text: str) -> int | None:
    """The year, if the cell is a whole year, such as 2020, 2020.0 or 2020 (p)."""
    date = parse_date(text)
    if date and date.span == "year" and not re.search(r"\d{4}[-/]\d", text):
        return date.month // 12
    return None


@lru_cache(maxsize=2**12)
def is_part_of_year(text: str) -> bool:
    """Whether the cell would be a date if it followed a year, as Jan, Q1, XII and 3 would."""
    if text.lower().rstrip(".") in ROMAN:
        return True
    if not text or re.search(r"\d{3}|\d[-.,]\d|^\W", text):
        return False
    return any(date and date.span != "year" for date in date_readings(f"2000 {text}"))


def has_short_year(text: str) -> bool:
    """Whether the century of a date had to be assumed."""
    return not re.search(r"\d{4}", text)


def _plain(text: str) -> str:
    text = unaccented(text)
    for written, plain in _RESPELLINGS:
        text = written.sub(plain, text)
    return text.strip().rstrip(".")


def _named_date(parts: dict[str, str | None]) -> Date | None:
    """The date whose parts one of `_FORMS` has found."""
    year = _year(parts["year"] or "")
    if quarter := parts.get("quarter"):
        number = ROMAN.index(quarter) + 1 if quarter in ROMAN else int(quarter)
        return _date(year, 3 * number - 2, "quarter")
    if half := parts.get("half"):
        return _date(year, 7 if half == "2" else 1, "half")
    if name := parts.get("name"):
        month = month_number(name)
    elif digits := parts.get("month"):
        month = int(digits)
    else:
        return _date(year, 1, "year")
    if last := parts.get("last"):  # Jan-Mar 2020
        is_quarter = month % 3 == 1 and month_number(last) == month + 2
        return _date(year, month, "quarter") if is_quarter else None
    if day := parts.get("day"):
        return _date(year, month, "day", int(day))
    return _date(year, month, "month")


def _numeric_readings(text: str) -> Readings:
    if match := re.fullmatch(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)", text):
        one, other, year = int(match[1]), int(match[2]), _year(match[3])
        return _date(year, one, "day", other), _date(year, other, "day", one)
    if match := re.fullmatch(r"(\d{4})[.,](0+|250*|50*|750*|\d{3,})", text):
        date = _decimal_year(int(match[1]), float(f"0.{match[2]}"))
        return date, date
    year_first = re.fullmatch(r"(?P<year>\d{4})(?:[-:/._ ]+|(?=\d\d))(?P<part>\d\d?)", text)
    if match := year_first or re.fullmatch(r"(?P<part>\d\d?)[-/. ]+(?P<year>\d{4})", text):
        year, part = int(match["year"]), int(match["part"])
        return _date(year, 3 * part - 2, "quarter"), _date(year, part, "month")
    if re.fullmatch(r"\d{5}", text):  # 19814, or a date that has lost its format in Excel
        day = _EXCEL_EPOCH + datetime.timedelta(days=int(text))
        quarter = _date(int(text[:4]), 3 * int(text[4]) - 2, "quarter")
        return quarter, _date(day.year, day.month, "day", day.day)
    return None, None


def _decimal_year(year: int, fraction: float) -> Date | None:
    """R's time: the start of a month or a quarter, or else the middle of a quarter."""
    if fraction == 0:
        return _date(year, 1, "year")
    twelfths = 12 * fraction
    if abs(twelfths - round(twelfths)) < 0.01 or fraction in (0.125, 0.375, 0.625, 0.875):
        return _date(year, 1 + int(twelfths + 0.01), "month")
    return None


def _year(text: str) -> int:
    """Two digits mean the latest such year up to next year."""
    digits = text.lstrip("'")
    if len(digits) == 4:
        return int(digits)
    next_year = datetime.date.today().year + 1
    return next_year - (next_year - int(digits)) % 100


def _date(year: int, month: int, span: Span, day: int = 0) -> Date | None:
    if year not in _YEARS or not 1 <= month <= 12:
        return None
    if span == "day" and not 1 <= day <= calendar.monthrange(year, month)[1]:
        return None
    return Date(12 * year + month - 1, span, day)
