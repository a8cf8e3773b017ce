"""Spellings of dates that only a whole column can explain, such as Stata's and Excel's numbers."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from slowtrend.data.quarters import quarter_label
from slowtrend.data.tables.dates import ROMAN

_EPOCHS = {
    "Excel's days": datetime.date(1899, 12, 30),
    "Stata's days": datetime.date(1960, 1, 1),
    "R's days": datetime.date(1970, 1, 1),
}
_STATA_YEAR = 1960
_FEWEST = 8
_DECIMAL = re.compile(r"(\d{4})(?:[.,](\d+))?")
_NUMERAL = re.compile(rf"\b({'|'.join(ROMAN)})\b", re.IGNORECASE)
_JUI = re.compile(r"\bjui\b", re.IGNORECASE)
_UNIX_TIME = re.compile(r"-?\d{7,13}|0")
_UTC = re.compile(r"(\d{4}-\d\d-\d\d)[T ](\d\d):[03]0(?::00(?:\.0+)?)? ?(Z|UTC|\+00:?00)?")
# For each era: what gives it away, any of its years, and the years to add.
_ERAS = {
    "the Buddhist era": (r"(?<![\d.,])25\d\d(?![\d.,])", r"(?<!\d)(25\d\d)", -543),
    "Taiwan's era": (r"^(民國)?1[0-4]\d ?(年|M\d)", r"^(?:民國)?(\d{2,3})(?= ?(年|M\d))", 1911),
}


def respelt(texts: list[str], notes: list[str], *, may_count: bool) -> list[str]:
    """A column in which each date can be read alone. `notes` gains what had to be assumed.

    Bare numbers are taken to count from a program's epoch only if `may_count`.
    """
    texts = _june_and_july(_decimal_years(texts))
    spelling = {text: text for text in texts}
    if may_count:
        numbers = [text for text in spelling if re.fullmatch(r"-?\d+", text)]
        spelling |= _unix_times(numbers) or zip(numbers, spelt_out(numbers, notes), strict=True)
    spelt = list(spelling.values())
    spelt = _common_era(_local_days(_roman_months(spelt), notes), notes)
    spelling = dict(zip(spelling, spelt, strict=True))
    return [spelling[text] for text in texts]


def _decimal_years(texts: list[str]) -> list[str]:
    """2018.1 is a quarter, January or October, and 2018 may be January: the others show which."""
    matches = {text: match for text in set(texts) if (match := _DECIMAL.fullmatch(text))}
    decimals = {match[2] for match in matches.values() if match[2]}
    fractions = {float(f"0.{digits}") for digits in decimals}
    if 0.75 in fractions and all(abs(12 * x - round(12 * x)) < 0.05 for x in fractions):
        months = {text: round(12 * float(f"0.{match[2] or 0}")) for text, match in matches.items()}
        return [f"{x[:4]}M{months[x] + 1:02d}" if x in months else x for x in texts]
    if not decimals & {"11", "12"} or not all(1 <= int(digits) <= 12 for digits in decimals):
        return texts
    parts = [matches[text][2] if text in matches else None for text in texts]
    spelt = list(texts)
    for row, part in enumerate(parts):
        neighbours = set(parts[max(row - 1, 0) : row + 2])
        if part == "1" and ("01" in decimals or neighbours & {"9", "11"}):
            part = "10"  # saved as a number, October has lost its zero
        if part:
            spelt[row] = f"{texts[row][:4]}M{int(part):02d}"
    return spelt


def _june_and_july(texts: list[str]) -> list[str]:
    """Cut to three letters, the French June and July are both "jui". June is the one beside May."""
    cut = {text for text in set(texts) if _JUI.search(text)}
    if not cut:
        return texts
    spelt = list(texts)
    for row, text in enumerate(texts):
        beside = " ".join(texts[max(row - 1, 0) : row + 2]).lower()
        if text in cut and ("mai" in beside) != ("ao" in beside):
            spelt[row] = _JUI.sub("juin" if "mai" in beside else "juil", text)
    return spelt


def _roman_months(texts: list[str]) -> list[str]:
    """I to IV are quarters, unless the column runs on to XII."""
    numerals = {match[1].lower() for text in texts if (match := _NUMERAL.search(text))}
    if len(numerals) <= 6:
        return texts

    def as_month(match: re.Match[str]) -> str:
        return f"M{ROMAN.index(match[1].lower()) + 1:02d}"

    return [text if "i-" in text.lower()[4:] else _NUMERAL.sub(as_month, text) for text in texts]


def _unix_times(numbers: list[str]) -> dict[str, str]:
    """Seconds or milliseconds since 1970, as JSON often has them, if all are whole half hours."""
    if len(numbers) < _FEWEST or not all(map(_UNIX_TIME.fullmatch, numbers)):
        return {}
    per_second = 1000 if max(abs(int(text)) for text in numbers) > 10**10 else 1
    if any(int(text) % (1800 * per_second) for text in numbers):
        return {}
    epoch = datetime.datetime(1970, 1, 1)
    times = (epoch + datetime.timedelta(seconds=int(text) // per_second) for text in numbers)
    try:
        return {text: f"{time.isoformat()}Z" for text, time in zip(numbers, times, strict=True)}
    except OverflowError:
        return {}


def _local_days(texts: list[str], notes: list[str]) -> list[str]:
    """East of Greenwich, a month's first midnight falls in the month before when written in UTC."""
    stamps = {text: match for text in texts if (match := _UTC.fullmatch(text))}
    if {match[2] for match in stamps.values()} <= {"12"}:  # noon is a way to write a day safely
        return texts
    local = {}
    for text, match in stamps.items():
        if int(match[2]) < (10 if match[3] else 21):
            continue
        try:
            next_day = datetime.date.fromisoformat(match[1]) + datetime.timedelta(1)
        except (ValueError, OverflowError):
            continue
        if next_day.day == 1:
            local[text] = next_day.isoformat()
    if 4 * len(local) < len(stamps):
        return texts
    example = next(iter(local))
    notes.append(
        f"Times such as {example} were taken for local midnight written in UTC: {local[example]}."
    )
    return [local.get(text, text) for text in texts]


