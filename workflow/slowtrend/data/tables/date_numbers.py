"""Dates that Stata, R or Excel wrote as bare numbers."""

import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from slowtrend.data.quarters import quarter_label

_EPOCHS = {
    "Excel's days": datetime.date(1899, 12, 30),
    "Stata's days": datetime.date(1960, 1, 1),
    "R's days": datetime.date(1970, 1, 1),
}
_STATA_YEAR = 1960
_FEWEST = 8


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
    """A reading fits if its days are all the same day of the month, or all the last."""
    options = {}
    for name, epoch in _EPOCHS.items():
        days = [epoch + datetime.timedelta(n) for n in numbers]
        if len({day.day for day in days}) == 1 or all(
            (day + datetime.timedelta(1)).day == 1 for day in days
        ):
            options[name] = [day.isoformat() for day in days]
    return options