def _common_era(texts: list[str], notes: list[str]) -> list[str]:
    """Thai offices count years in the Buddhist era, and Taiwan's from 1911."""
    for era, (sign, year, offset) in _ERAS.items():
        if 4 * sum(bool(re.search(sign, text)) for text in texts) <= len(texts):
            continue
        notes.append(f"Years were taken to be of {era}, in which 2020 is {2020 - offset}.")
        shifted = []
        for text in texts:
            if match := re.search(year, text):
                text = text.replace(match[0], str(int(match[1]) + offset), 1)
            shifted.append(text)
        return shifted
    return texts


def spelt_out(dates: Sequence[str], notes: list[str]) -> list[str]:
    """The dates as they are, unless all count days, months or quarters from some program's epoch.

    Of the readings that fit and are not in the future, the latest is taken. `notes` gains them all.
    """
    distinct = set(dates)
    if len(distinct) < _FEWEST or not all(re.fullmatch(r"-?\d{1,5}", date) for date in distinct):
        return list(dates)
    numbers = sorted(map(int, distinct))
    step, latest = median(b - a for a, b in pairwise(numbers)), str(datetime.date.today().year + 2)
    if step == 1:
        options = {} if numbers[0] in (0, 1) else _periods(numbers)  # those only count the rows
    else:
        options = _days(numbers) if 28 <= step <= 31 or 89 <= step <= 92 else {}
    options = {name: texts for name, texts in options.items() if texts[-1] < latest}
    if not options or (list(options) == ["Excel's days"] and numbers[0] > 9999):
        return list(dates)
    chosen = max(options, key=lambda name: options[name][-1])
    others = [
        f" As {name} they would end in {x[-1]}." for name, x in options.items() if name != chosen
    ]
    notes.append(
        f"The dates are bare numbers, and were read as {chosen}, ending in {options[chosen][-1]}."
        + "".join(others)
        + " If that is wrong, write them like 1981Q4."
    )
    spelling = dict(zip(numbers, options[chosen], strict=True))
    return [spelling[int(date)] for date in dates]


def _periods(numbers: list[int]) -> dict[str, list[str]]:
    if numbers[0] < -1200 or numbers[-1] > 1500:  # years, for one
        return {}
    return {
        "Stata's quarters": [quarter_label(4 * _STATA_YEAR + n) for n in numbers],
        "Stata's months": [f"{_STATA_YEAR + n // 12}M{n % 12 + 1:02d}" for n in numbers],
    }


def _days(numbers: list[int]) -> dict[str, list[str]]:
    """A reading fits if nearly all its days are the same day of the month, or the last."""
    options = {}
    for name, epoch in _EPOCHS.items():
        days = [epoch + datetime.timedelta(n) for n in numbers]
        same = max(Counter(day.day for day in days).values())
        last = sum((day + datetime.timedelta(1)).day == 1 for day in days)
        if max(same, last) >= 0.9 * len(days):
            options[name] = [day.isoformat() for day in days]
    return options
